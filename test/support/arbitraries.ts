import fc from 'fast-check';

/** `SEED=n npm test` tries other cases, and `RUNS=n` multiplies their number. */
export function seeded(numRuns) {
  return { seed: Number(process.env.SEED ?? 20_261_220), numRuns: numRuns * Number(process.env.RUNS ?? 1) };
}

/** Numbers from 0 up to a bound, for data too large for fast-check to make and shrink. */
export function randomFrom(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

const number = fc.oneof(
  fc.integer({ min: -3, max: 12 }),
  fc.constantFrom(-0, 0.1, 0.2, -2.5, 30, 100, 1e17, 1e21, 5e-324),
);
const string = fc.constantFrom(
  '',
  'a',
  'A',
  'ab',
  'Ab c',
  'b',
  '1',
  '10',
  '2',
  '1e+21',
  '1x',
  'null',
  'true',
  'Ｚ',
  '🚀',
  '\ud83d',
  'İ',
  '[1]',
);
const value = fc.oneof(number, string, fc.constantFrom<any>(null, true, false, [1], { b: 1, a: [null] }));

// `n` is mostly numeric, so that single writes turn it mixed and back.
const CELLS = {
  n: fc.oneof({ arbitrary: number, weight: 30 }, fc.constant(null), string),
  s: string,
  any: value,
  ['__proto__']: number,
};
export const column = fc.constantFrom('n', 'n', 's', 'any', '__proto__', 'absent');
export const columns = fc
  .tuple(...Object.entries(CELLS).map(([name, cell]) => fc.option(fc.tuple(fc.constant(name), cell), { freq: 4 })))
  .map((cells) => Object.fromEntries(cells.filter((cell) => cell !== null)));

const bound = fc.oneof(number, string);
const cellTest = fc.oneof(
  ...Object.entries({
    eq: value,
    ne: value,
    in: fc.array(value, { maxLength: 4 }),
    startsWith: string,
    contains: string,
    hasValue: fc.boolean(),
    lt: bound,
    lte: bound,
    gt: bound,
    gte: bound,
  }).map(([name, operand]) => (operand as fc.Arbitrary<any>).map((given) => ({ [name]: given }))),
);
const leaf = fc
  .tuple(column, fc.array(cellTest, { minLength: 1, maxLength: 2 }), fc.boolean())
  .map(([name, tests, ignoreCase]) => Object.assign({ column: name, ignoreCase }, ...tests));

export const filter: fc.Arbitrary<any> = fc.letrec((tie) => ({
  filter: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: leaf, weight: 5 },
    fc.constantFrom('', 'a', 'B 1', ' 1 ', 'nul', 'e+').map((search) => ({ search })),
    fc.array(tie('filter'), { maxLength: 2 }).map((and) => ({ and })),
    fc.array(tie('filter'), { maxLength: 3 }).map((or) => ({ or })),
    { arbitrary: tie('filter').map((not) => ({ not })), weight: 3 },
  ),
})).filter;

export const order = fc.array(
  fc.record({
    column,
    ascending: fc.boolean(),
    compare: fc.constantFrom<any>('AUTO', 'AUTO', 'NUMBER', 'TEXT', 'IGNORE_CASE', 'NATURAL'),
  }),
  { maxLength: 3 },
);

const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const figure = fc.oneof(
  fc.constant({}),
  fc.record({ total: fc.constantFrom('COUNT', 'SUM', 'AVERAGE', 'MIN', 'MAX'), column }),
);
const threshold = fc
  .tuple(fc.constantFrom('eq', 'lt', 'lte', 'gt', 'gte'), fc.integer({ min: 0, max: 5 }))
  .map(([name, given]) => ({ [name]: given }));
const merged = (...parts) => fc.tuple(...parts).map((objects) => Object.assign({}, ...objects));

