import { readSheet } from 'read-excel-file/node';
import { expect } from 'vitest';
import { browserTest as test, useBrowser } from '../support/browser.js';
import {
  button,
  cellAt,
  choose,
  dialogButton,
  editCell,
  headersOf,
  linesOf,
  pickFromMenu,
  press,
  rowOf,
  serveRows,
  soon,
} from '../support/browser-dashboard.js';
import { run } from '../support/graphql-clients.js';

const openTab = useBrowser();

async function serveShop(orders = {}) {
  const served = await serveRows({});
  const { database, url } = served;
  await run(url, 'mutation ($tables: [TableDefinition!]!) { define(tables: $tables) { version } }', {
    tables: [{ table: 'orders', ...orders }],
  });
  database.table('customers').addRow('7', { name: 'Ada Lovelace' });
  database.table('customers').addRow('8', { name: 'Grace Hopper' });
  database.table('orders').addRow('o1', { customerId: 7, price: 2.5, qty: 4, meta: { tags: ['<b>rush</b>'] } });
  database.table('orders').addRow('o2', { customerId: 7, price: 900, qty: 2 });
  return { ...served, orders: database.table('orders') };
}

test('a computed column is previewed as it is typed, and gets its label, format and colour', async () => {
  const { origin, orders } = await serveShop();
  const page = await openTab(`${origin}/?table=orders&hide=["meta"]`);
  await pickFromMenu(page, 'More', 'Add a column…');
  await page.getByLabel('Name').fill('total');
  await page.getByLabel('Formula').fill('price *');
  await soon(() => page.getByRole('alert').textContent()).toMatch(/^The formula has an error/);
  await page.getByLabel('Formula').fill('price * qty');
  await page.getByLabel('Label').fill('Total due');
  await choose(page, 'Format', '€1,234.50');
  await page.getByLabel('Colour').fill("case when total > 100 then 'bad' else 'purple' end");
  await soon(() => page.locator('.preview td[data-style=bad]').allTextContents()).toEqual(['€1,800.00']);
  await dialogButton(page, 'Add column').click();

  await soon(() => linesOf(page)).toEqual(['o1|7|2.5|4|€10.00', 'o2|7|900.0|2|€1,800.00']);
  expect(await headersOf(page)).toEqual(['Row id', 'customerId', 'price', 'qty', 'Total due']);
  orders.updateRow('o1', { set: { qty: 50 } });
  orders.updateRow('o2', { set: { qty: 0 } });
  await soon(() => page.locator('.body [data-style]').allTextContents()).toEqual(['€125.00']);

  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Excel').click()]);
  expect(download.suggestedFilename()).toBe('orders.xlsx');
  expect((await readSheet(await download.path())).slice(1)).toEqual([
    [7, 2.5, 50, 125],
    [7, 900, 0, 0],
  ]);

  await pickFromMenu(page, 'Menu of Total due', 'Edit column…');
  await dialogButton(page, 'Remove column').click();
  await soon(() => headersOf(page)).toEqual(['Row id', 'customerId', 'price', 'qty']);
});

test('rules are edited on the page, a broken one shows at its cell, and a link has a picker', async () => {
  const { origin, orders } = await serveShop();
  const page = await openTab(`${origin}/?table=orders`);
  const rule = (name) => page.getByRole('group', { name });
  await pickFromMenu(page, 'More', 'Keys, links and checks…');
  for (const noun of ['key', 'link', 'check']) {
    await dialogButton(page, `Add a ${noun}`).click();
    await rule(`${noun} 1`).getByLabel('Name', { exact: true }).fill(`my_${noun}`);
  }
  for (const name of ['key 1', 'link 1'])
    await rule(name).getByLabel('Column', { exact: true }).selectOption({ label: 'customerId' });
  await page.getByLabel('Condition').fill('qty > 0');
  await page.getByLabel('Message').fill('Order at least one.');
  await dialogButton(page, 'Save rules').click();
  await soon(() => page.getByRole('alert').textContent()).toContain('must be unique');
  await dialogButton(page, 'Remove key 1').click();
  await dialogButton(page, 'Save rules').click();

  await editCell(page, 'o1', 2, '-1');
  await soon(() => page.locator('.editor [role=alert]').textContent()).toBe('Order at least one.');
  expect(await page.getByLabel('qty of row o1').inputValue()).toBe('-1');
  await page.keyboard.type('5\n');
  await soon(() => orders.row('o1')!.columns.qty).toBe(5);

  await cellAt(page, 'o2', 0).click();
  await page.keyboard.type('hoper');
  await soon(() => page.getByRole('listbox').getByRole('option').allTextContents()).toEqual(['8 Grace Hopper']);
  await press(page, 'ArrowDown', 'Enter');
  await soon(() => orders.row('o2')!.columns.customerId).toBe(8);
});

test("a row's details have its JSON, its parent, its children and its history, all live", async () => {
  const links = [{ name: 'customer', columns: ['customerId'], parent: 'customers' }];
  const { origin, orders, database } = await serveShop({ links, audit: { into: 'changes' } });
  const page = await openTab(`${origin}/?table=orders`);
  const part = (name) => page.getByRole('region', { name, exact: true });
  await rowOf(page, 'o1').hover();
  await button(page, 'Show details').click();
  await soon(() => page.locator('.json code.string').allTextContents()).toEqual(['"<b>rush</b>"']);

  orders.updateRow('o1', { set: { qty: 5 } });
  database.table('customers').updateRow('7', { set: { name: 'Ada King' } });
  await soon(() => part('History').getByRole('listitem').allTextContents()).toEqual([
    expect.stringMatching(/^Changed.*qty 4 5$/),
    expect.stringMatching(/^Added/),
  ]);
  await part('customer').getByRole('button', { name: '7 Ada King' }).click();
  await soon(() => part('orders').locator('.item strong').allTextContents()).toEqual(['o1', 'o2']);
  orders.updateRow('o1', { set: { customerId: 8 } });
  await soon(() => part('orders').locator('.item strong').allTextContents()).toEqual(['o2']);
  await button(page, 'Show in the grid').click();
  await soon(() => linesOf(page)).toEqual(['o2|7|900|2|']);
});

test("a table's rows are replaced by a file's, and the table is dropped", async () => {
  const { origin, database } = await serveShop();
  const page = await openTab(`${origin}/?table=customers`);
  await pickFromMenu(page, 'More', 'Replace the rows…');
  await page
    .getByLabel('File', { exact: true })
    .setInputFiles({ name: 'new.csv', mimeType: 'text/csv', buffer: Buffer.from('name,age\nMary,3\n') });
  await dialogButton(page, 'Replace rows').click();
  await dialogButton(page, 'Done').click();
  await soon(() => linesOf(page)).toEqual([expect.stringMatching(/\|Mary\|3$/)]);
  await pickFromMenu(page, 'More', 'Drop the table…');
  await dialogButton(page, 'Drop table').click();
  await soon(() => page.title()).toBe('orders · Rowcast');
  expect(database.tables.map(({ name }) => name)).toEqual(['orders']);
});
