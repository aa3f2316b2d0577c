// Expressions, each with its meaning in plain JavaScript. `row` has `get(column)`, `up(link)`, `down(children)`, `id`,
// `now` and `by`. Each function reads all its inputs before it decides anything, so one call shows what it depends on.
import { exactSum } from './model.js';

const isNumber = (value) => typeof value === 'number';
export const textOf = (value) => (typeof value === 'string' ? value : JSON.stringify(value));
const ofNumbers = (work, ...values) => (values.every(isNumber) ? work(...values) : null);
const add = (a, b) => ofNumbers(() => a + b, a, b);
const below = (a, b) => ofNumbers(() => a < b, a, b);
const join = (a, b) => (a === null || b === null ? null : textOf(a) + textOf(b));
const coalesce = (...values) => values.find((value) => value !== null) ?? null;
const lookUp = (row, column, ...links) => links.reduce((at, link) => at?.up(link), row)?.get(column) ?? null;
const numbersIn = (rows, column) => rows.map((row) => row.get(column)).filter(isNumber);
const orNull = (numbers, work) => (numbers.length === 0 ? null : work(numbers));
const sum = (numbers) => (numbers.every(Number.isInteger) ? numbers.reduce((a, b) => a + b, 0) : exactSum(numbers));

export const EXPRESSIONS = {
  'n * 2': (row) => ofNumbers((n) => n * 2, row.get('n')),
  'n + x': (row) => add(row.get('n'), row.get('x')),
  'y + 1': (row) => add(row.get('y'), 1),
  'k + 1': (row) => add(row.get('k'), 1),
  'coalesce(x, y, 0)': (row) => coalesce(row.get('x'), row.get('y'), 0),
  'coalesce(k, 1)': (row) => coalesce(row.get('k'), 1),
  'coalesce(n, j)': (row) => coalesce(row.get('n'), row.get('j')),
  'coalesce(p, q)': (row) => coalesce(row.get('p'), row.get('q')),
  'k || row_id()': (row) => join(row.get('k'), row.id),
  '2': () => 2,
  'now()': (row) => row.now,
  "claim('sub')": (row) => row.by,
  'n < 4': (row) => below(row.get('n'), 4),
  'x < 7': (row) => below(row.get('x'), 7),
  "case when x < 3 then 'low' end": (row) => (below(row.get('x'), 3) ? 'low' : null),

  'a.n': (row) => lookUp(row, 'n', 'a'),
  'a.x': (row) => lookUp(row, 'x', 'a'),
  'a.n < 4': (row) => below(lookUp(row, 'n', 'a'), 4),
  'boss.n': (row) => lookUp(row, 'n', 'boss'),
  'boss.y': (row) => lookUp(row, 'y', 'boss'),
  'boss.boss.k': (row) => lookUp(row, 'k', 'boss', 'boss'),
  'b.x': (row) => lookUp(row, 'x', 'b'),
  'b.a.n': (row) => lookUp(row, 'n', 'b', 'a'),
  'b.boss.a.k': (row) => lookUp(row, 'k', 'b', 'boss', 'a'),

  'count(b)': (row) => row.down('b').length,
  'count(b) < 3': (row) => row.down('b').length < 3,
  'sum(b.n)': (row) => sum(numbersIn(row.down('b'), 'n')),
  'sum(b.y) < 9': (row) => sum(numbersIn(row.down('b'), 'y')) < 9,
  'max(b.y)': (row) => orNull(numbersIn(row.down('b'), 'y'), (numbers) => Math.max(...numbers)),
  'count(staff)': (row) => row.down('staff').length,
  'min(staff.n)': (row) => orNull(numbersIn(row.down('staff'), 'n'), (numbers) => Math.min(...numbers)),
  'avg(c.n)': (row) => orNull(numbersIn(row.down('c'), 'n'), (numbers) => sum(numbers) / numbers.length),
  'count(c.n)': (row) => numbersIn(row.down('c'), 'n').length,
  'sum(c.n) filter (where k < 2)': (row) => {
    const pairs = row.down('c').map((child) => [child.get('n'), child.get('k')]);
    return sum(pairs.flatMap(([n, k]) => (isNumber(n) && below(k, 2) ? [n] : [])));
  },
  'sum(b.boss.n)': (row) => {
    const cells = row.down('b').map((child) => lookUp(child, 'n', 'boss'));
    return sum(cells.filter(isNumber));
  },
};
