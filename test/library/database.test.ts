import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { Database, RowcastError } from '../../src/index.js';
import { engineOf } from '../../src/library/database.js';
import { ROOT } from '../support/command.js';

function withValues(...values) {
  const database = new Database();
  database.table().addRows(values.map((v, at) => ({ rowId: String(at), columns: { v } })));
  return { database, table: database.table(), view: database.table().view() };
}

function refusal(call) {
  try {
    call();
  } catch (error) {
    if (error instanceof RowcastError) return `${error.code}: ${error.message}`;
    throw error;
  }
  return 'no refusal';
}

function runModule(source) {
  return execFileSync(process.execPath, ['--input-type=module', '--eval', source], { cwd: ROOT, encoding: 'utf8' });
}

describe('values', () => {
  test('nothing that goes in or comes out aliases stored data', () => {
    const database = new Database();
    const [columns, operand, keys] = [{ list: [1] }, [1], [{ column: 'list' }]];
    database.addRow('a', columns);
    const view = database.filterWhere('list', operand).setOrder(keys);
    const changes: any[] = [];
    view.onChange((change) => changes.push(change));

    const handedOut: any[] = [
      view.rows()[0].columns.list,
      database.table().row('a')!.columns.list,
      view.filters[0].where.eq,
    ];
    for (const list of [columns.list, operand, changes[0].inserted[0].row.columns.list, ...handedOut]) list.push(2);
    keys[0].column = view.order[0].column = 'other';

    expect(database.getView()).toEqual(['list=[1]']);
    expect(view.order).toEqual([{ column: 'list', ascending: true, compare: 'AUTO' }]);
    database.addRow('b', { list: [1] });
    expect(changes[1]).toMatchObject({ updated: [], inserted: [{ index: 1 }] });
  });

  const cycle: any = {};
  cycle.self = [cycle];
  test.for([
    [NaN, 'NaN'],
    [Infinity, 'Infinity'],
    [undefined, 'undefined'],
    [() => 1, 'a function'],
    [1n, 'a bigint'],
    [Symbol('s'), 'a symbol'],
    [new Date(0), 'an instance of Date'],
    [new Map(), 'an instance of Map'],
    [new Array(1), 'undefined'],
    [{ deep: [NaN] }, '["deep"][0] is NaN'],
    [cycle, 'contains itself'],
  ])('a value that JSON cannot hold is refused, with the whole batch (%#)', ([value, fault]) => {
    const { database, table } = withValues(1);
    const message = refusal(() =>
      table.addRows([
        { rowId: '0', columns: { v: 2 } },
        { rowId: 'b', columns: { v: value } },
      ]),
    );
    expect(message).toContain('BAD_USER_INPUT: rows[1].columns["v"]');
    expect(message).toContain(fault);
    expect([database.getView(), database.version]).toEqual([['v=1'], 1]);
  });

  test('-0 is 0, and an object met twice is no cycle', () => {
    const shared = [-0];
    expect(
      withValues(-0, [shared, shared])
        .view.rows()
        .map((row) => row.columns.v),
    ).toEqual([0, [[0], [0]]]);
  });

  test('__proto__ is a key like any other', () => {
    const { table, view } = withValues(1);
    table.updateRow('0', { set: JSON.parse('{"__proto__": {"__proto__": 1}}') });
    expect(JSON.stringify(view.rows()[0].columns)).toBe('{"__proto__":{"__proto__":1},"v":1}');
    expect(Object.keys(view.groups(['v'], { totals: ['__proto__'] })[0].totals)).toEqual(['__proto__']);
  });

  test('a range filter and a sort agree on U+FF3A against U+1F680', () => {
    const { view } = withValues('🚀', 'Ｚ');
    expect(view.sortBy('v').getView()).toEqual(['v=Ｚ', 'v=🚀']);
    expect(view.query({ where: { column: 'v', gt: 'Ｚ' } }).getView()).toEqual(['v=🚀']);
  });
});

