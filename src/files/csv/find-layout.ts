import { RowcastError, badInput } from '../../engine/errors.js';
import type { Steps } from '../../engine/steps.js';
import { findHeader, noteHeader } from '../layout/find-header.js';
import type { Sketch } from '../layout/sketch.js';
import { Pace } from '../pace.js';
import type { ReadJob } from '../read-job.js';
import { ALIGNED, DELIMITERS } from '../read-options.js';
import { fromLine } from '../text/lines.js';
import { looksTyped } from '../types/plain-values.js';
import { UNIT_SEPARATOR, delimitAligned } from './aligned-columns.js';
import { CsvScanner, type CsvSource } from './csv-scanner.js';
import { type AlignedStart, sampleAligned } from './find-aligned.js';
import { sketchOfRecord, unitsOf } from './csv-grid.js';

const SAMPLED_RECORDS = 100;
const SAMPLED_BYTES = 2 ** 20;
/** Never guessed, since plain text holds them too. */
const RARE_DELIMITERS = [' ', ':', '^', '~', '\x01', '\x1f'];

/** The start of a file, split by one delimiter. */
interface Trial {
  readonly delimiter: string;
  readonly above: readonly Sketch[];
  readonly header: Sketch | undefined;
  readonly below: readonly Sketch[];
}

/** Finds the delimiter, and the part of the file that starts with the header. */
export function* findLayout(file: Buffer, isTsv: boolean, job: ReadJob): Steps<CsvSource> {
  const { options, notes } = job;
  const { spell } = options;
  const declared = /^"?sep=([^\r\n"])"?[,;\t ]*(?:\r|\n|$)/iu.exec(file.toString('utf8', 0, 1024))?.[1];
  const firstLine = typeof options.header === 'number' ? options.header : declared === undefined ? 1 : 2;
  const bytes = yield* fromLine(file, firstLine);
  if (bytes.length === 0 && typeof options.header === 'number')
    throw badInput(`The file ends before line ${firstLine}. Give ${spell('header', 'LINE')} a line that it has.`);

  const given =
    options.delimiter ?? (options.format === 'tsv' ? '\t' : declared === options.quote ? undefined : declared);
  if (given === ALIGNED) return yield* alignedLayout(file, yield* sampleAligned(bytes, firstLine, job), job);
  const source = { bytes, firstLine, quote: options.quote };
  const trials: Trial[] = [];
  for (const delimiter of given === undefined ? DELIMITERS.values() : [given]) {
    trials.push(yield* tryDelimiter({ ...source, bytes: bytes.subarray(0, SAMPLED_BYTES), delimiter }, job));
    yield;
  }
  if (given === undefined && !isTsv && trials.every(({ header }) => (header?.length ?? 0) <= 1)) {
    const aligned = yield* sampleAligned(bytes, firstLine, job);
    if (aligned.isLikely) {
      notes.add(
        `The columns were taken to be lined up with spaces. If there is only one, give ${spell('delimiter', 'tab')}.`,
      );
      return yield* alignedLayout(file, aligned, job);
    }
  }

  const { delimiter, above, header, below } = trials.length === 1 ? trials[0]! : choose(trials, isTsv, job);
  if (!header || options.header !== undefined) return { ...source, delimiter };
  noteHeader([...above, header, ...below], above.length, job);
  if (above.length === 0) return { ...source, delimiter };
  return { ...source, bytes: yield* fromLine(file, header.line), firstLine: header.line, delimiter };
}

function* alignedLayout(file: Buffer, { records, headerAt }: AlignedStart, job: ReadJob): Steps<CsvSource> {
  if (records.length > 0 && job.options.header === undefined) noteHeader(records, headerAt, job);
  const firstLine = records[headerAt]?.line ?? 1;
  const bytes = yield* delimitAligned(yield* fromLine(file, firstLine), firstLine, job);
  return { bytes, firstLine, delimiter: UNIT_SEPARATOR, quote: false };
}

