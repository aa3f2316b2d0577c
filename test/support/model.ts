// The rules of docs/views.md in the plainest code: every answer is worked out anew from all rows.
// It shares nothing with the engine.
import { compareScores, scorer } from './match-model.js';

const codePoints = (text) => Array.from(text as string, (character) => character.codePointAt(0)!);

export function byCodePoint(a, b) {
  const [first, second] = [codePoints(a), codePoints(b)];
  const at = first.findIndex((point, position) => point !== second[position]);
  if (at < 0) return first.length - second.length;
  return at >= second.length ? 1 : first[at] - second[at];
}

function json(value) {
  if (Array.isArray(value)) return `[${value.map(json).join(',')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  return `{${Object.keys(value)
    .toSorted(byCodePoint)
    .map((key) => `${JSON.stringify(key)}:${json(value[key])}`)
    .join(',')}}`;
}

const text = (value) => (typeof value === 'string' ? value : json(value));
const cellOf = (columns, name) => (Object.hasOwn(columns, name) ? columns[name] : undefined);
const isValue = (cell) => cell !== undefined && cell !== null;
const compareNumbers = (a, b) => Number(a > b) - Number(a < b);
const RANGES = {
  lt: (order) => order < 0,
  lte: (order) => order <= 0,
  gt: (order) => order > 0,
  gte: (order) => order >= 0,
};

export function matches(filter, columns) {
  const cell = cellOf(columns, filter.column);
  const fold = (value) => (filter.ignoreCase ? text(value).toLowerCase() : text(value));
  const equals = (operand) => (cell === null || operand === null ? cell === operand : fold(cell) === fold(operand));
  const inRange = (name) => (bound) =>
    typeof bound === 'number'
      ? typeof cell === 'number' && RANGES[name](compareNumbers(cell, bound))
      : isValue(cell) && RANGES[name](byCodePoint(fold(cell), fold(bound)));
  const hasWord = (word) =>
    Object.values(columns).some((value) => value !== null && text(value).toLowerCase().includes(word));
  const parts = {
    eq: (operand) => cell !== undefined && equals(operand),
    ne: (operand) => cell !== undefined && !equals(operand),
    in: (operands) => cell !== undefined && operands.some(equals),
    ...Object.fromEntries(Object.keys(RANGES).map((name) => [name, inRange(name)])),
    startsWith: (prefix) => isValue(cell) && fold(cell).startsWith(fold(prefix)),
    contains: (part) => isValue(cell) && fold(cell).includes(fold(part)),
    hasValue: (wanted) => isValue(cell) === wanted,
    search: (words) => words.toLowerCase().split(/\s+/).filter(Boolean).every(hasWord),
    and: (filters) => filters.every((nested) => matches(nested, columns)),
    or: (filters) => filters.some((nested) => matches(nested, columns)),
    not: (nested) => !matches(nested, columns),
  };
  return Object.entries(parts).every(([name, holds]) => filter[name] === undefined || holds(filter[name]));
}

/** Adds in whole units of 2^-1074, and lets the parser of decimal numbers do the one rounding. */
export function exactSum(numbers) {
  let units = 0n;
  for (let number of numbers) {
    let shift = 1074n;
    for (; !Number.isInteger(number); shift--) number *= 2;
    units += BigInt(number) << shift;
  }
  return Number(`${units * 5n ** 1074n}e-1074`);
}

function totalsOf(rows, column) {
  const numbers = rows.map((row) => cellOf(row.columns, column)).filter((cell) => typeof cell === 'number');
  if (numbers.length === 0) return { count: 0, sum: 0, average: null, min: null, max: null };
  const sum = exactSum(numbers);
  return {
    count: numbers.length,
    sum,
    average: sum / numbers.length + 0,
    min: Math.min(...numbers),
    max: Math.max(...numbers),
  };
}

const collators = new Map();
const collatorOf = (locale) =>
  collators.get(locale) ?? collators.set(locale, new Intl.Collator(locale, { numeric: true })).get(locale);

/** Undefined and null stand for no value, which comes last. */
function compareValues(a, b, { ascending = true, compare = 'AUTO', locale = 'en' } = {}) {
  if (!isValue(a) || !isValue(b)) return Number(!isValue(a)) - Number(!isValue(b));
  const byText = compare === 'NATURAL' ? collatorOf(locale).compare : byCodePoint;
  return (ascending ? 1 : -1) * (typeof a === 'number' ? compareNumbers(a, b) : byText(a, b));
}

const compareLists = (a, b, keys: any[] = []) =>
  a.reduce((order, value, at) => order || compareValues(value, b[at], keys[at]), 0);

/** One table and its default view. */
export class Model {
  rows = new Map<string, any>();
  filters = new Map<unknown, any>();
  order: any[] = [];

  /** Returns the error's code if the writes are refused. */
  transact(writes) {
    const rows = new Map(this.rows);
    for (const write of writes) {
      const old = rows.get(write.rowId);
      if (write.if && !(old && matches(write.if, old))) return 'CONFLICT';
      if (write.ifAbsent && old) return 'CONFLICT';
      if (write.delete) {
        rows.delete(write.rowId);
        continue;
      }
      if (!write.columns && !old) return 'NOT_FOUND';
      const cells = Object.entries(write.columns ?? { ...old, ...write.set }).filter(
        ([name]) => !write.unset?.includes(name),
      );
      rows.set(write.rowId, JSON.parse(JSON.stringify(Object.fromEntries(cells))));
    }
    this.rows = rows;
    return undefined;
  }

  valuesOf(column) {
    return [...this.rows.values()].map((columns) => cellOf(columns, column)).filter(isValue);
  }

  columns() {
    const names = new Set([...this.rows.values()].flatMap((columns) => Object.keys(columns)));
    const kinds = { number: 'NUMBER', string: 'TEXT', boolean: 'BOOLEAN', object: 'JSON' };
    return [...names].toSorted(byCodePoint).map((name) => {
      const [type = 'EMPTY', ...others] = new Set(this.valuesOf(name).map((value) => kinds[typeof value]));
      return { name, type: others.length > 0 ? 'MIXED' : type };
    });
  }

  /** Turns a cell into what `key` compares. */
  sortValue({ column, compare = 'AUTO' }) {
    const isNumeric =
      compare === 'NUMBER' || (compare === 'AUTO' && this.valuesOf(column).every((value) => typeof value === 'number'));
    return (cell) => {
      if (!isValue(cell) || (isNumeric && typeof cell !== 'number')) return null;
      return isNumeric ? cell : compare === 'IGNORE_CASE' ? text(cell).toLowerCase() : text(cell);
    };
  }

  view({ where = {}, orderBy: givenOrder, match }: any = {}) {
    const orderBy = givenOrder ?? this.order;
    const scoreOf = match ? scorer(match) : () => [];
    const readers = (keys) => keys.map((key) => [key.column, this.sortValue(key)]);
    const valuesBy = (keyReaders, row) => keyReaders.map(([column, read]) => read(cellOf(row.columns, column)));
    const orderReaders = readers(orderBy);
    const rows = [...this.rows]
      .map(([rowId, columns]) => ({ rowId, columns }))
      .filter((row) => matches({ and: [...this.filters.values(), where] }, row.columns))
      .map((row) => ({ row, values: valuesBy(orderReaders, row), score: scoreOf(row.columns) }))
      .filter(({ score }) => score)
      .toSorted(
        (a, b) => (givenOrder ? 0 : compareScores(a.score, b.score)) || compareLists(a.values, b.values, orderBy),
      )
      .map(({ row }) => row);
    const orNull = (position) => (position < 0 ? null : position);

    return {
      rows,
      lines: () =>
        rows.map(({ columns }) =>
          Object.keys(columns)
            .toSorted(byCodePoint)
            .map((name) => `${name}=${text(columns[name])}`)
            .join(' '),
        ),
      indexOf: (rowId) => orNull(rows.findIndex((row) => row.rowId === rowId)),
      locate: (value) => {
        const [column, read] = orderReaders[0];
        const isAtOrAfter = (cell) => cell !== null && compareValues(cell, read(value), orderBy[0]) >= 0;
        return orNull(rows.findIndex((row) => isAtOrAfter(read(cellOf(row.columns, column)))));
      },
      totals: (column, condition = {}) =>
        totalsOf(
          rows.filter((row) => matches(condition, row.columns)),
          column,
        ),
      groups: (by, { orderBy: groupOrder = [], having = [], totals = [] }: any = {}) => {
        const keyReaders = readers(by.map((column) => ({ column })));
        const members = new Map<string, any[]>();
        for (const row of rows) {
          const key = JSON.stringify(valuesBy(keyReaders, row));
          members.set(key, [...(members.get(key) ?? []), row]);
        }
        const figure = (group, { total = 'COUNT', column }) =>
          column === undefined ? group.length : totalsOf(group, column)[total.toLowerCase()];
        const passes = (value, condition) =>
          value !== null &&
          (condition.eq === undefined || value === condition.eq) &&
          Object.keys(RANGES).every(
            (name) => condition[name] === undefined || RANGES[name](compareNumbers(value, condition[name])),
          );
        return [...members]
          .filter(([, group]) => having.every((condition) => passes(figure(group, condition), condition)))
          .map(([key, group]) => ({ key: JSON.parse(key), group, figures: groupOrder.map((by) => figure(group, by)) }))
          .toSorted((a, b) => compareLists(a.figures, b.figures, groupOrder) || compareLists(a.key, b.key))
          .map(({ key, group }) => ({
            key,
            count: group.length,
            totals: Object.fromEntries(totals.map((column) => [column, totalsOf(group, column)])),
          }));
      },
    };
  }
}
