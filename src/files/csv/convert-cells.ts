import type { Steps } from '../../engine/steps.js';
import type { ColumnInfo } from '../../engine/table.js';
import { valueIn } from '../../engine/values/row.js';
import { noteType } from '../describe-columns.js';
import { Pace } from '../pace.js';
import type { ReadJob } from '../read-job.js';
import type { Conversion } from '../types/column-choice.js';
import { CellTexts } from './cell-texts.js';
import { unitsOf } from './csv-grid.js';
import { CsvScanner, type CsvSource } from './csv-scanner.js';
import type { RawRows } from './raw-rows.js';

interface Change {
  readonly at: number;
  readonly info: ColumnInfo;
  readonly convert: Conversion['convert'];
  /** Whether cells were wrongly stored as numbers, so that their text must be fetched from the file again. */
  readonly rereads: boolean;
}

/** Gives raw rows their columns' types, in place. A column that is left out has no name. */
export function* convertCells(
  { rows, lines, columns }: RawRows,
  names: readonly (string | undefined)[],
  conversions: ReadonlyMap<string, Conversion>,
  source: CsvSource,
  job: ReadJob,
): Steps<ColumnInfo[]> {
  const infos: ColumnInfo[] = [];
  const changes: Change[] = [];
  for (const [at, name] of names.entries()) {
    if (name === undefined) continue;
    const info: ColumnInfo = { name, type: 'EMPTY' };
    infos.push(info);
    if (!columns[at]) continue;
    const { hasTexts, hasApostrophes, marks } = columns[at];
    const { convert, decimal, keepsText } = conversions.get(name)!;
    const rereads = [...marks].some((mark) => !decimal || (mark ?? decimal) !== decimal);
    if (rereads || (hasTexts && (!keepsText || hasApostrophes))) changes.push({ at, info, convert, rereads });
    else info.type = hasTexts ? 'TEXT' : 'NUMBER';
  }

  const scanner = changes.some(({ rereads }) => rereads) ? new CsvScanner(source, job) : undefined;
  const texts = scanner && new CellTexts(source.bytes, names.length, job.charge);
  const pace = new Pace();
  for (let position = 0; position < rows.length && changes.length > 0; position++) {
    const row = rows[position]!;
    const line = lines[position]!;
    while (scanner && scanner.line < line && scanner.next()) if (pace.isDue(unitsOf(scanner))) yield;
    for (const { at, info, convert, rereads } of changes) {
      const raw = valueIn(row, info.name);
      if (raw === undefined) continue;
      const value =
        typeof raw === 'string' ? convert(raw, line) : rereads ? convert(texts!.of(scanner!, at), line) : raw;
      if (value === undefined) delete row[info.name];
      else if (value !== raw) row[info.name] = value;
      noteType(info, value ?? null);
    }
    if (pace.isDue(changes.length)) yield;
  }
  return infos;
}