function* tryDelimiter(source: CsvSource, job: ReadJob): Steps<Trial> {
  const records: Sketch[] = [];
  const scanner = new CsvScanner(source, job);
  const pace = new Pace();
  try {
    while (records.length < SAMPLED_RECORDS && scanner.next()) {
      if (scanner.width > 0) records.push(sketchOfRecord(scanner));
      if (pace.isDue(unitsOf(scanner))) yield;
    }
  } catch (error) {
    // A wrong delimiter breaks quotes. If the right one does too, the full read reports it.
    if (!(error instanceof RowcastError && error.code === 'BAD_USER_INPUT')) throw error;
  }
  const at = job.options.header === undefined ? findHeader(records) : 0;
  return {
    delimiter: source.delimiter,
    above: records.slice(0, at),
    header: records[at],
    below: records.slice(at + 1),
  };
}

function choose(trials: readonly Trial[], isTsv: boolean, job: ReadJob): Trial {
  const { options, notes } = job;
  const splitting = trials.filter(
    ({ delimiter, above, header }) => (header?.length ?? 0) > 1 && (!isTsv || delimiter === '\t' || above.length === 0),
  );
  if (splitting.length === 0) return oneColumn(trials, isTsv, job);
  const leaders = best(splitting, fitOf);
  // A short row or two must not decide between delimiters that both split the header and most rows.
  const isClose = (trial: Trial): boolean =>
    trial.header!.line === leaders[0]!.header!.line && fitOf(trial) * 4 >= fitOf(leaders[0]!) * 3;
  const fitting = splitting.filter((trial) => leaders.includes(trial) || isClose(trial));
  const tabs = fitting.find(({ delimiter }) => delimiter === '\t');
  // Nobody puts a tab in every line by chance.
  if (tabs || fitting.length === 1) return tabs ?? fitting[0]!;

  const [chosen, rival] = best(fitting, (trial) => -leftoversOf(trial)) as [Trial, Trial?];
  const other = nameOf(rival ?? fitting.find((trial) => trial !== chosen)!);
  if (rival) {
    throw badInput(
      `The delimiter could be a ${nameOf(chosen)} or a ${other}. Give ${options.spell('delimiter', nameOf(chosen))} or ${options.spell('delimiter', other)}.`,
    );
  }
  notes.add(`The delimiter was taken to be a ${nameOf(chosen)}. If not, give ${options.spell('delimiter', other)}.`);
  return chosen;
}

/** Under a single name, `1,5` is a number, while `Bob,5` is still a row with a cell too many. */
function oneColumn(trials: readonly Trial[], isTsv: boolean, { options, notes }: ReadJob): Trial {
  const [commas, semicolons, tabs] = trials as [Trial, Trial, Trial];
  if (isTsv) return tabs;
  const split = commas.below.find(({ length }) => length > 1);
  if (split && semicolons.below.every(({ kinds }) => kinds.length === 1 && kinds[0] === 'value')) {
    notes.add(
      `The file has one column, so the comma on line ${split.line} was read as part of a value. If not, give ${options.spell('delimiter', 'comma')}.`,
    );
    return tabs;
  }
  // Rows that all have more cells than their header must not pass for text.
  const wider = trials.find(({ below }) => below.length > 0 && below.every(({ filled }) => filled > 1));
  if (wider) return wider;
  const lines = commas.header && commas.below.length > 0 ? [commas.header, ...commas.below] : [];
  const rare = RARE_DELIMITERS.find((mark) => lines.length > 0 && lines.every(({ cells }) => cells[0]!.includes(mark)));
  const hasRuns = rare === ' ' && lines.some(({ cells }) => cells[0]!.includes('  '));
  if (rare)
    notes.add(
      `The file was read as one column. If it has more, give ${options.spell('delimiter', hasRuns ? ALIGNED : rare)}.`,
    );
  return commas;
}

function best(trials: readonly Trial[], score: (trial: Trial) => number): Trial[] {
  const scores = trials.map(score);
  return trials.filter((_, at) => scores[at] === Math.max(...scores));
}

/** Rows count for a delimiter if it splits them as it does the header, and against it if it does not split them. */
function fitOf({ header, below }: Trial): number {
  return below.reduce((sum, { length }) => sum + (length === header!.length ? 4 : length === 1 ? -1 : 3), 0);
}

/** Cells that still hold some other delimiter, and not as part of a number or a date. */
function leftoversOf({ header, below }: Trial): number {
  const isLeftover = (cell: string): boolean => /[,;|](?! )/.test(cell) && !looksTyped(cell);
  return [header!, ...below].flatMap(({ cells }) => cells).filter(isLeftover).length;
}

function nameOf({ delimiter }: Trial): string {
  return [...DELIMITERS].find(([, character]) => character === delimiter)![0];
}
