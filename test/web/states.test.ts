import { expect } from 'vitest';
import { browserTest as test, useBrowser } from '../support/browser.js';
import { button, dialogButton, editCell, idsOf, linesOf, serveRows, soon } from '../support/browser-dashboard.js';
import { serveCommand } from '../support/command.js';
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
  await soon(() => page.locator('.bar').allTextContents()).toEqual(['red3']);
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
  for (const name of ['Add row', 'Import', 'Save as view']) expect(await button(page, name).count()).toBe(0);
  await page.getByRole('gridcell', { name: 'Bo' }).dblclick();
  expect(await page.locator('.editor textarea').isEditable()).toBe(false);

  await button(page, 'Forget token').click();
  await unlock('w-secret');
  await button(page, 'Add row').waitFor();
  await editCell(page, 'b', 1, '10');
  await soon(() => table.row('b')!.columns.score).toBe(10);
  expect([...urls, page.url()].filter((url) => url.includes('secret') || !url.includes('/data/'))).toEqual([]);
});

test('a bad link is explained, and can be mended on the page', async () => {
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
  await soon(() => page.getByRole('status', { name: 'Notice' }).textContent()).toContain('has the id "z"');
});

test('--demo opens on a ticking table that is labelled as generated', async () => {
  const { origin } = await serveCommand(['--demo']);
  const page = await openTab(origin);
  await page.getByText('Generated data').waitFor();
  await page.getByText('100,000 rows').waitFor();
  await soon(() => page.locator('.bar').count()).toBe(10);
  const first = await linesOf(page);
  await soon(() => linesOf(page)).not.toEqual(first);
});
