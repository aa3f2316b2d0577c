import { once } from 'node:events';
import { expect, test } from 'vitest';
import { terminalText } from '../../src/cli/terminal-text.js';
import { expectOneLineFailure, folderWith } from '../files/on-disk.js';
import { runCommand, startCommand } from '../support/command.js';

const PEOPLE = 'name,age,city\nAda,36,Oslo\nBob,9,Rome\nCy,NA,Oslo\nDi,100,Oslo\n';
const view = (args, options?) => runCommand(['view', ...args], { ...folderWith({ 'p.csv': PEOPLE }), ...options });

test('prints getView, sorted and filtered', async () => {
  expect(await view(['p.csv', '--sort', 'age', '--desc', '--where', 'city=Oslo'])).toMatchObject({
    code: 0,
    stdout: 'age=100 city=Oslo name=Di\nage=36 city=Oslo name=Ada\nage=null city=Oslo name=Cy\n',
    stderr: '',
  });
});

test('applies every --where, to values as they print', async () => {
  expect((await view(['p.csv', '--where', 'age=null'])).stdout).toBe('age=null city=Oslo name=Cy\n');
  expect(await view(['p.csv', '--where', 'age=9', '--where', 'city=Oslo'])).toMatchObject({ code: 0, stdout: '' });
  expect((await view(['-', '--where', 'a=b=c=d'], { input: 'a=b\nc=d\ne' })).stdout).toBe('a=b=c=d\n');
});

test('reads standard input, and keeps its notes out of standard output', async () => {
  const env = { TZ: 'America/New_York', LC_ALL: 'de_DE.UTF-8', ROWCAST_DATE_ORDER: 'mdy' };
  const { stdout, stderr } = await view(['-', '--sort', 'at'], { input: 'at\n3/10/2024 2:30\nJan 1 2000\n', env });
  expect(stdout).toBe('at=2000-01-01\nat=2024-03-10T02:30\n');
  expect(stderr).toMatch(/^rowcast: note: Column "at" was read as dates.*--type at=text\.\n$/);
});

test.each([
  [['p.csv', '--sort', 'Age'], '--sort does not apply. The file has no column "Age". It has "name", "age", "city".'],
  [['p.csv', '--where', 'town=Oslo'], '--where does not apply. The file has no column "town".'],
  [['p.csv', '--where', 'Oslo'], '--where needs a column and a value'],
  [['p.csv', '--desc'], '--desc needs a column'],
  [['p.csv', '--id', 'city'], 'p.csv: Line 4 repeats the id "Oslo" of line 2'],
  [['gone.csv'], 'gone.csv: There is no such file'],
  [['.'], 'This is a folder'],
  [['-'], 'standard input: The file is empty'],
])('%j fails with one line', async (args, message) => {
  expectOneLineFailure(await view(args), message);
});

test('says so when a file does not fit in memory', async () => {
  const env = { NODE_OPTIONS: '--max-old-space-size=100' };
  expectOneLineFailure(await view(['-'], { input: '{}'.repeat(5_000_000), env }), 'does not fit in memory');
});

test('names --flatten for a nested field, and then sorts by it', async () => {
  const input = '[{"req":{"ms":100}},{"req":{"ms":9}}]';
  expectOneLineFailure(await view(['-', '--sort', 'req.ms'], { input }), 'give --flatten');
  expect((await view(['-', '--sort', 'req.ms', '--flatten'], { input })).stdout).toBe('req.ms=9\nreq.ms=100\n');
});

test('ends quietly when its reader closes the pipe', async () => {
  const { child, exited } = startCommand(['view', '-']);
  child.stdin.end(`a\n${'a rather long line of text\n'.repeat(100_000)}`);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(await exited).toMatchObject({ code: 0, stderr: '' });
});

test('gives a pipe the exact text, and a terminal no control characters', async () => {
  const cell = 'a\u001b[2J\u009b\n\u202eé';
  expect((await view(['-'], { input: JSON.stringify([{ v: cell }]) })).stdout).toBe(`v=${cell}\n`);
  expect(terminalText(cell)).toBe(String.raw`a\u001b[2J\u009b\n\u202e` + 'é');
});
