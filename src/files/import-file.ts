import type { Steps } from '../engine/steps.js';
import { runInTurns } from '../scheduling/turns.js';
import { type Rights, requireWrite } from '../service/rights.js';
import type { Service } from '../service/service.js';
import { MemoryLease } from './memory-lease.js';
import { type FileContents, type FileInput, readFile } from './read-file.js';
import type { ReadOptions } from './read-options.js';

export interface Import {
  readonly table: string;
  readonly options: ReadOptions;
  readonly rights: Rights;
  readonly onlyIfNew?: boolean;
  /** Abandons the import, unless its commit has begun. */
  readonly signal?: AbortSignal;
  /** Fetches the file, and tells `charge` of its bytes as they come. */
  receive(charge: (bytes: number) => void): Promise<FileInput>;
}

export interface ImportResult extends Pick<FileContents, 'columns' | 'notes'> {
  readonly table: string;
  readonly version: number;
  /** The rows of the file, not of the table. */
  readonly rowCount: number;
}

/** Reads a file by turns, within the server's memory limit, and writes its rows as one commit. */
export async function importFile(service: Service, request: Import): Promise<ImportResult> {
  const { table, options, rights, onlyIfNew, signal } = request;
  requireWrite(rights, table);
  const lease = new MemoryLease(service.memory);
  try {
    const input = await request.receive(lease.charge);
    const { rows, rowIds, columns, notes } = await runInTurns(
      untilAborted(readFile(input, options, lease.charge), signal),
    );
    const command = await runInTurns(
      service.commands.importRows({ table, rowIds, rows, ...(onlyIfNew && { onlyIfNew }) }),
    );
    signal?.throwIfAborted();
    const { version } = await service.commit(command, rights);
    return { table, version, rowCount: rows.length, columns, notes };
  } finally {
    lease.release();
  }
}

function* untilAborted<Result>(steps: Steps<Result>, signal: AbortSignal | undefined): Steps<Result> {
  for (;;) {
    signal?.throwIfAborted();
    const step = steps.next();
    if (step.done) return step.value;
    yield;
  }
}
