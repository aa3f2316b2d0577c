import { expect } from 'vitest';
import { Database } from '../../src/index.js';
import { browserTest as test, useBrowser } from '../support/browser.js';
import {
  button,
  choose,
  dialogButton,
  header,
  idsOf,
  linesOf,
  pickFromMenu,
  pointsOf as bars,
  serveRows,
  soon,
  totalsOf as totals,
} from '../support/browser-dashboard.js';
import { connect, subscribe } from '../support/graphql-clients.js';
import { startServer } from '../support/start-server.js';

const openTab = useBrowser();

test('sorting, filters and search are private, and are kept in the URL', async () => {
  const { origin, database } = await serveRows();
  const version = database.version;
  const page = await openTab(origin);

  await header(page, 'score').click();
  await soon(() => idsOf(page)).toEqual(['b', 'a', 'd', 'c']);
  await header(page, 'score').click();
  await soon(() => idsOf(page)).toEqual(['c', 'd', 'a', 'b']);
  await header(page, 'team').click();
  await header(page, 'score').click({ modifiers: ['Shift'] });
  await soon(() => idsOf(page)).toEqual(['b', 'd', 'a', 'c']);

  await button(page, 'Filter').click();
  await choose(page, 'Column', 'score');
  await choose(page, 'Test', '>');
  await page.getByLabel('Value').fill('ten');
  await dialogButton(page, 'Add filter').click();
  await soon(() => page.getByRole('alert').textContent()).toBe('This column holds numbers. Type a number.');
  await page.getByLabel('Value').fill('10');
  await dialogButton(page, 'Add filter').click();
  await soon(() => idsOf(page)).toEqual(['d', 'a', 'c']);
  await page.getByRole('searchbox').fill('RED');
  await soon(() => idsOf(page)).toEqual(['a', 'c']);

  await page.reload();
  await soon(() => idsOf(page)).toEqual(['a', 'c']);
  expect(Object.fromEntries(new URL(page.url()).searchParams)).toEqual({
    table: 'default',
    where: '{"column":"score","gt":10}',
    search: 'RED',
    orderBy: '[{"column":"team","compare":"NATURAL"},{"column":"score"}]',
  });
  await page.goBack();
  await soon(() => idsOf(page)).toEqual(['d', 'a', 'c']);
  await button(page, 'Remove score > 10').click();
  await soon(() => idsOf(page)).toEqual(['b', 'd', 'a', 'c']);
  expect(database.version).toBe(version);
});

test('the count, the totals and the chart follow writes, and a changed cell flashes', async () => {
  const { origin, table } = await serveRows();
  const page = await openTab(origin);
  await pickFromMenu(page, 'Menu of team', 'Chart');
  await soon(() => bars(page)).toEqual(['blue: 2', 'red: 2']);
  await choose(page, 'Show', 'score');
  await soon(() => bars(page)).toEqual(['red: 136', 'blue: 61']);
  await soon(() => totals(page)).toEqual(['Sum', '', '197', '']);
  await page.evaluate(() => {
    const flashed = ((window as any).flashed = [] as unknown[]);
    Element.prototype.animate = new Proxy(Reflect.get(Element.prototype, 'animate'), {
      apply: (animate, cell, args) => (flashed.push(cell.textContent), Reflect.apply(animate, cell, args)),
    });
  });

  table.updateRow('b', { set: { score: 1000 } });
  table.addRow('e', { score: -3 });
  await soon(() => bars(page)).toEqual(['blue: 1,052', 'red: 136', 'No value: -3']);
  await soon(() => totals(page)).toEqual(['Sum', '', '1,185', '']);
  await page.getByText('5 rows').waitFor();
  expect(await page.evaluate(() => (window as any).flashed)).toEqual(['1,000']);

  await choose(page, 'Totals', 'Lowest');
  await soon(() => totals(page)).toEqual(['Lowest', '', '-3', '']);
  await page.locator('.point', { hasText: 'No value' }).press('Enter');
  await soon(() => idsOf(page)).toEqual(['e']);
});

test('the GraphQL that the page shows gives what is on screen', async () => {
  const { origin, url } = await serveRows();
  const page = await openTab(`${origin}/?search=blue&groupBy=team`);
  await soon(() => totals(page)).toContain('61');
  await soon(() => bars(page)).toEqual(['blue: 2']);
  await pickFromMenu(page, 'More', 'Show the GraphQL');
  const firstEvent = async (name) => {
    const shown = page.getByRole('region', { name, exact: true });
    await shown.waitFor();
    const [query, variables] = await shown.locator('pre').allTextContents();
    return subscribe(connect('SSE', url), query, JSON.parse(variables)).event(0);
  };
  expect((await firstEvent('Window')).inserted.map(({ row }) => row.rowId)).toEqual(['b', 'd']);
  expect(await firstEvent('Totals')).toEqual({ column0: { figure: 61 } });
  expect((await firstEvent('Groups')).groups).toEqual([{ key: ['blue'], count: 2 }]);
});

