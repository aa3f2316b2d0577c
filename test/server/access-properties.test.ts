import { parse, print, visit } from 'graphql';
import { expect, test } from 'vitest';
import { COLUMNS, generateRequest, randomFrom } from '../graphql/generate-request.js';
import { CLAIMS, TABLES, World, only } from '../support/access-world.js';
import { CHANGE_FIELDS, connect, replay } from '../support/graphql-clients.js';
import { DEFINE, PROTECTED, TRANSACT, bearer, sign } from '../support/signed-tokens.js';
import { startServer } from '../support/start-server.js';

const SEEDS = Array.from({ length: 10 }, (_, at) => at + 1);
const STEPS = 4;
/** A role is told less of these than a copy would tell, or in another order, and may define nothing. */
const UNLIKE_A_COPY = ['definition', 'filters', 'position', 'canDefine'];
const EVERYTHING =
  '{ tables { name count columns { name type position } definition views { name count rows { rowId line } } } }';
const rowsOf = (tables) =>
  `{ ${tables.map((table) => `${table}: view(table: "${table}") { rows { rowId columns } }`).join(' ')} }`;

/** Fields with these names answer with their parent's type instead. */
function without(names, { query, variables }: any) {
  const blank = (field) => ({
    ...field,
    alias: field.alias ?? field.name,
    name: { kind: 'Name', value: '__typename' },
  });
  const document = visit(parse(query), {
    Field: (field) => (names.includes(field.name.value) ? blank(field) : undefined),
  });
  return { query: print(document), variables };
}

/** Reaches, for one column, the reads that generated requests seldom get right. */
function aboutColumn(random) {
  const [table, column, other] = [TABLES, COLUMNS, COLUMNS].map((names) => JSON.stringify(random.pick(names)));
  const query = `{
    sorted: view(table: ${table}, orderBy: [{ column: ${column} }], computed: [{ name: "c", expression: "sum(down.n) || '/' || count(down) || '/' || coalesce(up.text, up.up.n, '')" }]) {
      locate(value: 2) indexOf(rowId: 3) totals(column: ${column}) { count sum min max }
      rows { rowId line style(column: "id") parent(link: "up") { line } children(link: "down", orderBy: [{ column: ${other} }]) { count rows { line } } }
      groups(by: [${column}]) { key count totals(column: ${other}) { sum } }
      outline(by: [${other}], depth: 2) { count lines { path count runningSum(column: "n") across(by: [${column}]) { key count } row { line parent(link: "up") { rowId } } } }
    }
    found: view(table: ${table}, match: { text: ${other} }) { count rows { rowId } }
    searched: view(table: ${table}, where: { search: ${other} }) { count }
    rowByKey(table: ${table}, key: "id", values: [${random.below(9)}]) { line }
  }`;
  return { query };
}

function follow(client, request) {
  const events: any[] = [];
  const first = new Promise<void>((resolve) => {
    const note = (event) => {
      events.push(event);
      resolve();
    };
    client.subscribe(request, { next: note, error: (errors) => note({ errors }), complete: () => undefined });
  });
  /** What the client holds by now. */
  const state = () => {
    const changes = events.map(({ data }) => data?.viewChanged);
    return changes.at(-1) ? { count: changes.at(-1).count, rows: replay(changes) } : events.at(-1);
  };
  return first.then(() => ({ request, events, state }));
}

async function answer(client, request) {
  const results = client.iterate(request);
  try {
    return (await results.next()).value;
  } catch (errors) {
    if (!Array.isArray(errors)) throw errors;
    return { errors };
  } finally {
    await results.return();
  }
}

async function must(client, query, variables?) {
  const { data, errors } = await answer(client, { query, variables });
  expect(errors).toBeUndefined();
  return data;
}

/** A server with a generated world, and a second one that holds only what the role may see of it. */
async function setUp(seed) {
  const random = randomFrom(seed);
  const world = new World(random);
  const [real, second] = [await startServer(PROTECTED), await startServer()];
  const token = await sign(CLAIMS);
  const admin = connect('WebSocket', real.url, { token: 'admin', lazy: false });
  const member = connect('WebSocket', real.url, { token, lazy: false });
  const copy = connect('WebSocket', second.url, { lazy: false });
  const named = {
    where: { or: [{ column: random.pick(COLUMNS), hasValue: true }, { expression: 'up.n > 1' }] },
    keys: [random.pick(COLUMNS), 'level'].map((column) => ({ column })),
  };
  const NAME_VIEW = `mutation ($table: String!, $where: Filter, $keys: [SortKeyInput!]!) {
    setFilter(table: $table, view: "other", id: 1, where: $where) { name } setOrder(table: $table, view: "other", keys: $keys) { name } }`;

  async function refreshCopy() {
    for (const table of TABLES) {
      const keys = named.keys.filter(({ column }) => !world.rules[table].hide.includes(column));
      await must(copy, NAME_VIEW, { ...named, table, keys });
      await must(copy, 'mutation ($table: String!) { deleteRows(table: $table, where: { and: [] }) { count } }', {
        table,
      });
    }
    await must(copy, TRANSACT, { writes: world.visible() });
  }
  const write = (writes) => must(admin, TRANSACT, { writes });
  const defineRules = () => must(admin, DEFINE, { tables: world.definitions(true) });

  await defineRules();
  await must(copy, DEFINE, { tables: world.definitions(false) });
  for (const table of TABLES) await must(admin, NAME_VIEW, { ...named, table });
  await write(world.change(40));
  await refreshCopy();
  const generate = (kind, omit: string[] = []) => generateRequest(random, kind, { tables: TABLES, faults: 0, omit });
  /** As the member gets it, or from the copy. */
  async function download(path, from = real) {
    const text = await (await fetch(from.origin + path, { headers: bearer(token) })).text();
    return text.replace(/\d{4}-\d\d-\d\d \d\d:\d\d UTC, version \d+/, '');
  }
  return { second, download, random, world, admin, member, copy, write, defineRules, refreshCopy, generate };
}

