// Every hidden name and value here holds the word "secret", so no answer to a role may.
import { expect, test } from 'vitest';
import { ask, run } from '../support/graphql-clients.js';
import { ADMIN, DEFINE, PROTECTED, TRANSACT, bearer, sign } from '../support/signed-tokens.js';
import { startServer } from '../support/start-server.js';

const OWN = "owner = claim('sub')";
const TABLES = [
  {
    table: 'default',
    columns: [
      { name: 'owner', default: "claim('sub')" },
      { name: 'secret_pay', type: 'NUMBER', label: 'Secret pay' },
      { name: 'secret_twice', expression: 'secret_pay * 2' },
      { name: 'secret_owed', required: true, default: "case when n is null or n <> 13 then 'secret' end" },
      { name: 'band', expression: 'secret_pay > 5', style: "case when secret_pay > 5 then 'good' end" },
      { name: 'seat', autoNumber: { within: ['secret_pay'] } },
    ],
    keys: [
      { name: 'code', columns: ['code'] },
      { name: 'pair', columns: ['n', 'secret_pay'] },
    ],
    links: [
      { name: 'boss', columns: ['boss'], parent: 'default', children: 'staff', onDelete: 'RESTRICT' },
      { name: 'vault', columns: ['v'], parent: 'secret_vaults', children: 'users', mustExist: true },
    ],
    checks: [{ name: 'fair', expression: 'n < secret_pay + 100' }],
    audit: { into: 'secret_trail' },
    access: [
      { role: 'member', read: OWN, write: OWN, hide: ['secret_pay', 'secret_twice', 'secret_owed'] },
      { role: 'secret_role', read: 'true' },
    ],
  },
  {
    table: 'secret_vaults',
    links: [{ name: 'keeper', columns: ['secret_by'], parent: 'default', children: 'kept', onDelete: 'RESTRICT' }],
    checks: [{ name: 'secret_cap', expression: 'sum(users.n) < 50' }],
  },
];
const ROWS = [
  { table: 'secret_vaults', rowId: '1', columns: { secret_by: 'b' } },
  { rowId: 'a', columns: { owner: 'ann', code: 'a', n: 1, secret_pay: 7, boss: 'z' } },
  { rowId: 'z', columns: { owner: 'secret_cy' } },
  { rowId: 'b', columns: { owner: 'ann', code: 'b', n: 2, secret_pay: 7 } },
  {
    rowId: 'secret_row',
    columns: { owner: 'secret_bo', code: 'taken', n: 3, secret_pay: 7, boss: 'a', secret_own: 1 },
  },
];
const NAME_VIEW = `mutation {
  a: setFilter(id: "secret_1", where: { not: { column: "secret_pay", eq: "secret" } }) { name }
  b: setFilter(id: "secret_2", where: { expression: "secret_pay is null" }) { name }
  setOrder(keys: [{ column: "secret_pay" }, { column: "n" }]) { name }
}`;

async function setUp() {
  const { url, origin } = await startServer(PROTECTED);
  await run(url, DEFINE, { tables: TABLES }, ADMIN);
  await run(url, TRANSACT, { writes: ROWS }, ADMIN);
  await run(url, NAME_VIEW, {}, ADMIN);
  return { url, origin, headers: bearer(await sign({ sub: 'ann' })) };
}

test('a broken constraint names nothing hidden, in a write or in validate', async () => {
  const { url, headers } = await setUp();
  const VALIDATE =
    'query ($writes: [Write!]!) { validate(writes: $writes) { constraint table rowId columns message } }';
  for (const write of [
    { rowId: 'a', set: { code: 'taken' } },
    { rowId: 'a', set: { n: 3 } },
    { rowId: 'a', set: { n: 500 } },
    { rowId: 'a', set: { v: 2 } },
    { rowId: 'a', set: { v: 1, n: 60 } },
    { rowId: 'c', columns: { n: 13 } },
    { rowId: 'a', delete: true },
    { rowId: 'b', delete: true },
  ]) {
    const [refused, tried] = [
      await ask(url, TRANSACT, { writes: [write] }, headers),
      await ask(url, VALIDATE, { writes: [write] }, headers),
    ];
    expect.soft([refused.errors[0].extensions.code, tried.data.validate.length]).toEqual(['CONSTRAINT_FAILED', 1]);
    expect.soft(JSON.stringify([write, refused, tried])).not.toMatch(/secret/i);
  }
});

test('no listing, hint or error names anything hidden', async () => {
  const { url, headers } = await setUp();
  for (const query of [
    '{ tables { name definition columns { name } views { filters { filterId where } order { column } rows { line } } } }',
    '{ row(rowId: "a") { parent(link: "boss") { line } children(link: "staff") { rows { line } } } }',
    '{ row(rowId: "a") { parent(link: "vault") { line } } }',
    '{ row(rowId: "b") { children(link: "kept") { table } } }',
    '{ row(rowId: "a") { parent(link: "vaul") { line } } }',
    '{ rowByKey(key: "code", values: ["taken"]) { line } }',
    '{ rowByKey(key: "pair", values: [3]) { line } }',
    '{ view { locate(value: "x") } }',
    '{ view(computed: [{ name: "c", expression: "vault.x" }]) { rows { line } } }',
    '{ view(computed: [{ name: "c", expression: "count(vault.nothing)" }]) { rows { line } } }',
    '{ view(computed: [{ name: "c", expression: "boss.owner || max(staff.owner)" }]) { rows { line } } }',
    '{ view(where: { expression: "count(kep) > 0" }) { count } }',
    'mutation { updateRow(rowId: "a", compute: { c: "vault.x" }) { version } }',
    'mutation { updateRow(rowId: "a", compute: { c: "boss.owner" }) { version } }',
    'mutation { updateRow(rowId: "a", set: { band: 1 }) { version } }',
    '{ getView }',
  ]) {
    expect.soft(JSON.stringify(await ask(url, query, {}, headers)), query).not.toMatch(/secret/i);
  }
});

test('a search finds nothing hidden, and a private column neither unhides a column nor fools a rule', async () => {
  const { url, headers } = await setUp();
  const query = `{
    matched: view(match: { text: "secret" }) { count }
    named: view(match: { text: "secret", columns: ["secret_owed"] }) { count }
    searched: view(where: { search: "secret" }) { count }
    posing: view(computed: [{ name: "owner", expression: "'ann'" }]) { count }
    same: view(computed: [{ name: "secret_pay", expression: "secret_pay" }]) { totals(column: "secret_pay") { count } }
  }`;
  const none = { count: 0 };
  const expected = { matched: none, named: none, searched: none, posing: { count: 2 }, same: { totals: none } };
  expect(await run(url, query, {}, headers)).toEqual(expected);
});

test('no file names anything hidden', async () => {
  const { origin, headers } = await setUp();
  for (const [path, status, body] of [
    ['export', 200],
    ['export?format=json&columnOrder=table', 200],
    ['export?column=secre', undefined],
    ['report', 200],
    ['report?by=secre&total=secre', undefined],
    ['import', 409, 'code,n\ntaken,9\n'],
    ['import?replace', 409, 'code,n\nnew,9\n'],
  ] as [string, number?, string?][]) {
    const response = await fetch(`${origin}/tables/default/${path}`, {
      headers,
      ...(body && { method: 'POST', body }),
    });
    expect.soft(await response.text(), path).not.toMatch(/secret/i);
    if (status) expect.soft(response.status, path).toBe(status);
  }
});
