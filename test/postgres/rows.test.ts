import { expect, test } from 'vitest';
import { connect, run, subscribe } from '../support/graphql-clients.js';
import { describeWithPostgres, expectEqualToPostgres, follow, usePostgres } from './support.js';

/** The type, a value in SQL, and its cell. */
const VALUES: [string, string, unknown][] = [
  ['bool', 'true', true],
  ['int2', '-5', -5],
  ['int4', 'null', null],
  ['int8', '9007199254740991', 9007199254740991],
  ['int8', '-9007199254740993', '-9007199254740993'],
  ['numeric(30,20)', '1.5', 1.5],
  ['numeric', '0.10000000000000001', '0.10000000000000001'],
  ['numeric', "'NaN'", 'NaN'],
  ['float4', '0.1', 0.1],
  ['float8', '0.1::float8 + 0.2', 0.1 + 0.2],
  ['float8', "'-Infinity'", '-Infinity'],
  ['text', "e'é\\t\\n\\\\🚀'", 'é\t\n\\🚀'],
  ['text', "''", ''],
  ['char(3)', "'a'", 'a  '],
  ['uuid', "'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'", 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
  ['bytea', "'\\x00ff'", '\\x00ff'],
  ['date', "'2024-02-29'", '2024-02-29'],
  ['timestamp', "'2024-03-31 02:30:00'", '2024-03-31T02:30:00.000000'],
  ['timestamptz', "'2024-01-01 00:30:00.123456+05:45'", '2023-12-31T18:45:00.123456Z'],
  ['timestamptz', "'infinity'", 'infinity'],
  ['time', "'13:05:00.5'", '13:05:00.5'],
  ['interval', "'1 day 2 hours'", 'P1DT2H'],
  [
    'jsonb',
    `'{"a": [1.5, null], "id": 12345678901234567890, "t": "1e5 \\" 12345678901234567890"}'`,
    { a: [1.5, null], id: '12345678901234567890', t: '1e5 " 12345678901234567890' },
  ],
  ['json', "'[1e999, 6.02e23]'", ['1e999', 6.02e23]],
  ['jsonb', "(repeat('[', 70) || repeat(']', 70))::jsonb", '['.repeat(70) + ']'.repeat(70)],
  [
    'int8[]',
    "'{{1,NULL},{3,9007199254740993}}'",
    [
      [1, null],
      [3, '9007199254740993'],
    ],
  ],
  ['text[]', `array['NULL', '', 'a,"b"\\', '{', null]`, ['NULL', '', 'a,"b"\\', '{', null]],
  ['int[]', "'[0:1]={7,8}'", [7, 8]],
  ['int[]', "'{}'", []],
  ['timestamptz[]', "array['2024-01-01 12:00+01'::timestamptz]", ['2024-01-01T11:00:00.000000Z']],
  ['box[]', "array['(1,1),(0,0)'::box, '(2,2),(0,0)']", '{(1,1),(0,0);(2,2),(0,0)}'],
  ['mood', "'ok'", 'ok'],
  ['cents[]', "'{5}'", [5]],
  ['int4range', "'[1,3]'", '[1,4)'],
];

const LARGE = "(select string_agg(md5(n::text), '') from generate_series(1, 400) n)";

describeWithPostgres('following Postgres', () => {
  const newDatabase = usePostgres();

  test('maps each type alike in the copy and the stream, whatever the settings of the database', async () => {
    const insert = (id) => `insert into t values (${id}, ${VALUES.map(([, value]) => value).join(', ')})`;
    const database = await newDatabase(`
      create type mood as enum ('ok'); create domain cents as int8;
      create table t (id int primary key, ${VALUES.map(([type], at) => `c${at} ${type}`).join(', ')}); ${insert(1)}`);
    const settings = [
      "timezone = 'Asia/Kathmandu'",
      "datestyle = 'German'",
      "intervalstyle = 'sql_standard'",
      'extra_float_digits = -5',
      "bytea_output = 'escape'",
    ];
    for (const setting of settings) await database.sql(`alter database ${database.name} set ${setting}`);
    const { rows, logs, define, engine } = await follow(database, ['t']);
    expect(engine.tables.get('t')!.orderedColumns.map(({ name }) => name)).toEqual([
      'id',
      ...VALUES.map((_, at) => `c${at}`),
    ]);
    await database.sql(insert(2));
    const cells = Object.fromEntries(VALUES.map(([, , cell], at) => [`c${at}`, cell]));
    await expect.poll(rows).toEqual({ 1: { id: 1, ...cells }, 2: { id: 2, ...cells } });
    const announced = logs.filter(({ message }) => message.includes('sorts as text')).map(({ column }) => column);
    expect(announced).toEqual(['c4', 'c6', 'c7', 'c10', 'c25']);

    await define({
      table: 't',
      columns: [
        { name: 'day', expression: "date_trunc('day', c18)" },
        { name: 'n', expression: 'number(c6)' },
      ],
    });
    expect(rows()[1]).toMatchObject({ day: '2023-12-31', n: 0.1 });
  });

  test.each(['default', 'full'])(
    'follows keys, large values and TRUNCATE, with replica identity %s',
    async (identity) => {
      const database = await newDatabase(`
      create schema "Odd one";
      create table "Odd one"."T""x" (b text, a int, "__proto__" text, n int, primary key (a, b));
      alter table "Odd one"."T""x" replica identity ${identity}, alter "__proto__" set storage external;
      insert into "Odd one"."T""x" values ('y', 2, ${LARGE}, 0), ('x,"', 1, 'small', 0)`);
      const [table, inSql] = ['Odd one.T"x', '"Odd one"."T""x"'];
      const { rows, status } = await follow(database, [table]);
      expect(Object.keys(rows())).toEqual(['[1,"x,\\""]', '[2,"y"]']);
      const expectSame = async () => {
        const found = await database.sql(`select json_build_array(a, b) as id, to_json(t) as row from ${inSql} t`);
        await expect.poll(rows).toEqual(Object.fromEntries(found.map(({ id, row }) => [JSON.stringify(id), row])));
      };
      for (const change of [
        'update T set n = 1',
        'update T set a = a + 10',
        `insert into T values ('z', 3, ${LARGE}, 0); update T set n = 2; update T set a = 4 where a = 3; delete from T where a = 11`,
        "insert into T values ('gone', 5); truncate T; insert into T values ('y', 12, 'new', 7), ('w', 6, null, 0)",
        "begin; insert into T values ('never', 7); rollback; truncate T",
      ]) {
        await database.sql(change.replaceAll(/\bT\b/g, inSql));
        await expectSame();
      }
      expect(status).toMatchObject({ copies: 1, transactions: 5 });
    },
  );

  test('finds a row whose key is itself stored out of line', async () => {
    const database = await newDatabase(`
      create table t (id text primary key, n int); alter table t alter id set storage external;
      insert into t values (left(${LARGE}, 2400), 0)`);
    const following = await follow(database, ['t']);
    await database.sql('update t set n = 1');
    await expectEqualToPostgres(following, database, ['t']);
  });

  test('copies afresh when columns change, though no row is written', async () => {
    const database = await newDatabase(`create type mood as enum ('ok');
      create table t (id int primary key, a int, m mood); insert into t values (1, 1, 'ok'), (2, 2, 'ok')`);
    const following = await follow(database, ['t']);
    for (const change of [
      'alter table t add b int default 7',
      'alter table t drop a',
      'alter table t rename b to c',
      'alter table t alter c type int using c * 2',
      "alter type mood rename value 'ok' to 'fine'",
      'alter table t drop c, add c int',
      "drop table t; create table t (id text primary key); insert into t values ('new')",
    ]) {
      await database.sql(change);
      await expectEqualToPostgres(following, database, ['t']);
    }
  });

  test('never applies a row by the columns that its table had before', async () => {
    const database = await newDatabase(
      'create table t (id int primary key, a int, b int); insert into t values (1, 1, 2)',
    );
    const following = await follow(database, ['t'], {}, { catalogMs: Infinity });
    const seen = new Set();
    following.engine.listeners.add(() => seen.add(JSON.stringify(following.rows())));
    await database.sql('alter table t drop a, add c int default 3; insert into t values (2, 4, 5)');
    await expectEqualToPostgres(following, database, ['t']);
    expect([...seen]).toEqual(['{"1":{"a":1,"b":2,"id":1}}', '{"1":{"b":2,"c":3,"id":1},"2":{"b":4,"c":5,"id":2}}']);
  });

  test.each([
    'alter table t add b int default 7',
    'alter table t alter a type int using a * 2',
    "alter type mood rename value 'ok' to 'fine'",
    'truncate low',
    'alter table t detach partition low',
    'create table high (like t); insert into high values (11); alter table t attach partition high default',
  ])('shows no row of a transaction before the rest of it: %s', async (change) => {
    const database = await newDatabase(`create type mood as enum ('ok'); create table other (id int primary key);
      create table t (id int primary key, a int, m mood) partition by range (id);
      create table low partition of t for values from (0) to (10); insert into t values (1, 1, 'ok')`);
    const following = await follow(database, ['t', 'other'], {}, { catalogMs: Infinity });
    await database.sql('insert into other values (1)');
    await expectEqualToPostgres(following, database, ['other']);
    const state = () => JSON.stringify([following.rows('t'), following.rows('other')]);
    const [before, seen] = [state(), new Set()];
    following.engine.listeners.add(() => seen.add(state()));
    await database.sql(`insert into other values (2); ${change}`);
    await expectEqualToPostgres(following, database, ['other', 't']);
    seen.delete(before);
    expect([...seen]).toEqual([state()]);
  });

  test('follows a partitioned table, and leaves alone a table that only inherits', async () => {
    const database = await newDatabase(`
      create table t (id int primary key, n int) partition by range (id);
      create table low partition of t for values from (0) to (10);
      create table high (n int, id int primary key); alter table t attach partition high for values from (10) to (20);
      create table parent (id int primary key); create table heir () inherits (parent); insert into heir values (1);
      insert into t values (1, 5), (11, 6)`);
    const following = await follow(database, ['t', 'parent']);
    for (const change of [
      'update t set id = 12 where id = 1',
      'insert into low values (2, 2); update high set n = 9; delete from t where id = 11',
      'truncate high',
      'alter table t detach partition low',
    ]) {
      await database.sql(`${change}; update heir set id = id + 1`);
      await expectEqualToPostgres(following, database, ['t']);
    }
    expect(following.rows('parent')).toEqual({});
  });

  test('lets a computed column keep its name, until its definition goes', async () => {
    const database = await newDatabase(
      'create table t (id int primary key, twice int generated always as (id * 2) stored); insert into t values (1)',
    );
    const { rows, define, logs } = await follow(database, ['t']);
    await define({ table: 't', columns: [{ name: 'next', expression: 'id + 1' }] });
    await database.sql('alter table t add next int default 0; insert into t values (2)');
    await expect.poll(rows).toEqual({ 1: { id: 1, next: 2 }, 2: { id: 2, next: 3 } });
    const leftOut = logs.filter(({ message }) => message.includes('left out')).map(({ column }) => column);
    expect(new Set(leftOut)).toEqual(new Set(['twice', 'next']));
    await define({ table: 't', columns: null });
    await expect.poll(rows).toEqual({ 1: { id: 1, next: 0 }, 2: { id: 2, next: 0 } });
  });

  test('joins by a unique column, live, and takes a key as soon as Postgres has it', async () => {
    const database = await newDatabase(`
      create table customers (id int primary key, email text, name text); insert into customers values (1, 'a@x', 'Ada');
      create table orders (id int primary key, email text)`);
    const { url, define, engine, status } = await follow(database, ['orders', 'customers']);
    const join = () =>
      define(
        { table: 'customers', keys: [{ name: 'email', columns: ['email'] }] },
        {
          table: 'orders',
          links: [{ name: 'customer', columns: ['email'], parent: 'customers', parentKey: 'email' }],
          columns: [{ name: 'buyer', expression: 'customer.name' }],
        },
      );
    await expect(join()).rejects.toThrow('which Postgres does not keep unique');
    await database.sql('alter table customers add unique (email)');
    await expect.poll(() => engine.tables.get('customers')!.following!.keys).toEqual([['id'], ['email']]);
    await join();

    const seen = subscribe(connect('WebSocket', url), 'subscription { view(table: "orders") { rows { line } } }');
    await seen.event(0);
    await database.sql("insert into orders values (1, 'a@x'); update customers set name = 'Ann'");
    expect(await seen.event(1)).toEqual({ rows: [{ line: 'buyer=Ann email=a@x id=1' }] });
    await expect(run(url, 'mutation { deleteRow(table: "orders", rowId: "1") { version } }')).rejects.toThrow(
      'FORBIDDEN',
    );
    expect(status.copies).toBe(1);
  });
});