test.for<[string, (given: any) => unknown]>([
  ['value is left out', ({ database }) => database.filterWhere('v')],
  ['rowId must be a string', ({ database }) => database.addRow(null, {})],
  ['columns must be a plain object, but it is a list', ({ database }) => database.addRow('a', [])],
  ['ascending must be true or false', ({ database }) => database.sortBy('v', 'desc')],
  ['where.eq tests a cell, so it needs where.column', ({ view }) => view.setFilter('f', { eq: 1 })],
  ['where.or[0].column has no test', ({ view }) => view.setFilter('f', { or: [{ column: 'v', ignoreCase: true }] })],
  [
    'where.lt must be a number or a string, but it is null',
    ({ view }) => view.setFilter('f', { column: 'v', lt: null }),
  ],
  ['where has no field "equals"', ({ view }) => view.query({ where: { column: 'v', equals: 1 } })],
  ['keys[0].compare must be one of', ({ view }) => view.setOrder([{ column: 'v', compare: 'LOCALE' }])],
  ['offset must be a whole number', ({ view }) => view.rows({ offset: -1 })],
  ['locate needs a sorted view', ({ view }) => view.locate(1)],
  ['value must be a number', ({ view }) => view.query({ orderBy: [{ column: 'v' }] }).locate('x')],
  ['orderBy[0].total is SUM, so it needs', ({ view }) => view.groups(['v'], { orderBy: [{ total: 'SUM' }] })],
  ['having[0] has no threshold', ({ view }) => view.groups(['v'], { having: [{}] })],
  [
    'writes[0] must have exactly one of',
    ({ database }) => database.transact([{ rowId: '0', columns: {}, delete: true }]),
  ],
  ['writes[0] must have exactly one of', ({ database }) => database.transact([{ rowId: '0', delete: false }])],
  ['set and unset both name "v"', ({ table }) => table.updateRow('0', { set: { v: 1 }, unset: ['v'] })],
  ['updateRow has nothing to do', ({ table }) => table.updateRow('0', {})],
])('bad input is named: %s', ([message, call]) => {
  const given = withValues(1);
  expect(refusal(() => call(given))).toContain(`BAD_USER_INPUT: ${message}`);
  expect(given.database.version).toBe(1);
});

describe('filters', () => {
  test('filterWhere adds nothing when repeated, and takes no other filter’s id', () => {
    const { view } = withValues(1);
    view.setFilter('v=1', { column: 'v', gt: 0 }).filterWhere('v', 1).filterWhere('v', 1);
    expect(view.filters).toEqual([
      { filterId: 'v=1', where: { column: 'v', gt: 0 } },
      { filterId: 'v=1#2', where: { column: 'v', eq: 1 } },
    ]);
    expect(view.setFilter('v=1').filterWhere('v', 1).filters).toHaveLength(1);
  });

  test('a private view disturbs nobody, and reading creates nothing', () => {
    const { database, view } = withValues(1, 2, 3);
    expect(
      view.query({ where: { column: 'v', gt: 1 }, orderBy: [{ column: 'v', ascending: false }] }).getView(),
    ).toEqual(['v=3', 'v=2']);
    expect(database.table('absent').view('absent').count).toBe(0);
    expect(database.getView()).toEqual(['v=1', 'v=2', 'v=3']);
    expect(database.tables.map((table) => [table.name, table.views])).toEqual([['default', []]]);
  });

  test('locate takes a typed prefix, and the text of a number', () => {
    expect(
      withValues('pear', 'Apple', 'fig')
        .view.setOrder([{ column: 'v', compare: 'IGNORE_CASE' }])
        .locate('F'),
    ).toBe(1);
    expect(withValues(5, 40, 300).view.sortBy('v').locate('41')).toBe(2);
  });
});

