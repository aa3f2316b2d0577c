import { RowcastError } from '../engine/errors.js';
import { sightOf } from '../engine/formulas/viewer.js';
import { type Rights, requireWrite, viewerOf } from '../service/rights.js';
import type { Service } from '../service/service.js';
import { omitColumns } from './cells/reshape-rows.js';
import type { FileContents } from './finish-read.js';
import { type Upload, withImportBudget } from './import-budget.js';
import { readFile } from './read-file.js';
import { capitalised, listed } from './read-job.js';
import type { ReadOptions } from './read-options.js';

export interface Import extends Upload {
  readonly table: string;
  readonly options: ReadOptions;
  readonly rights: Rights;
  readonly onlyIfNew?: boolean;
  /** Deletes the table's other rows in the same commit. */
  readonly replace?: boolean;
}

export interface ImportResult extends Pick<FileContents, 'columns' | 'notes'> {
  readonly table: string;
  readonly version: number;
  /** The rows of the file, not of the table. */
  readonly rowCount: number;
}

/** Reads a file, and writes its rows as one commit. */
export async function importFile(service: Service, request: Import): Promise<ImportResult> {
  const { table, options, rights, onlyIfNew, replace, signal } = request;
  requireWrite(rights, table);
  return withImportBudget(service, request, async (input, budget, run) => {
    const file = await readFile(input, options, budget, run);
    const { rows, rowIds } = file;
    const notes = [...file.notes];
    const computedNames = visibleComputedNames(service, table, rights);
    const columns = file.columns.filter(({ name }) => !computedNames.has(name));
    if (columns.length < file.columns.length) {
      await run(omitColumns(rows, computedNames));
      const names = file.columns.map(({ name }) => name).filter((name) => computedNames.has(name));
      notes.push(`The table computes ${listed(names)} itself, so the file's values for that were left out.`);
    }

    const columnOrder = columns.map(({ name }) => name);
    const command = await run(
      service.commands.importRows({
        table,
        rowIds,
        rows,
        columnOrder,
        ...(onlyIfNew && { onlyIfNew }),
        ...(replace && { replace }),
      }),
    );
    signal?.throwIfAborted();
    const { version } = await service.commit(command, rights).catch((error: unknown) => {
      throw placedInFile(error, file);
    });
    return { table, version, rowCount: rows.length, columns, notes };
  });
}

/** The engine names a row by its id, which a file may not have. */
function placedInFile(error: unknown, { placeOf }: FileContents): unknown {
  if (!(error instanceof RowcastError) || typeof error.details.rowIndex !== 'number') return error;
  const message = `${capitalised(placeOf(error.details.rowIndex))} of the file breaks a rule, so nothing was imported. ${error.message}`;
  return new RowcastError(error.code, message, error.details);
}

/** A hidden one stays in the rows, and is refused as any hidden column is. */
function visibleComputedNames({ engine }: Service, table: string, rights: Rights): Set<string> {
  const hidden = sightOf(viewerOf(rights), (name) => engine.tables.get(name)?.plan)(table)?.hidden;
  return new Set(engine.tables.get(table)?.computedNames.filter((name) => !hidden?.has(name)));
}
