import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { browserTest as test, useBrowser } from '../support/browser.js';
import { serveRows, soon } from '../support/browser-dashboard.js';
import { serveCommand, temporaryDirectory } from '../support/command.js';
import { addRows, run } from '../support/graphql-clients.js';

const WIDE = { viewport: { width: 1500, height: 900 } };
const openTab = useBrowser();

function controlsOf(page) {
  // The editor draws its lines in any order, and with spaces that do not break.
  const result = () =>
    page.locator('.result-window .view-line').evaluateAll((lines) =>
      lines
        .toSorted((a, b) => a.offsetTop - b.offsetTop)
        .map((line) => line.textContent)
        .join('')
        .replace(/\s/g, ''),
    );
  const storedOperation = () =>
    page.evaluate(() => {
      const { tabs, activeTabIndex } = JSON.parse(localStorage.getItem('graphiql:tabState') ?? '{}');
      return tabs?.[activeTabIndex].operationName;
    });
  const play = async (name) => {
    const tab = page.getByRole('tab', { name: new RegExp(`^${name}`) });
    const isOpening = (await tab.getAttribute('aria-selected')) === 'true';
    await tab.click();
    await page.locator('.graphiql-query-editor .view-line', { hasText: name }).first().waitFor();
    // GraphiQL reads a tab's operation a moment after it shows the tab, and until then would run the last one's name.
    if (!isOpening) await soon(storedOperation).toBe(name);
    await page.locator('.graphiql-execute-button').click();
  };

  const titles = async () => (await page.locator('.graphiql-tab-button').allTextContents()).join();
  return { result, play, titles };
}

test("offline, GraphiQL's opening tabs run the core operations and a subscription", async () => {
  const { url, database } = await serveRows({}, { basePath: '/data' });
  const page = await openTab(url, WIDE);
  const { result, play } = controlsOf(page);

  await play('AddRows');
  await soon(result).toContain('"cy":{"version":3}');
  await play('SortBy');
  await soon(result).toMatch(/sortBy.*Bo.*Cy.*Ada/);
  await play('FilterWhere');
  await soon(result).toContain('"count":2');
  await play('GetView');
  await soon(result).toBe('{"data":{"getView":["name=Cyscore=41team=red","name=Adascore=36team=red"]}}');
  await play('ClearFilters');
  await soon(result).toContain('"clearFilters":{"count":3}');
  await play('Tables');
  await soon(result).toContain('{"name":"score","type":"NUMBER"}');

  await play('Watch');
  await soon(result).toContain('"view":{"count":3');
  database.addRow('4', { name: 'Di', score: 99 });
  await soon(result).toContain('"count":4,"rows":[{"line":"name=Discore=99"}');
  expect(database.getView()).toHaveLength(4);
});

test('with a file loaded, it opens on a query and a subscription for it, and no tab changes its table', async () => {
  const file = join(temporaryDirectory(), 'airports.csv');
  writeFileSync(file, 'code\nOSL\nLIM\n');
  const { url } = await serveCommand([file]);
  const page = await openTab(url, WIDE);
  const { result, play } = controlsOf(page);
  await page.locator('.graphiql-query-editor .view-line', { hasText: '"airports"' }).waitFor();
  await page.locator('.graphiql-execute-button').click();
  await soon(result).toMatch(/"count":2.*OSL.*LIM/);
  await play('AddRows');
  await soon(result).toContain('"cy"');
  await play('FilterWhere');
  await soon(result).toContain('"filterWhere"');
  expect(await run(url, '{ getView(table: "airports") }')).toEqual({ getView: ['code=OSL', 'code=LIM'] });

  await play('LiveRows');
  await soon(result).toMatch(/"count":2.*OSL/);
  await addRows(url, [{ rowId: 'new', columns: { code: 'NBO' } }], 'airports');
  await soon(result).toContain('"count":3');
});

test("a later visit opens on a new table, whatever its name, and keeps the user's tabs", async () => {
  const { url, database } = await serveRows({});
  const page = await openTab(url, WIDE);
  const { result, play, titles } = controlsOf(page);
  await play('Tables');
  await soon(result).toContain('"tables":[]');
  database.table('a"$& </script>\\').addRow('1', { code: 'OSL' });
  await page.goto(url);
  await soon(titles).toMatch(/^Rows,LiveRows,AddRows,.*,Tables$/);
  await play('Rows');
  await soon(result).toContain('OSL');
});

test('no tab writes where rows might be replaced, and the page tells no names without the token', async () => {
  const open = await openTab((await serveRows()).url, WIDE);
  await soon(controlsOf(open).titles).toBe('Rows,LiveRows,Tables');

  const { url, database } = await serveRows({}, { token: 'secret' });
  database.table('salaries').addRow('1', {});
  const locked = await openTab(url, WIDE);
  await soon(controlsOf(locked).titles).toBe('Rows,LiveRows,Tables');
  expect((await locked.content()).includes('salaries')).toBe(false);
});