describe('totals and groups', () => {
  test('a sum follows a cell to null and back', () => {
    const { table, view } = withValues(3);
    const sums = [8, null, 8, null].map((v) => {
      table.addRow('b', { v });
      return view.totals('v').sum;
    });
    expect(sums).toEqual([11, 3, 11, 3]);
  });

  test('a huge number leaves no trace in a sum', () => {
    const { table, view } = withValues(1e17, 3);
    expect(view.totals('v').max).toBe(1e17);
    table.addRow('0', { v: 0 });
    expect(view.totals('v')).toEqual({ count: 2, sum: 3, average: 1.5, min: 0, max: 3 });
  });

  test('a sum too large for a double is null, and its average is still right', () => {
    expect(withValues(1e308, 1e308).view.totals('v')).toMatchObject({ sum: null, average: 1e308 });
  });

  test('upserting a hidden row changes no group’s count', () => {
    const { table, view } = withValues('a', 'b');
    view.setFilter('shown', { column: 'hidden', hasValue: false });
    for (let round = 0; round < 3; round++) {
      table.addRow('x', { v: 'a', hidden: round });
      expect(view.groups(['v']).map(({ count }) => count)).toEqual([1, 1]);
    }
  });

  test('numeric group keys ascend as numbers', () => {
    expect(
      withValues(30, 4, 100)
        .view.groups(['v'])
        .map(({ key }) => key),
    ).toEqual([[4], [30], [100]]);
  });

  test('a key that goes and comes back under another group keeps the groups in order', () => {
    const { database, view } = withValues(...Array(255).keys());
    let keys;
    database.watch(
      () => view.groups(['v'], { offset: 125, limit: 5 }),
      (groups) => (keys = groups.flatMap(({ key }) => key)),
    );
    database.transact([
      { rowId: '127', set: { v: 1000 } },
      { rowId: 'x', columns: { v: 127 } },
      { rowId: 'y', columns: { v: 199.5 } },
    ]);
    expect(view.groups(['v'], { offset: 253 }).flatMap(({ key }) => key)).toEqual([252, 253, 254, 1000]);
    expect(keys).toEqual([125, 126, 127, 128, 129]);
  });

  test('removing the maximum reads a few cells, not the view', () => {
    const { database, table, view } = withValues(...Array(5000).keys());
    const stop = database.watch(
      () => view.totals('v'),
      () => {},
    );
    const column = engineOf(database)!.tables.get('default')!.store.columns.get('v')!;
    const read = column.number.bind(column);
    let reads = 0;
    column.number = (slot) => (reads++, read(slot));
    table.deleteRow('4999');
    expect(view.totals('v').max).toBe(4998);
    expect(reads).toBeGreaterThan(0);
    expect(reads).toBeLessThan(200);
    stop();
  });
});

describe('transactions', () => {
  test.for<any>([
    ['BAD_USER_INPUT', { rowId: 'x', columns: { v: NaN } }],
    ['BAD_USER_INPUT', { rowId: '0', delete: true, ifAbsent: true }],
    ['CONFLICT', { table: 'new', rowId: 'a', columns: {}, ifAbsent: true }],
    ['NOT_FOUND', { rowId: '1', set: { v: 1 } }],
    ['CONFLICT', { rowId: '0', delete: true, if: { column: 'v', eq: 1 } }],
  ])('a last write that is %s leaves everything as it was, and sends no event', ([code, last]) => {
    const { database, table, view } = withValues(1, 2);
    const state = () => [database.version, database.tables.length, table.columns, view.rows(), view.totals('v')];
    const [before, changes] = [state(), [] as any[]];
    view.onChange((change) => changes.push(change));
    const writes = [
      { rowId: '0', set: { v: 'text', w: 1 } },
      { rowId: '1', delete: true },
      { table: 'new', rowId: 'a', columns: {} },
      last,
    ];
    expect(refusal(() => database.transact(writes))).toContain(code);
    expect(state()).toEqual(before);
    expect(changes).toHaveLength(1);
  });
});

describe('listeners', () => {
  test('a listener that writes hears its changes in order, and none after it stops', () => {
    const { table, view } = withValues();
    const counts: number[] = [];
    const stop = view.onChange(({ count }) => {
      if (count < 3) table.addRow(`${count}`, {});
      counts.push(count);
    });
    stop();
    table.addRow('late', {});
    expect(counts).toEqual([0, 1, 2, 3]);
  });

  test('a live query follows rows and tables as well as views', () => {
    const { database, table } = withValues(1);
    const seen: unknown[] = [];
    database.watch(
      () => table.row('0')?.columns.v,
      (v) => seen.push(v),
    );
    table.addRow('other', { v: 5 });
    table.addRow('0', { v: 2 });
    table.drop();
    expect(seen).toEqual([1, 2, undefined]);
  });

  test('a listener that throws stops neither the write nor the other listeners', () => {
    const output = runModule(`
      import { Database } from 'rowcast';
      process.on('uncaughtException', (error) => console.log(error.message));
      const database = new Database();
      const view = database.table().view();
      view.onChange(({ reset }) => { if (!reset) throw new Error('thrown'); });
      view.onChange(({ count }) => console.log('count', count));
      console.log('version', database.addRow('a', {}).version);`);
    expect(output).toBe('count 0\ncount 1\nversion 1\nthrown\n');
  });
});

