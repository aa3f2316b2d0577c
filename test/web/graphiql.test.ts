import { expect } from 'vitest';
import { browserTest as test, useBrowser } from '../support/browser.js';
import { serveRows, soon } from '../support/browser-dashboard.js';

const openTab = useBrowser();

test("offline, GraphiQL's opening tabs run the core operations and a subscription", async () => {
  const { url, database } = await serveRows({}, { basePath: '/data' });
  const page = await openTab(url, { viewport: { width: 1500, height: 900 } });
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
    await page.getByRole('tab', { name }).click();
    await page.locator('.graphiql-query-editor .view-line', { hasText: name }).first().waitFor();
    // GraphiQL reads a tab's operation a moment after it shows the tab, and until then would run the last one's name.
    if (name !== 'AddRows') await soon(storedOperation).toBe(name);
    await page.locator('.graphiql-execute-button').click();
  };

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
