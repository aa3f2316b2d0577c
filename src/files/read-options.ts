import { badInput, quote } from '../engine/errors.js';

export const TEXT_FORMATS = ['csv', 'tsv', 'json', 'ndjson'] as const;
export const BINARY_FORMATS = ['xlsx', 'parquet', 'arrow'] as const;
export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
const DECIMAL_MARKS = ['point', 'comma'] as const;
const CELL_TYPES = ['text', 'number', 'boolean', 'date'] as const;

export type TextFormat = (typeof TEXT_FORMATS)[number];
export type BinaryFormat = (typeof BINARY_FORMATS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];
export type CellType = (typeof CELL_TYPES)[number];

export const SINGLE_OPTIONS = [
  'id',
  'format',
  'encoding',
  'delimiter',
  'quote',
  'header',
  'skipLines',
  'sheet',
  'rowsAt',
  'decimal',
  'dateOrder',
] as const;
export const REPEATED_OPTIONS = ['type', 'null'] as const;
export const SWITCHES = ['flatten', 'dropId', 'keepApostrophes'] as const;

/** The options as a user typed them, as flags or in a query. */
export type GivenOptions = { readonly [Name in (typeof SINGLE_OPTIONS)[number]]?: string } & {
  readonly [Name in (typeof REPEATED_OPTIONS)[number]]?: readonly string[];
} & { readonly [Name in (typeof SWITCHES)[number]]?: boolean };
export type OptionName = keyof GivenOptions;

/** Writes an option for a message, in the way that this user can give it. A switch has no value. */
export type Spelling = (name: OptionName, value?: string) => string;

export const asFlag: Spelling = (name, value) => {
  const flag = `--${name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`;
  if (value === undefined) return flag;
  // A user may paste this into a shell, where double quotes do not stop `$` and backticks.
  if (/[$`!]/.test(value)) return `${flag} '${value.slice(0, 200).replaceAll("'", String.raw`'\''`)}'`;
  return `${flag} ${/^[\w=.,-]+$/.test(value) ? value : quote(value)}`;
};
export const asParameter: Spelling = (name, value = 'true') =>
  `${name}=${encodeURIComponent(Buffer.from(value.slice(0, 200)).toString())
    .replaceAll('%3D', '=')
    .replaceAll('%2C', ',')}`;

/** The User-Agent of the commands, by which a server knows to name flags in its messages. */
export const COMMAND_AGENT = 'rowcast-import';

/** The first and last of some lines. A negative number counts from the end. */
export type LineRange = readonly [first: number, last: number];

/** Each one overrides a guess. */
export interface ReadOptions {
  readonly id: string | undefined;
  readonly dropId: boolean;
  readonly format: TextFormat | BinaryFormat | undefined;
  readonly encoding: string | undefined;
  /** One character, or `ALIGNED`. */
  readonly delimiter: string | undefined;
  readonly quote: string | false;
  /** The line that names the columns. */
  readonly header: number | 'none' | undefined;
  readonly skipLines: readonly LineRange[];
  readonly sheet: string | undefined;
  readonly rowsAt: string | undefined;
  readonly flatten: boolean;
  readonly decimal: DecimalMark | undefined;
  readonly dateOrder: DateOrder | undefined;
  readonly types: ReadonlyMap<string, CellType>;
  /** For the columns that `types` does not name. */
  readonly otherType: CellType | undefined;
  /** Texts that are null in every column. */
  readonly nulls: ReadonlySet<string>;
  readonly keepApostrophes: boolean;
  readonly spell: Spelling;
}

export const DELIMITERS: ReadonlyMap<string, string> = new Map([
  ['comma', ','],
  ['semicolon', ';'],
  ['tab', '\t'],
  ['pipe', '|'],
]);
/** The delimiter of columns that are lined up with spaces. */
export const ALIGNED = 'spaces';
const MOST_LINE_RANGES = 1000;

export function checkReadOptions(given: GivenOptions, spell: Spelling): ReadOptions {
  const refuse = (name: OptionName, value: string, fix: string): never => {
    throw badInput(`${spell(name, value)} is not understood. Give ${fix}.`);
  };
  const chosen = <Choice extends string>(
    name: 'format' | 'decimal' | 'dateOrder',
    choices: readonly Choice[],
  ): Choice | undefined => {
    const value = given[name];
    if (value === undefined) return undefined;
    return (
      choices.find((choice) => choice === value.toLowerCase()) ?? refuse(name, value, `one of ${choices.join(', ')}`)
    );
  };

  const { id, encoding, header, sheet, rowsAt, quote: mark = '"' } = given;
  const { flatten = false, dropId = false, keepApostrophes = false } = given;
  const delimiter = given.delimiter === '\\t' ? '\t' : (DELIMITERS.get(given.delimiter ?? '') ?? given.delimiter);
  if (mark !== 'none' && !/^[^\s,;|]$/u.test(mark)) refuse('quote', mark, 'one character, or none');
  if (delimiter !== undefined && delimiter !== ALIGNED && (!/^[^\r\n]$/u.test(delimiter) || delimiter === mark))
    refuse('delimiter', delimiter, 'comma, semicolon, tab, pipe, spaces, or one character that is not the quote');
  if (header !== undefined && !/^(none|[1-9]\d{0,8})$/.test(header))
    refuse('header', header, 'the number of the line that names the columns, or none');
  if (dropId && id === undefined) throw badInput(`${spell('dropId')} needs ${spell('id', 'COLUMN')}.`);

  const skipLines = (given.skipLines?.split(',') ?? []).map(
    (item, at) =>
      (at < MOST_LINE_RANGES && lineRangeOf(item.trim())) ||
      refuse(
        'skipLines',
        given.skipLines!,
        `up to ${MOST_LINE_RANGES} lines or ranges, as in 2,5..7,-1, where -1 is the last line`,
      ),
  );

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
    dropId,
    format: chosen('format', [...TEXT_FORMATS, ...BINARY_FORMATS]),
    encoding,
    delimiter,
    quote: mark !== 'none' && mark,
    header: header === undefined || header === 'none' ? header : Number(header),
    skipLines,
    sheet,
    rowsAt,
    flatten,
    decimal: chosen('decimal', DECIMAL_MARKS),
    dateOrder: chosen('dateOrder', DATE_ORDERS),
    types,
    otherType,
    nulls: new Set(given.null?.map((text) => text.trim())),
    keepApostrophes,
    spell,
  };
}

function lineRangeOf(text: string): LineRange | undefined {
  const [, first, last = first] = /^(-?[1-9]\d{0,8})(?:(?:\.\.|-)(-?[1-9]\d{0,8}))?$/.exec(text) ?? [];
  const range = [Number(first), Number(last)] as const;
  const isBackwards = range[0] * range[1] > 0 && range[0] > range[1];
  return first === undefined || isBackwards ? undefined : range;
}
