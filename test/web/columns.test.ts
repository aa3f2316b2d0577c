import { expect } from 'vitest';
import { browserTest as test, useBrowser } from '../support/browser.js';
import {
  button,
  dialogButton,
  header,
  headersOf,
  idsOf,
  linesOf,
  pickFromMenu,
  pointsOf,
  serveRows,
  soon,
} from '../support/browser-dashboard.js';

const openTab = useBrowser();
const values = (page) => page.getByRole('list', { name: 'Values' }).getByRole('listitem').allTextContents();

test("columns start in the table's order, and are moved, resized, pinned and hidden, in the URL", async () => {
  const filler = Object.fromEntries(Array.from({ length: 12 }, (_, n) => [`filler ${n}`, 'some text to take up room']));
  const { origin } = await serveRows({ a: { title: 'Up', gross: 1234567, cast: null, ...filler } });
  const page = await openTab(origin);
  const firstHeaders = async () => (await headersOf(page)).slice(1, 4);
  const box = async (name) => (await header(page, name).boundingBox())!;
  await soon(async () => (await linesOf(page))[0]).toMatch(/^a\|Up\|1,234,567\|\|some/);

  await header(page, 'cast').dragTo(header(page, 'title'));
  await soon(firstHeaders).toEqual(['cast', 'title', 'gross']);
  const { x, y, width } = await box('title');
  await page.mouse.move(x + width - 2, y + 18);
  await page.mouse.down();
  await page.mouse.move(x + width + 58, y + 18, { steps: 2 });
  await page.mouse.up();
  await pickFromMenu(page, 'Menu of title', 'Pin');
  await pickFromMenu(page, 'Menu of cast', 'Hide');

  await page.reload();
  await soon(firstHeaders).toEqual(['title', 'gross', 'filler 0']);
  const pinned = await box('title');
  expect(pinned.width).toBe(width + 60);
  expect(new URL(page.url()).searchParams.has('orderBy')).toBe(false);
  await page.getByRole('grid').evaluate((grid) => (grid.scrollLeft = grid.scrollWidth));
  await soon(() => headersOf(page)).toContain('filler 11');
  expect(await box('title')).toEqual(pinned);

  await pickFromMenu(page, 'Columns', 'Reset');
  expect(new URL(page.url()).search).toBe('?table=default');
});

test("a header's filter takes several values and a range, and its counts are live", async () => {
  const { origin, table } = await serveRows();
  const page = await openTab(origin);
  await button(page, 'Menu of team').click();
  await soon(() => values(page)).toEqual(['blue2', 'red2']);
  await page.getByRole('checkbox', { name: 'red' }).check();
  await soon(() => idsOf(page)).toEqual(['a', 'c']);
  table.addRow('e', { score: 40 });
  table.addRow('f', { score: 5, team: 'red' });
  await soon(() => values(page)).toEqual(['blue2', 'red3', 'No value1']);
  await page.getByRole('checkbox', { name: 'No value' }).check();
  await soon(() => idsOf(page)).toEqual(['a', 'c', 'e', 'f']);
  await page.keyboard.press('Escape');

  await button(page, 'Menu of score').click();
  await page.getByLabel('From').fill('36');
  await page.getByLabel('To', { exact: true }).fill('99');
  await dialogButton(page, 'Apply').click();
  await soon(() => idsOf(page)).toEqual(['a', 'e']);
  await page.keyboard.press('Escape');
  await button(page, 'Menu of team').click();
  await soon(() => values(page)).toEqual(['blue1', 'red1', 'No value1']);
  await page.keyboard.press('Escape');
  await button(page, 'Remove team is red or No value').click();
  await soon(() => idsOf(page)).toEqual(['a', 'd', 'e']);
});

test('text and row ids sort naturally, and search finds ids, accents and typos', async () => {
  const { origin } = await serveRows({
    r10: { name: 'Zoe' },
    r9: { name: 'item10' },
    r100: { name: 'item2' },
    r2: { name: 'Émilie' },
  });
  const page = await openTab(origin);
  await header(page, 'name').click();
  await soon(() => idsOf(page)).toEqual(['r2', 'r100', 'r9', 'r10']);
  await header(page, 'Row id').click();
  await soon(() => linesOf(page)).toEqual(['r2|Émilie', 'r9|item10', 'r10|Zoe', 'r100|item2']);
  await page.getByRole('searchbox').fill('r9');
  await soon(() => idsOf(page)).toEqual(['r9']);
  await page.getByRole('searchbox').fill('emlie');
  await soon(() => idsOf(page)).toEqual(['r2']);

  await page.goto(`${origin}/?search=r10&orderBy=[{"column":"name","compare":"NATURAL"}]`);
  await soon(() => idsOf(page)).toEqual(['r100', 'r10']);
  await button(page, 'Sort by best match').click();
  await soon(() => idsOf(page)).toEqual(['r10', 'r100']);
});

test('numbers get a histogram and times a line, both live, and a range of days includes its last', async () => {
  const { origin, table } = await serveRows({
    a: { size: 0.3, at: '2001-01-31T14:00' },
    b: { size: 0.39, at: '2001-01-31T23:00' },
    c: { size: 3, at: '2001-02-20T09:00' },
  });
  const page = await openTab(`${origin}/?groupBy=size`);
  const filled = async () => (await pointsOf(page)).filter((point) => !point.endsWith(': 0'));
  await soon(filled).toEqual(['0.3 to under 0.4: 2', '3 to under 3.1: 1']);
  await pickFromMenu(page, 'Menu of at', 'Chart');
  await soon(filled).toEqual(['2001-01-31: 2', '2001-02-20: 1']);
  expect(await pointsOf(page)).toHaveLength(21);
  table.addRow('d', { at: '2001-02-01T00:00' });
  await soon(filled).toEqual(['2001-01-31: 2', '2001-02-01: 1', '2001-02-20: 1']);

  await page.locator('.point', { hasText: '2001-02-20' }).press('Enter');
  await soon(() => idsOf(page)).toEqual(['c']);
  await button(page, 'Clear').click();
  await button(page, 'Menu of at').click();
  await page.getByLabel('To', { exact: true }).fill('2001-01-31');
  await dialogButton(page, 'Apply').click();
  await soon(() => idsOf(page)).toEqual(['a', 'b']);
});
