import type { Columns } from '../../engine/values/json.js';
import type { ReadJob } from '../read-job.js';
import type { DecimalMark } from '../read-options.js';
import { bytesOfFullRow, bytesOfRow } from '../row-bytes.js';
import { blankRow, setCell } from '../set-cell.js';
import { ColumnSurvey } from '../types/column-survey.js';
import { CellTexts } from './cell-texts.js';
import type { CsvScanner } from './csv-scanner.js';
import { PlainNumber } from './plain-number.js';

const APOSTROPHE = 0x27;

/** What one column's cells were stored as. */
export interface RawColumn {
  readonly survey: ColumnSurvey;
  hasTexts: boolean;
  hasApostrophes: boolean;
  /** The decimal marks of the cells that were stored as numbers. A whole number has none. */
  readonly marks: Set<DecimalMark | undefined>;
}

/**
 * Makes rows before their columns' types are known: a plain numeral is stored as a number, and any
 * other cell as its text. For most columns that is already right, and the file is passed only once.
 */
export class RawRows {
  readonly rows: Columns[] = [];
  readonly lines: number[] = [];
  /** One for each column that has any cell. */
  readonly columns: (RawColumn | undefined)[];
  readonly #names: readonly string[];
  readonly #fullWidth: number;
  readonly #fullRow: Columns;
  readonly #bytes: Buffer;
  readonly #texts: CellTexts;
  readonly #number = new PlainNumber();
  readonly #job: ReadJob;

  /** `fullWidth` is how many cells most rows will have. */
  constructor(names: readonly string[], fullWidth: number, bytes: Buffer, job: ReadJob) {
    this.columns = names.map(() => undefined);
    this.#names = names;
    this.#fullWidth = fullWidth;
    this.#fullRow = blankRow(names.slice(0, fullWidth));
    this.#bytes = bytes;
    this.#texts = new CellTexts(bytes, names.length, job.charge);
    this.#job = job;
  }

  add(record: CsvScanner): void {
    const { starts, ends, width, line } = record;
    const number = this.#number;
    // A number may be among the texts that the user gave for null.
    const readsNumbers = this.#job.options.nulls.size === 0;
    let isFull = width === this.#fullWidth;
    for (let at = 0; at < width; at++) isFull &&= starts[at] !== ends[at];
    this.#job.charge(isFull ? bytesOfFullRow(width) : bytesOfRow(width));
    const row: Columns = isFull ? { ...this.#fullRow } : {};

    for (let at = 0; at < width; at++) {
      if (starts[at] === ends[at]) continue;
      const column = (this.columns[at] ??= this.#newColumn());
      const { survey } = column;
      let value: number | string;
      if (readsNumbers && !survey.isSurelyText && number.read(this.#bytes, starts[at]!, ends[at]!)) {
        value = number.value;
        if (!survey.countIfKnown(number.shape)) {
          survey.add(record.text(at), line);
          column.marks.add(number.mark);
        }
      } else {
        value = this.#texts.of(record, at);
        column.hasTexts = true;
        column.hasApostrophes ||= this.#bytes[starts[at]!] === APOSTROPHE;
        if (!survey.isSurelyText) survey.add(value, line);
      }
      if (isFull) row[this.#names[at]!] = value;
      else setCell(row, this.#names[at]!, value);
    }
    this.rows.push(row);
    this.lines.push(line);
  }

  #newColumn(): RawColumn {
    return { survey: new ColumnSurvey(this.#job), hasTexts: false, hasApostrophes: false, marks: new Set() };
  }
}