describe('resources', () => {
  test('the library loads no other package', () => {
    const hook =
      'export function resolve(name, context, next) { if (!/^(\\.|rowcast$)/.test(name)) throw new Error(name); return next(name, context); }';
    const output = runModule(`
      import { register } from 'node:module';
      register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
      console.log(Object.keys(await import('rowcast')).join());`);
    expect(output).toBe('Database,RowcastError\n');
  });

  test('slots, texts and columns are reclaimed under churn', () => {
    const { database, table } = withValues();
    const { store } = engineOf(database)!.tables.get('default')!;
    const churn = (from) => {
      for (let at = from; at < from + 5000; at++) {
        table.addRow(`${at}`, { text: `text ${at}`, [`own ${at}`]: at });
        table.deleteRow(`${at - 100}`);
      }
      return [store.slotCount, store.bytes, store.columns.get('text')!.dense!.dictionary.texts.length];
    };
    expect(churn(10_000)).toEqual(churn(15_000));
    expect([...store.columns.all()]).toHaveLength(101);
  });

  test('rows with a column each of their own cost no array each', () => {
    const { table, view } = withValues();
    const before = process.memoryUsage().arrayBuffers;
    table.addRows(Array.from({ length: 100_000 }, (_, at) => ({ rowId: `${at}`, columns: { [`c${at}`]: at } })));
    expect(view.sortBy('c777').rows({ limit: 1 })).toEqual([{ rowId: '777', columns: { c777: 777 } }]);
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(50e6);
  });

  test('optional columns cost no shape for each mix of them, and rows still read back as written', () => {
    const { database, table, view } = withValues();
    const columnsOf = (bits) =>
      Object.fromEntries([...Array(12).keys()].filter((bit) => (bits >> bit) & 1).map((bit) => [`c${bit}`, bit]));
    const rowsOf = (mix) => Array.from({ length: 4096 }, (_, at) => ({ rowId: `${at}`, columns: columnsOf(mix(at)) }));
    let withFirst;
    database.watch(
      () => view.query({ where: { column: 'c0', hasValue: true } }).count,
      (count) => (withFirst = count),
    );
    for (const mix of [(at) => (at * 2731) % 4096, (at) => ((at * 2731) % 4096) & ~1, (at) => at]) {
      table.addRows(rowsOf(mix));
      expect(view.rows({ limit: Infinity })).toEqual(rowsOf(mix));
      expect(withFirst).toBe(rowsOf(mix).filter(({ columns }) => 'c0' in columns).length);
    }
    expect(view.getView()[5]).toBe('c0=0 c2=2');
    const { store } = engineOf(database)!.tables.get('default')!;
    expect(new Set(Array.from({ length: 4096 }, (_, slot) => store.shapeAt(slot))).size).toBeLessThan(100);
  });

  test('an index that nobody reads goes, and one that a listener holds stays', () => {
    const { database, table, view } = withValues(1, 2, 3);
    const { indexes } = engineOf(database)!;
    view.query({ orderBy: [{ column: 'v' }] }).onChange(() => {});
    const readOnce = () => view.query({ where: { column: 'v', gt: 1 } }).count;
    readOnce();
    for (let at = 0; at < 6000; at++) table.addRow('0', { v: at });
    expect([indexes.heldCount, indexes.idleCount]).toEqual([2, 0]);

    readOnce();
    indexes.sweep();
    expect(indexes.idleCount).toBe(1);
    indexes.sweep();
    expect([indexes.heldCount, indexes.idleCount]).toEqual([2, 0]);

    for (let at = 0; at < 700; at++) view.query({ where: { column: 'v', gt: at } }).rows();
    expect(indexes.idleCount).toBeLessThan(600);
  });
});
