import type { Sighting } from '../read-job.js';
import type { DecimalMark } from '../read-options.js';
import { type Numeral, losesCharacters } from './numerals.js';

/** What the numerals of one column show. Each sighting is the first of its kind. */
export class NumberSurvey {
  count = 0;
  /** Numerals that rule a decimal mark out. */
  readonly against: Partial<Record<DecimalMark, Sighting>> = {};
  /** One that means another number under each mark, as `1,234` does. */
  doubt: Sighting | undefined;
  lossy: Sighting | undefined;
  ledgerStyle: Sighting | undefined;
  /** One that a code or a phone number could also be: `12E3`, `600 123 456`. */
  codeLike: Sighting | undefined;
  /** Whether any has decimals or thousands, as amounts of money do. */
  hasMarks = false;

  add({ point, comma, isLedgerStyle }: Numeral, text: string, line: number): void {
    this.count++;
    if (point === undefined) this.against.point ??= { line, text };
    else if (comma === undefined) this.against.comma ??= { line, text };
    else if (point !== comma) this.doubt ??= { line, text };
    this.hasMarks ||= point !== comma;
    if (isLedgerStyle) this.ledgerStyle ??= { line, text };
    if (!this.codeLike && /^\d+(e\d+|( \d+)+)$/i.test(text)) this.codeLike = { line, text };
    if (!this.lossy && losesCharacters(text, point ?? comma!)) this.lossy = { line, text };
  }

  /** The mark that the column's own cells prove, if they do. */
  get provenMark(): DecimalMark | undefined {
    const { point, comma } = this.against;
    return !point === !comma ? undefined : point ? 'comma' : 'point';
  }
}
