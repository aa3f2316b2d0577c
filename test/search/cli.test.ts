import { expect, test } from 'vitest';
import { runCommand } from '../support/command.js';

const view = (...flags) =>
  runCommand(['view', '-', ...flags], { input: 'x\nZoe\nÖrjan\nitem10\nitem2\n', env: { LC_ALL: 'sv_SE.UTF-8' } });

test.each([
  [['--compare', 'natural'], 'item2 item10 Örjan Zoe'],
  [['--locale', 'sv', '--desc'], 'Örjan Zoe item10 item2'],
  [['--compare', 'IGNORE_CASE'], 'item10 item2 Zoe Örjan'],
])('view %j sorts so, whatever the machine’s locale', async (flags, names) => {
  const { stdout } = await view('--sort', 'x', ...flags);
  expect(stdout.replaceAll('x=', '').trim().split('\n')).toEqual(names.split(' '));
});

test.each([
  [['--compare', 'natural'], '--compare needs a column'],
  [['--sort', 'x', '--compare', 'human'], 'one of auto, number, text, ignore-case, natural'],
  [['--sort', 'x', '--locale', 'xx'], '--locale is "xx", which is not a known locale'],
  [['--sort', 'x', '--compare', 'text', '--locale', 'sv'], '--locale applies only to --compare natural'],
])('view %j is refused', async (flags, message) => {
  expect(await view(...flags)).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining(message) });
});
