import { badInput, quote } from '../../engine/errors.js';
import type { Steps } from '../../engine/steps.js';
import { nameColumns } from '../layout/column-names.js';
import { noteOddRows } from '../layout/odd-rows.js';
import { lastLineOf, skipOption } from '../layout/skip-lines.js';
import { Pace } from '../pace.js';
import type { ParsedRows, ReadJob } from '../read-job.js';
import { chooseConversions } from '../types/choose-conversions.js';
import type { ColumnSurvey } from '../types/column-survey.js';
import { convertCells } from './convert-cells.js';
import { isGuardedFormula } from './csv-conventions.js';
import { addEmptyTexts } from './empty-texts.js';
import { type CsvGrid, readGrid } from './csv-grid.js';
import { findLayout } from './find-layout.js';

const DOS_END_OF_FILE = 0x1a;

/** `original` is the file before any lines were skipped. */
export function* readCsv(bytes: Buffer, original: Buffer, isTsv: boolean, job: ReadJob): Steps<ParsedRows> {
  const source = yield* findLayout(bytes.at(-1) === DOS_END_OF_FILE ? bytes.subarray(0, -1) : bytes, isTsv, job);
  const unguard = unguarder(job);
  const grid = yield* readGrid(source, unguard, job);
  const { header, raw } = grid;
  yield* noteOddRows(grid.sample, header.length, lastLineOf(original), job);
  reportFaults(grid, source.delimiter, job);

  const names = yield* nameColumns(header, (at) => raw.columns[at] !== undefined, job);
  const surveys = new Map<string, ColumnSurvey>();
  const pace = new Pace();
  for (const [at, column] of raw.columns.entries()) {
    if (column) surveys.set(names[at]!, column.survey);
    if (pace.isDue()) yield;
  }
  const conversions = yield* chooseConversions(surveys, { delimiter: source.delimiter, asText: unguard }, job);
  const columns = yield* convertCells(raw, names, conversions, source, job);
  yield* addEmptyTexts(grid, names, columns, job);
  if (raw.rows.length === 0) job.notes.add('The file has a header, but no rows.');
  return { rows: raw.rows, lines: raw.lines, names: columns.map(({ name }) => name), columns };
}

function reportFaults(grid: CsvGrid, delimiter: string, { options, notes }: ReadJob): void {
  const { wide, short, repeatedHeaders, header, headerLine } = grid;
  if (wide.count > 0) {
    const isFew = wide.count === wide.ranges.length && grid.raw.rows.length > 0;
    if (isFew) notes.advice ??= `To leave out what does not fit, give ${skipOption(options, wide.ranges)}.`;
    throw badInput(
      `Line ${wide.ranges[0]![0]} has ${wide.firstWidth} cells, but line ${headerLine} has only ${header.length}. Put quotes around a cell that holds ${quote(delimiter)}, or give ${options.spell('header', 'LINE')} or ${options.spell('delimiter', 'CHARACTER')} if the file was split wrongly.`,
    );
  }
  if (short.count > 0) {
    const others = short.count > 1 ? `, as do ${short.count - 1} more` : '';
    notes.add(
      `Line ${short.ranges[0]![0]} has fewer cells than the header${others}. The last columns count as missing.`,
    );
  }
  if (repeatedHeaders.count > 0) {
    notes.add(
      `Line ${repeatedHeaders.ranges[0]![0]} repeats the header, as in joined files. It was kept as a row. To leave such lines out, give ${skipOption(options, repeatedHeaders.ranges)}.`,
    );
  }
}

/** Takes off the apostrophe that an export puts before text that a spreadsheet would run. */
function unguarder({ options, notes }: ReadJob): (text: string, line: number) => string {
  let isNoted = false;
  return (text, line) => {
    if (!isGuardedFormula(text) || options.keepApostrophes) return text;
    if (!isNoted) {
      notes.add(
        `Text such as ${quote(text)} on line ${line} lost the apostrophe that keeps a spreadsheet from running it. To keep it, give ${options.spell('keepApostrophes')}.`,
      );
    }
    isNoted = true;
    return text.slice(1);
  };
}
