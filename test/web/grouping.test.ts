import { expect } from 'vitest';
import { browserTest as test, useBrowser } from '../support/browser.js';
import {
  button,
  choose,
  editCell,
  headersOf,
  linesOf,
  pickFromMenu,
  serveRows,
  soon,
  totalsOf,
} from '../support/browser-dashboard.js';

const openTab = useBrowser();
const SALES = {
  a: { region: 'North', year: 2001, amount: 1000 },
  b: { region: 'North', year: 2002, amount: 200 },
  c: { region: 'South', year: 2002, amount: 30 },
  d: { year: 2002, amount: 4 },
};

test('groups have live subtotals, open down to rows that can be edited, and pivot', async () => {
  const { origin, table } = await serveRows(SALES);
  const page = await openTab(`${origin}/?hide=["year"]`);
  await pickFromMenu(page, 'Menu of region', 'Group by this');
  await soon(() => linesOf(page)).toEqual(['North2||1,200', 'South1||30', 'No value1||4']);
  await page.getByRole('rowheader', { name: 'North' }).click();
  await editCell(page, 'b', 1, '500');
  await soon(() => linesOf(page)).toEqual([
    'North2||1,500',
    'a|North|1,000',
    'b|North|500',
    'South1||30',
    'No value1||4',
  ]);

  await button(page, 'Group').click();
  await choose(page, 'Pivot on', 'year');
  await soon(() => linesOf(page)).toEqual(['North2|2|1|1', 'South1|1||1', 'No value1|1||1']);
  await choose(page, 'Show', 'amount');
  table.addRow('e', { region: 'South', year: 2000, amount: 7 });
  await soon(() => headersOf(page)).toEqual(['region', 'All', '2000', '2001', '2002']);
  await soon(() => linesOf(page)).toEqual(['North2|1,500||1,000|500', 'South2|37|7||30', 'No value1|4|||4']);
  await soon(() => totalsOf(page)).toEqual(['Sum', '1,541', '7', '1,000', '534']);
  await choose(page, 'As', 'Average');
  await soon(() => totalsOf(page)).toEqual(['Average', '308.20', '7', '1,000', '178']);
});

test.each([
  ['without a token', undefined],
  ['with a token', 'secret'],
])('the report has the rows and groups that are on screen, %s', async (_, token) => {
  const { origin } = await serveRows(SALES, { token });
  const page = await openTab(`${origin}/?group=["region"]&where={"column":"amount","gt":100}`);
  if (token) {
    await page.getByLabel('Token').fill(token);
    await button(page, 'Unlock').click();
  }
  await soon(() => linesOf(page)).toHaveLength(1);
  const [report] = await Promise.all([page.waitForEvent('popup'), button(page, 'Report').click()]);
  await soon(() => report.locator('table').textContent()).toContain('1,200');
  expect(await report.locator('table').textContent()).not.toContain('South');
  await soon(() => report.locator('table').evaluate((table) => getComputedStyle(table).borderSpacing)).toBe('0px');
});
