import type { Steps } from '../../engine/steps.js';
import type { ColumnInfo } from '../../engine/table.js';
import type { Columns, Json } from '../../engine/values/json.js';
import { noteType } from '../describe-columns.js';
import { Pace } from '../pace.js';
import type { ParsedRows, ReadJob } from '../read-job.js';
import { setCell } from '../set-cell.js';
import type { Conversion } from '../types/column-choice.js';
import { CellTexts } from './cell-texts.js';
import { CsvScanner, type CsvSource } from './csv-scanner.js';
import { PlainNumber } from './plain-number.js';
import { type CsvSurvey, unitsOf } from './survey-csv.js';

/** The second pass over a file. A column that is left out has no name. */
export function* buildRows(
  source: CsvSource,
  { rowCount, headerLine }: CsvSurvey,
  names: readonly (string | undefined)[],
  conversionsByName: ReadonlyMap<string, Conversion>,
  job: ReadJob,
): Steps<ParsedRows> {
  const { bytes } = source;
  const conversions = names.map((name) => (name === undefined ? undefined : conversionsByName.get(name)));
  const columns = names.map((name): ColumnInfo | undefined => (name === undefined ? name : { name, type: 'EMPTY' }));
  const scanner = new CsvScanner(source, job);
  const texts = new CellTexts(bytes);
  const number = new PlainNumber();

  const readRow = (): Columns => {
    const { starts, ends, width, line } = scanner;
    const row: Columns = {};
    for (let at = 0; at < width; at++) {
      if (starts[at] === ends[at]) continue;
      const { convert, decimal } = conversions[at]!;
      const isPlain = decimal && number.read(bytes, starts[at]!, ends[at]!) && (number.mark ?? decimal) === decimal;
      const value: Json | undefined = isPlain ? number.value : convert(texts.of(scanner, at), line);
      if (value === undefined) continue;
      setCell(row, names[at]!, value);
      noteType(columns[at]!, value);
    }
    return row;
  };

  const rows = new Array<Columns>(rowCount);
  const lines = new Uint32Array(rowCount);
  const skippedLine = job.options.header === 'none' ? 0 : headerLine;
  const pace = new Pace();
  for (let count = 0; scanner.next();) {
    if (scanner.width > 0 && scanner.line !== skippedLine) {
      lines[count] = scanner.line;
      rows[count++] = readRow();
    }
    if (!pace.isDue(unitsOf(scanner))) continue;
    job.charge(texts.madeBytes);
    texts.madeBytes = 0;
    yield;
  }
  const kept = columns.filter((column) => column !== undefined);
  return { rows, lines, names: kept.map(({ name }) => name), columns: kept };
}
