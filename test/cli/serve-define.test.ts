import { expect, test } from 'vitest';
import { COMPANIES, DEFINITIONS, ROW_COUNT, TABLE } from '../../src/cli/demo-data.js';
import { expectOneLineFailure, folderWith } from '../files/on-disk.js';
import { runCommand, serveCommand } from '../support/command.js';
import { run } from '../support/graphql-clients.js';

const FROM = { name: 'from', columns: ['origin'], parent: 'airports', parentKey: 'iata', mustExist: true };
const FILES = {
  'tables.json': JSON.stringify([
    { table: 'flights', links: [FROM], columns: [{ name: 'state', expression: 'from.state' }], audit: { into: 'log' } },
    {
      table: 'airports',
      keys: [{ name: 'iata', columns: ['iata'] }],
      columns: [{ name: 'delay', expression: 'sum(flights.delay)' }],
    },
  ]),
  'airports.csv': 'state,iata\nCA,LAX\nTX,IAH\n',
  'flights.csv': 'origin,state,9,delay\nLAX,stale,x,5\nLAX,stale,y,7\n',
  'flights.tsv': 'origin\tdelay\nLAX\t1\n\nZZZ\t2\n',
  'one.json': '{"table":"flights"}',
  'cut.json': '[{"table":',
  'typo.json': '{"tables":[{"table":"t","columns":[{"name":"c","expression":"rond(x)"}]}]}',
};
const EVERYTHING = `{
  flights: getView(table: "flights")
  airports: getView(table: "airports")
  tables { name count definition columns { name position } }
}`;

test('files are held to the definitions, children after parents, and a second start changes nothing', async () => {
  const folder = folderWith(FILES);
  const args = ['--data', 'store', '--define', 'tables.json', 'flights.csv', 'airports.csv'];
  const first = await serveCommand(args, folder);
  const before = await run(first.url, EVERYTHING);
  expect(before.flights).toEqual(['9=x delay=5 origin=LAX state=CA', '9=y delay=7 origin=LAX state=CA']);
  expect(before.airports).toEqual(['delay=12 iata=LAX state=CA', 'delay=0 iata=IAH state=TX']);
  const [, flights, log] = before.tables;
  const ordered = flights.columns.toSorted((a, b) => a.position - b.position).map(({ name }) => name);
  expect([ordered, log.count]).toEqual([['state', 'origin', '9', 'delay'], 2]);
  first.child.kill();
  expect((await first.exited).stderr).toContain('The table computes \\"state\\" itself');

  const second = await serveCommand(args, folder);
  expect(await run(second.url, EVERYTHING)).toEqual(before);
});

test.each([
  ['teams.csv', 'people.csv'],
  ['people.csv', 'teams.csv'],
])('of two tables that link to each other, the one that must exist is loaded first: %s %s', async (...files) => {
  const folder = folderWith({
    'tables.json': JSON.stringify([
      { table: 'teams', links: [{ name: 'head', columns: ['head'], parent: 'people' }] },
      { table: 'people', links: [{ name: 'team', columns: ['team'], parent: 'teams', mustExist: true }] },
    ]),
    'teams.csv': 'name,head\nSales,1\n',
    'people.csv': 'name,team\nAda,1\n',
  });
  const { url } = await serveCommand(['--define', 'tables.json', ...files], folder);
  const query = '{ row(table: "teams", rowId: "1") { parent(link: "head") { line } } }';
  expect(await run(url, query)).toEqual({ row: { parent: { line: 'name=Ada team=1' } } });
});

test.each([
  [['tables.json', 'flights.tsv', 'airports.csv'], 'flights.tsv: Line 4 of the file breaks a rule'],
  [['gone.json'], 'gone.json: There is no such file'],
  [['cut.json'], 'cut.json: This is not JSON'],
  [['one.json'], 'one.json: Give a list of table definitions'],
  [['typo.json'], 'Did you mean round?'],
])('--define %j ends the command with one line', async (args, message) => {
  const command = ['serve', '--port', '0', '--log-level', 'warn', '--define', ...args];
  expectOneLineFailure(await runCommand(command, folderWith(FILES)), message);
});

test('--demo adds its trades where an earlier start got only as far as the companies', async () => {
  const folder = folderWith({ 'demo.json': JSON.stringify(DEFINITIONS), [`${COMPANIES}.csv`]: 'country\nKenya\n' });
  const { url } = await serveCommand(['--define', 'demo.json', `${COMPANIES}.csv`, '--demo'], folder);
  expect(await run(url, `{ view(table: "${TABLE}") { count } }`)).toEqual({ view: { count: ROW_COUNT } });
});