test.for(SEEDS)('a role reads and hears what a copy would give, whatever is hidden (world %i)', async (seed) => {
  const { second, download, random, world, member, copy, write, defineRules, refreshCopy, generate } =
    await setUp(seed);
  const windows = TABLES.map((table) => ({
    query: `subscription { viewChanged(table: "${table}", view: "${random.pick(['default', 'other'])}", offset: ${random.below(2)}, limit: 4,
      orderBy: [{ column: "${random.pick(COLUMNS)}" }], computed: [{ name: "c", expression: "coalesce(up.n, count(down))" }]) { ${CHANGE_FIELDS} } }`,
  }));
  const views = [
    ...Array.from({ length: 6 }, () => generate('subscription', ['viewChanged', 'throttleMs'])),
    {
      query: `subscription ${aboutColumn(random)
        .query.replace(/found:[^]*/, '}')
        .replace(/locate\(.*?\)/, '')}`,
    },
  ];
  const requests = [...windows, ...views.map((request) => without(['version', ...UNLIKE_A_COPY], request))];
  const subscriptions = await Promise.all(requests.map((request) => follow(member, request)));

  for (let step = 0; step < STEPS; step++) {
    for (const { request, state } of subscriptions) {
      const first = await answer(copy, request);
      const change = first.data?.viewChanged;
      const expected = change ? { count: change.count, rows: replay([change]) } : first;
      await expect.poll(state, { message: JSON.stringify(request), interval: 5, timeout: 5000 }).toEqual(expected);
    }

    const generated = Array.from({ length: 10 }, () => generate('query'));
    const queries = [{ query: EVERYTHING }, aboutColumn(random), aboutColumn(random), ...generated]
      // Where a rule follows a link, whether a write is allowed rests on the linked row, by design.
      .filter(({ query }) => !(world.followsLinks && query.includes('validate')))
      .map((request) => without(['version'], request));
    for (const request of queries.filter(({ query }) => !query.includes('validate'))) {
      const comparable = without(UNLIKE_A_COPY, request);
      const [given, expected] = await Promise.all([answer(member, comparable), answer(copy, comparable)]);
      expect(given, JSON.stringify([comparable, world.rules])).toEqual(expected);
    }

    const [table, by] = [random.pick(TABLES), random.pick(COLUMNS)];
    const files = [`/tables/${table}/export?view=other&id=rowId`, `/tables/${table}/report?view=other&by=${by}`];
    expect(await download(files[0])).toBe(await download(files[0], second));

    const observe = async () => ({
      files: await Promise.all(files.map((path) => download(path))),
      answers: await Promise.all(queries.map((request) => answer(member, request))),
      eventCounts: subscriptions.map(({ events }) => events.length),
    });
    const before = await observe();
    expect(before.answers.slice(0, 3).map(({ errors }) => errors)).toEqual([undefined, undefined, undefined]);
    await write(world.changeHidden(30));
    expect(await observe(), JSON.stringify([queries, world.rules])).toEqual(before);

    if (random.chance(0.3)) {
      world.changeRules();
      await defineRules();
    } else {
      await write(world.change(6));
    }
    await refreshCopy();
  }
});

test.for(SEEDS)('a role’s writes do what they would to a copy, and leave the rest alone (world %i)', async (seed) => {
  const { world, admin, member, copy, defineRules, refreshCopy, generate } = await setUp(-seed);
  const isOfRows = ({ query }) =>
    !/sortBy|filterWhere|clearFilters|set(Filter|Order)|drop|define|insertRows/.test(query);
  // Where a rule follows a link, one write can change what the next one sees.
  while (world.followsLinks) world.changeRules();
  await defineRules();

  for (let count = 0; count < 12; count++) {
    await refreshCopy();
    let request = generate('mutation');
    while (!isOfRows(request)) request = generate('mutation');
    request = without(['version'], request);
    const context = JSON.stringify([request, world.rules]);
    const [rowsBefore, cellsBefore] = [world.hiddenRows(), world.hiddenCells()];
    const given = await answer(member, request);
    const tables = Object.entries<any>(await must(admin, rowsOf([...world.rows.keys()])));
    const stored = ({ rowId, columns }) => [rowId, only(columns, (column) => column !== 'id')];
    world.rows = new Map(tables.map(([name, { rows }]) => [name, new Map(rows.map(stored))]));

    expect(world.hiddenRows(), context).toEqual(rowsBefore);
    if (!JSON.stringify(request).includes('delete')) expect(world.hiddenCells(), context).toEqual(cellsBefore);
    if (JSON.stringify(given).includes('FORBIDDEN')) continue;
    expect(given, context).toEqual(await answer(copy, request));
    expect(await must(member, rowsOf(TABLES)), context).toEqual(await must(copy, rowsOf(TABLES)));
  }
});