/** Everything that one reader asks of a view. */
export function question(rowCount): fc.Arbitrary<any> {
  return fc.record({
    query: fc.record({ where: optional(filter), orderBy: optional(order) }),
    window: fc.record({ offset: fc.oneof(fc.constant(0), fc.nat(rowCount)), limit: fc.nat(30) }),
    rowId: fc.nat(rowCount).map(String),
    located: number,
    totalled: column,
    condition: optional(filter),
    by: fc.array(column, { maxLength: 2 }),
    groupOrder: fc.array(merged(figure, fc.record({ ascending: fc.boolean() })), { maxLength: 2 }),
    having: fc.array(merged(figure, threshold), { maxLength: 1 }),
  });
}

/** One commit, as a function of the database's table, view or the model: see `perform`. */
export function step(rowCount): fc.Arbitrary<any> {
  const rowId = fc.nat(rowCount).map(String);
  const action = fc.oneof(
    { arbitrary: fc.record({ columns }), weight: 4 },
    { arbitrary: fc.constant({ delete: true }), weight: 2 },
    fc.tuple(columns, column).map(([set, name]) => ({ set, unset: Object.hasOwn(set, name) ? [] : [name] })),
  );
  const write = merged(
    fc.record({ rowId }),
    action,
    fc.oneof({ arbitrary: fc.constant({}), weight: 10 }, fc.record({ if: filter })),
  );
  const insert = fc.record({ rowId, columns, ifAbsent: fc.constant(true) });
  const run = fc.record({ from: fc.nat(rowCount), count: fc.nat(rowCount) });
  return fc.oneof(
    {
      arbitrary: fc.record({
        writes: fc.array(fc.oneof({ arbitrary: write, weight: 12 }, insert), { minLength: 1, maxLength: 4 }),
      }),
      weight: 12,
    },
    { arbitrary: fc.record({ fill: run, pattern: fc.array(columns, { minLength: 1, maxLength: 12 }) }), weight: 3 },
    { arbitrary: fc.record({ clear: run }), weight: 2 },
    { arbitrary: fc.record({ order }), weight: 2 },
    fc.record({ sortBy: fc.tuple(column, fc.boolean()) }),
    fc.record({ filterWhere: fc.tuple(column, value) }),
    fc.record({ setFilter: fc.tuple(fc.constantFrom('f', 'g'), optional(filter)) }),
    {
      arbitrary: fc.constantFrom(
        { clearFilters: true },
        { clearFilters: true },
        { dropView: true },
        { dropTable: true },
      ),
      weight: 2,
    },
  );
}

/** Takes a step in a database and in the model. Returns the code that each refused it with, if it did. */
export function perform(given, database, model) {
  const view = database.table().view();
  const idsOf = ({ from, count }) => Array.from({ length: count }, (_, at) => String(from + at));
  if (given.fill) {
    const rows = idsOf(given.fill).map((rowId, at) => ({ rowId, columns: given.pattern[at % given.pattern.length] }));
    database.table().addRows(rows);
    model.transact(rows);
  } else if (given.writes || given.clear) {
    const writes = given.writes ?? idsOf(given.clear).map((rowId) => ({ rowId, delete: true }));
    const expected = model.transact(writes);
    try {
      database.transact(writes);
      return { expected, actual: undefined };
    } catch (error: any) {
      return { expected, actual: error.code ?? error };
    }
  } else if (given.order) {
    view.setOrder((model.order = given.order));
  } else if (given.sortBy) {
    database.sortBy(...given.sortBy);
    model.order = [{ column: given.sortBy[0], ascending: given.sortBy[1] }];
  } else if (given.filterWhere) {
    database.filterWhere(...given.filterWhere);
    model.filters.set(Symbol('filterWhere'), { column: given.filterWhere[0], eq: given.filterWhere[1] });
  } else if (given.setFilter) {
    view.setFilter(...given.setFilter);
    model.filters.set(given.setFilter[0], given.setFilter[1] ?? {});
  } else {
    model.filters.clear();
    if (given.clearFilters) database.clearFilters();
    else model.order = [];
    if (given.dropView) view.drop();
    if (given.dropTable) database.table().drop();
    if (given.dropTable) model.rows.clear();
  }
  return {};
}
