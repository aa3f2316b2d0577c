import { badInput, quote } from '../engine/errors.js';

export const FORMATS = ['csv', 'tsv', 'json', 'ndjson'] as const;
export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
const DECIMAL_MARKS = ['point', 'comma'] as const;
const CELL_TYPES = ['text', 'number', 'boolean', 'date'] as const;

export type Format = (typeof FORMATS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];
export type CellType = (typeof CELL_TYPES)[number];

/** The options that take one value. `type` may be repeated. */
export const SINGLE_OPTIONS = [
  'id',
  'format',
  'encoding',
  'delimiter',
  'quote',
  'header',
  'decimal',
  'dateOrder',
] as const;
export type OptionName = (typeof SINGLE_OPTIONS)[number] | 'type';

/** The options as a user typed them, as flags or in a query. */
export type GivenOptions = { readonly [Name in (typeof SINGLE_OPTIONS)[number]]?: string } & {
  readonly type?: readonly string[];
};

/** Writes an option for a message, in the way that this user can give it. */
export type Spelling = (name: OptionName, value: string) => string;

export const asFlag: Spelling = (name, value) =>
  `--${name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)} ${/^[\w=.,-]+$/.test(value) ? value : quote(value)}`;
export const asParameter: Spelling = (name, value) =>
  `${name}=${encodeURIComponent(Buffer.from(value.slice(0, 200)).toString()).replaceAll('%3D', '=')}`;

/** The User-Agent of `rowcast import`, by which a server knows to name flags in its messages. */
export const COMMAND_AGENT = 'rowcast-import';

/** Each one overrides a guess. */
export interface ReadOptions {
  readonly id: string | undefined;
  readonly format: Format | undefined;
  readonly encoding: string | undefined;
  readonly delimiter: string | undefined;
  readonly quote: string | false;
  /** The line that names the columns. */
  readonly header: number | 'none' | undefined;
  readonly decimal: DecimalMark | undefined;
  readonly dateOrder: DateOrder | undefined;
  readonly types: ReadonlyMap<string, CellType>;
  /** For the columns that `types` does not name. */
  readonly otherType: CellType | undefined;
  readonly spell: Spelling;
}

export const DELIMITERS: ReadonlyMap<string, string> = new Map([
  ['comma', ','],
  ['semicolon', ';'],
  ['tab', '\t'],
  ['pipe', '|'],
]);

export function checkReadOptions(given: GivenOptions, spell: Spelling): ReadOptions {
  const refuse = (name: OptionName, value: string, mend: string): never => {
    throw badInput(`${spell(name, value)} is not understood. Give ${mend}.`);
  };
  const choose = <Choice extends string>(name: OptionName, value: string, choices: readonly Choice[]): Choice =>
    choices.find((choice) => choice === value.toLowerCase()) ?? refuse(name, value, `one of ${choices.join(', ')}`);
  const chosen = <Choice extends string>(
    name: 'format' | 'decimal' | 'dateOrder',
    choices: readonly Choice[],
  ): Choice | undefined => (given[name] === undefined ? undefined : choose(name, given[name], choices));

  const { id, encoding, header, quote: mark = '"' } = given;
  const delimiter = given.delimiter === '\\t' ? '\t' : (DELIMITERS.get(given.delimiter ?? '') ?? given.delimiter);
  if (mark !== 'none' && !/^[^\s,;|]$/u.test(mark)) refuse('quote', mark, 'one character, or none');
  if (delimiter !== undefined && (!/^[^\r\n]$/u.test(delimiter) || delimiter === mark))
    refuse('delimiter', delimiter, 'comma, semicolon, tab, pipe, or one character that is not the quote');
  if (header !== undefined && !/^(none|[1-9]\d{0,8})$/.test(header))
    refuse('header', header, 'the number of the line that names the columns, or none');

  const types = new Map<string, CellType>();
  let otherType: CellType | undefined;
  for (const item of given.type ?? []) {
    const at = item.lastIndexOf('=');
    const type =
      CELL_TYPES.find((choice) => choice === item.slice(at + 1).toLowerCase()) ??
      refuse('type', item, `COLUMN=TYPE, where TYPE is one of ${CELL_TYPES.join(', ')}`);
    if (at < 0) otherType = type;
    else types.set(item.slice(0, at), type);
  }

  return {
    id,
    format: chosen('format', FORMATS),
    encoding,
    delimiter,
    quote: mark !== 'none' && mark,
    header: header === undefined || header === 'none' ? header : Number(header),
    decimal: chosen('decimal', DECIMAL_MARKS),
    dateOrder: chosen('dateOrder', DATE_ORDERS),
    types,
    otherType,
    spell,
  };
}
