import { expect, test } from 'vitest';
import { RoleRights } from '../../src/service/rights.js';
import { browserTest, useBrowser } from '../support/browser.js';
import { SALES, salesServer } from './sales.js';

const openTab = useBrowser();

const withoutTags = (html) => html.replaceAll(/<[^>]*>/g, '');
const itemsOf = (html, tag) =>
  [...html.matchAll(new RegExp(`<${tag}\\b[^>]*>(.*?)</${tag}>`, 'gs'))].map(([, inner]) => inner);
const linesOf = (html) => itemsOf(html, 'tr').map((line) => itemsOf(line, 't[hd]').map(withoutTags).join(' | '));
const factsOf = (html) => itemsOf(html, 'dd').slice(0, -1);

const DEFINITION = {
  columns: [
    { name: 'region', label: 'Region' },
    { name: 'item', label: 'Item' },
    {
      name: 'price',
      label: 'Price',
      format: { style: 'currency', currency: 'EUR' },
      style: "case when price > 100 then 'bad' end",
    },
  ],
  rowStyle: "case when qty = 1 then 'muted' when qty = 3 then 'heading' end",
};

test('has a heading and subtotals for each group, and a grand total, with labels and formats', async () => {
  const { textOf } = await salesServer(SALES, DEFINITION);
  const html = await textOf('report', {
    by: ['region', 'city'],
    where: { column: 'qty', lt: 5 },
    orderBy: [{ column: 'price', ascending: false }],
  });
  expect(itemsOf(html, 'h1')).toEqual(['sales']);
  expect(factsOf(html)).toEqual(['qty is below 5', 'Region, then city', 'Price (descending)']);
  expect(linesOf(html)).toEqual([
    'Item | Price | qty | year',
    'Region: East',
    'city: Troy',
    'bolt | €1,200.00 | 2 | 2021',
    'Total for Troy (1 row) | €1,200.00 | 2 | ',
    'Total for East (1 row) | €1,200.00 | 2 | ',
    'Region: West',
    'city: Reno',
    'café mug | €0.25 | 3 | 2021',
    'nut | €0.10 | 1 | 2020',
    'Total for Reno (2 rows) | €0.35 | 4 | ',
    'city: (no value)',
    'nut | €5.00 | 4 | 2022',
    'Total for (no value) (1 row) | €5.00 | 4 | ',
    'Total for West (3 rows) | €5.35 | 8 | ',
    'Grand total (4 rows) | €1,205.35 | 10 | ',
  ]);
});

test('with no rows shown, each of the deepest groups takes one line', async () => {
  const { textOf } = await salesServer();
  expect(linesOf(await textOf('report', { by: ['region', 'city'], depth: 1 }))).toEqual([
    'region | qty | price',
    'East (1 row) | 2 | 1,200.00',
    'West (3 rows) | 8 | 5.35',
    '(no value) (1 row) | 5 | 0.00',
    'Grand total (5 rows) | 15 | 1,205.35',
  ]);
});

test('shows times in UTC, rounds what a division leaves, and shows a cell that does not fit as its text', async () => {
  const rows = [
    { at: '2024-01-31T23:30:00-02:00', x: 1 / 3, any: [1] },
    { at: 0, x: 1e-9, any: true },
    { at: 'soon', x: 2 },
  ];
  const { textOf } = await salesServer(rows, { columns: [{ name: 'at', format: { dateStyle: 'medium' } }] });
  expect(linesOf(await textOf('report', { column: ['at', 'x', 'any'] })).slice(1)).toEqual([
    'Feb 1, 2024 | 0.3333 | [1]',
    'Jan 1, 1970 | 1e-9 | true',
    'soon | 2.0000 | ',
    'Grand total (3 rows) | 2.3333 | ',
  ]);
});

test('rounds the numbers and totals of a column that also has text', async () => {
  const { textOf } = await salesServer([{ x: 0.1 }, { x: 0.2 }, { x: 'n/a' }, { x: 2012 }, { x: -2012 }], {});
  expect(linesOf(await textOf('report', { total: ['x'] })).slice(1)).toEqual([
    ' | 0.1',
    ' | 0.2',
    ' | n/a',
    ' | 2012',
    ' | -2012',
    'Grand total (5 rows) | 0.3',
  ]);
});

test('a table that does not exist has an empty report, unless it must exist', async () => {
  const { origin } = await salesServer();
  expect(linesOf(await (await fetch(`${origin}/tables/none/report?by=a`)).text())).toEqual([
    'a',
    'Grand total (0 rows)',
  ]);
  expect((await fetch(`${origin}/tables/none/report?mustExist`)).status).toBe(404);
});

