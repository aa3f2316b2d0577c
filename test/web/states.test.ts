import { expect } from 'vitest';
import { browserTest as test, useBrowser } from '../support/browser.js';
import {
  button,
  choose,
  header,
  pickFromMenu,
  dialogButton,
  editCell,
  idsOf,
  linesOf,
  noticeOf,
  pointsOf,
  serveRows,
  soon,
} from '../support/browser-dashboard.js';
import { serveCommand } from '../support/command.js';
import { startNotes } from '../support/notes-server.js';
import { sign } from '../support/signed-tokens.js';
import { startServer } from '../support/start-server.js';

const openTab = useBrowser();
const connection = (page) => page.getByRole('status', { name: 'Connection' }).textContent();

test('the page outlasts a restart, and so does an edit made meanwhile', async () => {
  const { origin, server, database, table } = await serveRows();
  const page = await openTab(`${origin}/?search=red&groupBy=team`);
  await soon(() => idsOf(page)).toEqual(['a', 'c']);

  await server.close();
  await soon(() => connection(page)).toBe('Reconnecting');
  expect(await page.getByRole('alert').textContent()).toContain('may be out of date');
  await editCell(page, 'a', 0, 'Ada L.');
  await page.getByText('The server did not answer.').waitFor();

  table.addRow('e', { name: 'Ed', score: 1, team: 'red' });
  await startServer({ database }, { port: Number(new URL(origin).port) });
  await soon(() => connection(page)).toBe('Live');
  await dialogButton(page, 'Try again').click();
  await soon(() => linesOf(page)).toEqual(['a|Ada L.|36|red', 'c|Cy|100|red', 'e|Ed|1|red']);
  await soon(() => pointsOf(page)).toEqual(['red: 3']);
  await soon(() => page.getByRole('alert').count()).toBe(0);
});

test('under a base path, a token is asked for, and a read token gives a read-only page', async () => {
  const { origin, table } = await serveRows(undefined, { basePath: '/data', token: 'w-secret', readToken: 'r-secret' });
  const page = await openTab(`${origin}/data?search=blue`);
  const urls: string[] = [];
  page.on('request', (request) => urls.push(request.url())).on('websocket', (socket) => urls.push(socket.url()));
  const unlock = async (token) => {
    await page.getByLabel('Token').fill(token);
    await button(page, 'Unlock').click();
  };

  await unlock('wrong');
  await page.getByText('The server did not accept that token.').waitFor();
  await unlock('r-secret');
  await page.getByText('Read-only').waitFor();
  await page.reload();
  await soon(() => idsOf(page)).toEqual(['b', 'd']);
  for (const name of ['Add row', 'Save as view']) expect(await button(page, name).count()).toBe(0);
  await page.getByRole('gridcell', { name: 'Bo' }).dblclick();
  expect(await page.locator('.editor textarea').isEditable()).toBe(false);

  await button(page, 'Forget token').click();
  await unlock('w-secret');
  await button(page, 'Add row').waitFor();
  await editCell(page, 'b', 1, '10');
  await soon(() => table.row('b')!.columns.score).toBe(10);
  expect([...urls, page.url()].filter((url) => url.includes('secret') || !url.includes('/data/'))).toEqual([]);
});

test("a role's token shows its own rows and columns, which it can search, group and edit, but not define", async () => {
  const { origin, write } = await startNotes();
  const page = await openTab(origin);
  await page.getByLabel('Token').fill(await sign({ sub: 'ann' }));
  await button(page, 'Unlock').click();
  await soon(() => linesOf(page)).toEqual(['a|ann|tea']);
  await editCell(page, 'a', 0, 'bo');
  await page.locator('.editor [role=alert]').waitFor();
  await page.keyboard.press('Escape');
  await editCell(page, 'a', 1, 'green tea');
  await button(page, 'Add row').click();
  await page.getByRole('dialog').getByLabel('text').fill('more tea');
  await dialogButton(page, 'Add row').click();
  await write({ rowId: 'c', columns: { owner: 'bo', text: 'tea too' } });
  await soon(() => linesOf(page)).toEqual(['a|ann|green tea', expect.stringMatching(/\|ann\|more tea$/)]);

  await page.getByRole('searchbox').fill('tea');
  await pickFromMenu(page, 'Menu of owner', 'Group by this');
  await soon(() => linesOf(page)).toEqual(['ann2||']);
  await button(page, 'Clear').waitFor();
  expect(await button(page, 'Save as view').count()).toBe(0);
  await button(page, 'More').click();
  await soon(() => page.locator('.item').allInnerTexts()).toEqual([
    'Import a file…',
    'Export as…',
    'Show the GraphQL',
    'Replace the rows…',
  ]);
});

test('a bad link is explained, and can be fixed on the page', async () => {
  const { origin } = await serveRows();
  const page = await openTab(`${origin}/?table=default&orderBy=score&where={"column":"score"}`);
  await soon(() => page.getByRole('alert').allTextContents()).toEqual([
    expect.stringContaining('"orderBy" is ignored'),
    expect.stringContaining('where.column has no test'),
  ]);
  await button(page, 'Clear').click();
  await soon(() => idsOf(page)).toHaveLength(4);

  await page.getByRole('searchbox').fill('nobody');
  await button(page, 'Clear my filters').click();
  await soon(() => idsOf(page)).toHaveLength(4);
  await page.getByLabel('Jump to').fill('z');
  await page.keyboard.press('Enter');
  await soon(() => noticeOf(page)).toContain('has the id "z"');

  await page.goto(`${origin}/?orderBy=[{"column":"score"}]`);
  await page.getByPlaceholder('Jump to score').fill('Ada');
  await page.keyboard.press('Enter');
  await soon(() => noticeOf(page)).toBe(
    'The rows are sorted by score, so type a number. To find text, use the search box.',
  );
});

test("no rows are shown for a link's filter that cannot be read, with or without a table's name", async () => {
  const { origin } = await serveRows();
  const page = await openTab(origin);
  for (const search of ['?table=default&where=[]', '?where={column:score}']) {
    await page.goto(`${origin}/${search}`);
    await page.getByRole('combobox', { name: 'Table' }).waitFor();
    expect(await page.getByRole('alert').textContent()).toContain("This link's filter cannot be read");
    expect([await idsOf(page), page.url()]).toEqual([[], expect.stringContaining('where=')]);
  }
  await button(page, 'Show the rows without it').click();
  await soon(() => idsOf(page)).toHaveLength(4);
});

test('--demo opens on a ticking table that is labelled as generated', async () => {
  const { origin } = await serveCommand(['--demo']);
  const page = await openTab(origin);
  await page.getByText('Generated data').waitFor();
  await page.getByText('100,000 rows').waitFor();
  await soon(() => page.locator('.point').count()).toBe(10);
  const first = await linesOf(page);
  await soon(() => linesOf(page)).not.toEqual(first);
  await choose(page, 'Table', 'generated-companies');
  await header(page, 'trades').waitFor();
  expect(await page.getByText('Generated data').count()).toBe(1);
});
