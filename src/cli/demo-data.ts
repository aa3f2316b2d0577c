import type { TableDefinition } from '../engine/definitions/definition.js';
import type { Columns } from '../engine/values/json.js';

/** The dashboard knows these names, and labels the tables. */
export const TABLE = 'generated-demo';
export const COMPANIES = 'generated-companies';
/** Only rows with this mark tick, so a user's own rows are safe even in a table of the same name. */
export const MARK = { column: 'source', eq: 'generated' } as const;
export const ROW_COUNT = 100_000;

const NAME_STARTS = 'Al Bel Cor Dun El Fen Gal Hal Is Jor Kel Lum Mar Nor Or Pel Quin Ros Sol Tam Ul Ver'.split(' ');
const NAME_ENDS = 'adia anto avon baro dex enta idian imar ivo lith mora oria osk quay tane ura vale wick'.split(' ');
const COUNTRIES = 'Japan Germany Brazil India Canada France Kenya Mexico Norway Australia Chile Spain'.split(' ');
const INDUSTRIES = 'Software Energy Banking Health Retail Shipping Mining Media Farming Aviation'.split(' ');
const NAME_KINDS = 'Group Holdings Works Partners Labs Union Trading'.split(' ');
const COMPANY_NAMES = NAME_KINDS.flatMap((kind) =>
  NAME_ENDS.flatMap((end) => NAME_STARTS.map((start) => `${start}${end} ${kind}`)),
);

const CENTS = { minimumFractionDigits: 2, maximumFractionDigits: 2 };
const upOrDown = (column: string): string => `case when ${column} > 0 then 'good' when ${column} < 0 then 'bad' end`;

export const DEFINITIONS: readonly TableDefinition[] = [
  {
    table: TABLE,
    links: [{ name: 'issuer', columns: ['company'], parent: COMPANIES, children: 'trades' }],
    columns: [
      { name: 'company' },
      { name: 'country', expression: 'issuer.country' },
      { name: 'industry', expression: 'issuer.industry' },
      { name: 'price', format: CENTS },
      { name: 'move', format: CENTS, style: upOrDown('move') },
      { name: 'volume' },
    ],
  },
  {
    table: COMPANIES,
    columns: [
      { name: 'country' },
      { name: 'industry' },
      { name: 'trades', expression: 'count(trades)' },
      { name: 'volume', expression: 'sum(trades.volume)' },
      {
        name: 'move',
        expression: 'round(avg(trades.move), 2)',
        label: 'average move',
        format: CENTS,
        style: upOrDown('move'),
      },
    ],
  },
];

interface Rows {
  rowIds: string[];
  rows: Columns[];
}

export function makeCompanies(): Rows {
  const makeCompany = (): Columns => ({
    country: pick(COUNTRIES, 1.4),
    industry: pick(INDUSTRIES, 1.5),
    [MARK.column]: MARK.eq,
  });
  return { rowIds: [...COMPANY_NAMES], rows: COMPANY_NAMES.map(makeCompany) };
}

export function makeShares(): Rows {
  const rowIds = Array.from({ length: ROW_COUNT }, (_, position) => symbolAt(position));
  return { rowIds, rows: rowIds.map((_, position) => makeShare(position)) };
}

function makeShare(position: number): Columns {
  const price = toCents(5 + 600 * Math.random() ** 2);
  return {
    company: pick(COMPANY_NAMES, 1),
    move: toCents((Math.random() - 0.5) * price * 0.04),
    price,
    [MARK.column]: MARK.eq,
    volume: Math.round(((1 + Math.random()) * 1e6) / Math.sqrt(position + 500)),
  };
}

/** Four letters. The multiplier shares no factor with 26, so no two positions get the same ones. */
export function symbolAt(position: number): string {
  const code = ((position + 1) * 282_427) % 26 ** 4;
  return String.fromCharCode(...[3, 2, 1, 0].map((place) => 65 + (Math.floor(code / 26 ** place) % 26)));
}

/** A position below `count`. The higher `skew` is above 1, the likelier the first ones are. */
export function favourFirst(count: number, skew: number): number {
  return Math.floor(count * Math.random() ** skew);
}

function pick(words: readonly string[], skew: number): string {
  return words[favourFirst(words.length, skew)]!;
}

export function toCents(amount: number): number {
  return Math.round(amount * 100) / 100;
}