test('a million rows scroll to the very last, row by row as well, with few in the page', async () => {
  const database = new Database();
  database.table().addRows(Array.from({ length: 1_000_000 }, (_, n) => ({ rowId: `r${n}`, columns: { n } })));
  const { origin } = await startServer({ database });
  const page = await openTab(origin);
  const grid = page.getByRole('grid');
  const firstId = async () => (await idsOf(page))[0];
  await soon(firstId).toBe('r0');
  expect(await grid.evaluate((element) => element.scrollHeight)).toBeLessThan(17_000_000);

  await grid.evaluate((element) => (element.scrollTop = element.scrollHeight));
  await soon(async () => (await linesOf(page)).at(-1)).toBe('r999999|999,999');
  const last = (await page.locator('.body .row').last().boundingBox())!;
  const footer = (await page.getByRole('row', { name: 'Totals' }).boundingBox())!;
  expect(last.y + last.height).toBeCloseTo(footer.y, 0);
  expect(await page.getByRole('row').count()).toBeLessThan(25);

  await page.getByLabel('Jump to').fill('r500000');
  await page.keyboard.press('Enter');
  const cursor = async () => (await page.locator('.cursor').allTextContents())[0];
  await soon(cursor).toBe('500,000');
  const top = Number((await firstId()).slice(1));
  await grid.hover();
  for (let turn = 1; turn <= 3; turn++) {
    await page.mouse.wheel(0, 32);
    await soon(firstId).toBe(`r${top + turn}`);
  }
  await page.keyboard.press('ArrowDown');
  await soon(cursor).toBe('500,001');
  await page.keyboard.press('Control+End');
  await soon(cursor).toBe('999,999');
  await page.keyboard.press('Control+Home');
  await soon(cursor).toBe('0');

  await page.goto(`${origin}/?orderBy=[{"column":"n","ascending":false}]`);
  await page.getByPlaceholder('Jump to n').fill('1234.5');
  await page.keyboard.press('Enter');
  await soon(cursor).toBe('1,234');
});

test('of thousands of columns, only those near the screen are fetched and totalled', async () => {
  const columns = Object.fromEntries(Array.from({ length: 3000 }, (_, n) => [`c${String(n).padStart(4, '0')}`, n]));
  const { origin } = await serveRows({ a: columns, b: columns });
  const page = await openTab(origin);
  await soon(() => totals(page)).toContain('2');
  await page.getByRole('gridcell').first().click();
  await page.keyboard.press('End');
  await soon(() => page.locator('.cursor').allTextContents()).toEqual(['2,999']);
  await soon(() => totals(page)).toContain('5,998');
  expect(await page.getByRole('columnheader').count()).toBeLessThan(22);

  await pickFromMenu(page, 'More', 'Show the GraphQL');
  const variablesOf = async (name) =>
    JSON.parse((await page.getByRole('region', { name, exact: true }).locator('pre').last().textContent())!);
  expect((await variablesOf('Window')).only.length).toBeLessThan(70);
  expect(Object.keys(await variablesOf('Totals')).length).toBeLessThan(22);
});

test('names and cells are text, whatever they spell', async () => {
  const markup = '<img src=x onerror=alert(1)>';
  const row = JSON.parse(`{"${markup}": "<b>bold</b>", "__proto__": 7, "a\\") { x": {"k": [1]}, "constructor": null}`);
  const { origin } = await serveRows({ [markup]: row, plain: {} });
  const page = await openTab(`${origin}/?groupBy=${encodeURIComponent(markup)}`);
  await soon(() => linesOf(page)).toEqual([`${markup}|<b>bold</b>|7|{"k":[1]}|`, 'plain||||']);
  await soon(() => totals(page)).toContain('7');
  await soon(() => bars(page)).toEqual(['<b>bold</b>: 1', 'No value: 1']);
  expect(await page.locator('main img, main b').count()).toBe(0);
});

test('it fits every width from a phone up, and follows the dark theme', async () => {
  const { origin } = await serveRows();
  const page = await openTab(`${origin}/?groupBy=team`, { viewport: { width: 360, height: 720 }, colorScheme: 'dark' });
  await soon(() => idsOf(page)).toEqual(['a', 'b', 'c', 'd']);
  for (const width of [360, 600, 621, 680, 760, 761, 921, 1141]) {
    await page.setViewportSize({ width, height: 720 });
    const boxes = await page
      .locator('.toolbar :is(button, input)')
      .evaluateAll((tools) => tools.map((tool) => tool.getBoundingClientRect().toJSON()));
    const overlaps = (a, b) => a !== b && a.top === b.top && a.left <= b.left && b.left < a.right;
    expect(boxes.filter((a) => a.right > width || a.width < 30 || boxes.some((b) => overlaps(a, b)))).toEqual([]);
    expect(new Set(boxes.slice(2).map(({ top }) => top)).size).toBe(1);
    await soon(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  }
  expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe('rgb(18, 20, 27)');
});