test.each([
  [
    { where: { column: 'qty', gte: 1, lte: 4, ne: null } },
    ['qty is not null', 'and qty is at least 1', 'and qty is at most 4'],
  ],
  [{ where: { column: 'item', startsWith: 'N', ignoreCase: true } }, ['Item starts with “N” (ignoring case)']],
  [
    {
      where: {
        or: [
          { column: 'city', hasValue: false },
          { column: 'qty', in: [1, '2'], search: 'nut' },
        ],
      },
    },
    ['city has no value or (qty is one of 1, “2” and the row has the words “nut”)'],
  ],
  [{ where: { not: { expression: 'qty > 2' }, or: [] } }, ['not (qty &gt; 2)', 'and no row']],
  [{ match: { text: 'Cafe', columns: ['item'] } }, ['Item matches “Cafe”', 'best match']],
  [{ computed: [{ name: 'x', expression: 'qty + 1' }] }, ['x = qty + 1']],
])('says %j in words', async (parameters, words) => {
  const { textOf } = await salesServer(SALES, DEFINITION);
  expect(factsOf(await textOf('report', parameters))).toEqual(words);
});

test('a role sees only its own rows and columns, and no filter that names a hidden one', async () => {
  const access = [{ role: 'staff', read: "region = claim('sub')", hide: ['price'] }];
  const authorize = () => new RoleRights(engine, 'staff', { sub: 'East' });
  const { textOf, origin, engine, parts } = await salesServer(SALES, { ...DEFINITION, access }, { authorize });
  engine.apply(parts.service.commands.setOrder({ table: 'sales', view: 'default' }, [{ column: 'price' }]));
  engine.apply(
    parts.service.commands.setFilter({ table: 'sales', view: 'default' }, 'f', { not: { column: 'price', eq: 7 } }),
  );
  const html = await textOf('report', { by: ['region'] });
  expect(linesOf(html).slice(2)).toEqual([
    'bolt | Troy | 2 | 2021',
    'Total for East (1 row) | 2 | ',
    'Grand total (1 row) | 2 | ',
  ]);
  expect(html).not.toMatch(/price|West|1,?200/i);
  expect(await textOf('report', { by: ['price'] })).toContain('has no column');
  expect((await fetch(`${origin}/tables/other/report`)).status).toBe(403);
});

browserTest('cells, labels, filters and titles stay text, under a policy that allows only its own styles', async () => {
  const markup = '</td></title><img src=x><script>document.title="ran"</script>&amp;"';
  const definition = { columns: [{ name: 'a', label: markup, style: 'a' }, { name: markup }], rowStyle: 'a' };
  const { urlOf } = await salesServer([{ a: markup, [markup]: markup }], definition);
  const url = urlOf('report', { title: markup, by: [markup], where: { column: 'a', eq: markup } });
  expect((await fetch(url, { method: 'HEAD' })).headers.get('content-security-policy')).toMatch(
    /^default-src 'none'; style-src 'sha256-[\w+/=]+'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'$/,
  );
  const page = await openTab(url);
  expect(await page.title()).toBe(markup);
  expect(await page.locator('img, script').count()).toBe(0);
  expect(await page.locator('h1, thead th, bdi, td').allTextContents()).toEqual(Array(5).fill(markup));
});

browserTest('known styles are shown, others are not, and a long report prints on several pages', async () => {
  const { urlOf } = await salesServer(Array.from({ length: 30 }, () => SALES).flat(), DEFINITION);
  const page = await openTab(urlOf('report', { by: ['region'] }));
  const colourOf = (text) =>
    page
      .getByText(text, { exact: true })
      .first()
      .evaluate((cell) => (globalThis as any).getComputedStyle(cell).color);
  expect(await Promise.all(['€1,200.00', '€0.10', '€0.25'].map(colourOf))).toEqual([
    'rgb(187, 37, 48)',
    'rgb(107, 114, 128)',
    'rgb(27, 31, 39)',
  ]);
  expect(await page.locator('.heading').count()).toBe(3);
  expect((await page.pdf()).toString('latin1').match(/\/Type \/Page\b/g)!.length).toBeGreaterThan(2);
});

test('a total names the column of a key that is a number', async () => {
  const { textOf } = await salesServer();
  expect(linesOf(await textOf('report', { by: ['year'], column: ['qty'] }))).toContain(
    'Total for year 2021 (2 rows) | 5',
  );
});

browserTest('a report of many columns, and one of long words, fit the width of the paper', async () => {
  const many = Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`Column${at}`, 123_456.5]));
  const { urlOf } = await salesServer([{ ...many, link: 'x'.repeat(400) }]);
  for (const column of [[], ['link', 'Column0']]) {
    const page = await openTab(urlOf('report', { column }));
    await page.emulateMedia({ media: 'print' });
    expect((await page.locator('table').boundingBox())!.width).toBeLessThanOrEqual(page.viewportSize()!.width);
  }
});
