import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { browserTest as test, useBrowser } from '../support/browser.js';
import {
  button,
  choose,
  dialogButton,
  dropFile,
  editCell,
  idsOf,
  linesOf,
  pickFromMenu,
  press,
  rowOf,
  serveRows,
  soon,
  typeInCell,
} from '../support/browser-dashboard.js';

const openTab = useBrowser();

test('two tabs see each other add, edit and delete rows', async () => {
  const { origin, table } = await serveRows({});
  const [one, two] = [await openTab(origin), await openTab(origin)];
  await two.getByText('No rows in “default” yet').waitFor();

  await button(one, 'Add the first row').click();
  await one.getByRole('dialog').getByLabel('Row id').fill('x');
  await one.getByLabel('New column').fill('__proto__');
  await one.getByLabel('New value').fill('12');
  await dialogButton(one, 'Add row').click();
  await soon(() => linesOf(two)).toEqual(['x|12']);

  await editCell(two, 'x', 0, '13.5');
  await soon(() => linesOf(one)).toEqual(['x|13.5']);
  expect(Object.entries(table.row('x')!.columns)).toEqual([['__proto__', 13.5]]);

  await button(one, 'Add row').click();
  await one.getByRole('dialog').getByLabel('Row id').fill('x');
  await dialogButton(one, 'Add row').click();
  await one.getByText(/^Row "x" of table .* exists. Give another id./).waitFor();
  await dialogButton(one, 'Cancel').click();

  await rowOf(one, 'x').getByRole('gridcell').click();
  await button(one, 'Delete 1 row').click();
  await dialogButton(one, 'Delete').click();
  await two.getByText('No rows in “default” yet').waitFor();
  expect(table.count).toBe(0);
});

test('a conflict is shown, and overwrites only the value that it showed', async () => {
  const { origin, table } = await serveRows();
  const page = await openTab(origin);
  const shown = () => page.locator('dialog dd').allTextContents();
  const score = () => table.row('a')!.columns.score;

  await typeInCell(page, 'a', 1, '40');
  table.updateRow('a', { set: { score: '36' } });
  await page.keyboard.press('Enter');
  await soon(shown).toEqual(['score of row a', '36', '"36"', '40']);
  table.updateRow('a', { set: { score: 38 } });
  await dialogButton(page, 'Replace with mine').click();
  await soon(shown).toEqual(['score of row a', '"36"', '38', '40']);
  expect(score()).toBe(38);
  await dialogButton(page, 'Replace with mine').click();
  await soon(score).toBe(40);

  await typeInCell(page, 'b', 0, 'Bob');
  table.updateRow('b', { set: { team: 'green' } });
  await page.keyboard.press('Enter');
  await soon(() => table.row('b')!.columns).toEqual({ name: 'Bob', score: 9, team: 'green' });

  await typeInCell(page, 'c', 0, 'Cyd');
  table.deleteRow('c');
  await soon(() => idsOf(page)).toEqual(['a', 'b', 'd']);
  await page.keyboard.press('Enter');
  await page.getByText('The row was deleted.').waitFor();
  expect(await shown()).toContain('"Cyd"');
  expect(table.row('c')).toBeNull();
});

test('the keyboard alone sorts, edits and deletes', async () => {
  const { origin, table } = await serveRows();
  const page = await openTab(origin);
  await soon(() => idsOf(page)).toHaveLength(4);
  await button(page, 'More').focus();
  await press(page, 'Tab', 'ArrowRight', 'ArrowUp', 'Enter');
  await soon(() => idsOf(page)).toEqual(['b', 'a', 'd', 'c']);

  await press(page, 'ArrowDown', 'Enter', 'x', 'Enter');
  await soon(() => page.getByRole('alert').textContent()).toContain('This column holds numbers');
  await press(page, 'Escape', 'Enter', '7', '0', 'Enter');
  await soon(() => linesOf(page)).toEqual(['a|Ada|36|red', 'd|Di|52|blue', 'b|Bo|70|blue', 'c|Cy|100|red']);

  // Saving moved the cursor down, to the row that was next then.
  await press(page, 'Delete', 'Tab', 'Enter');
  await soon(() => table.row('a')).toBeNull();
  await soon(() => page.locator('.cursor').allTextContents()).toEqual(['52']);
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await press(page, 'ArrowLeft', 'F2', 'Delete', 'Enter');
  await soon(() => table.row('d')!.columns).toEqual({ score: 52, team: 'blue' });
  await press(page, '/', 'C', 'y');
  await soon(() => idsOf(page)).toEqual(['c']);
});

test('"save as view" shares what is on screen, and the view can be replaced and deleted', async () => {
  const { origin, table } = await serveRows();
  table.view('reds').filterWhere('name', 'nobody');
  const page = await openTab(`${origin}/?search=red&orderBy=[{"column":"score","ascending":false}]`);
  await button(page, 'Save as view').click();
  await page.getByRole('textbox', { name: 'Name' }).fill('reds');
  // What changes on the page while the save is under way must outlast it.
  await page.route('**/graphql', async (route) => {
    if (route.request().postData()!.includes('SetOrder')) {
      await page.evaluate(() => history.replaceState(null, '', `${location.search}&total=MAX`));
    }
    await route.continue();
  });
  await dialogButton(page, 'Replace view').click();
  await soon(() => new URL(page.url()).search).toBe('?table=default&view=reds&total=MAX');
  await page.unrouteAll({ behavior: 'wait' });
  expect(table.view('reds').getView()).toEqual(['name=Cy score=100 team=red', 'name=Ada score=36 team=red']);
  expect(table.view().count).toBe(4);

  await soon(() => page.locator('.chip.shared').allTextContents()).toEqual(['search "red"', 'score']);
  table.view('reds').sortBy('name');
  await soon(() => idsOf(page)).toEqual(['a', 'c']);
  await choose(page, 'View', 'default');
  await soon(() => idsOf(page)).toHaveLength(4);
  await choose(page, 'View', 'reds');
  await button(page, 'Delete view').click();
  await dialogButton(page, 'Delete').click();
  await soon(() => table.views).toEqual([]);
});

test('a dropped file is imported with its notes, and the view is exported', async () => {
  const { origin, database } = await serveRows({});
  const page = await openTab(origin);
  await button(page, 'Import a file').waitFor();
  await dropFile(page, 'towns & cities.csv', 'zip,town,size,size\n01234,Ely,20,1\n99999,Ayr,46,2\n55555,Rye,4,3\n');
  await page.getByLabel('Id column').fill('nope');
  await dialogButton(page, 'Import').click();
  await soon(() => page.getByRole('alert').textContent()).toContain('"nope"');
  expect(database.tables).toEqual([]);

  await page.getByLabel('Id column').fill('zip');
  await page.getByLabel('Options').fill('type=size=text  delimiter=%2C');
  await dialogButton(page, 'Import').click();
  await page.getByText('Imported 3 rows').waitFor();
  expect(await page.getByRole('list', { name: 'Notes' }).textContent()).toContain('size');
  await dialogButton(page, 'Done').click();
  await soon(() => idsOf(page)).toEqual(['01234', '99999', '55555']);

  await page.getByRole('columnheader', { name: 'town', exact: true }).click();
  await page.getByRole('searchbox').fill('rye');
  await soon(() => idsOf(page)).toEqual(['55555']);
  await pickFromMenu(page, 'More', 'Export as…');
  await choose(page, 'Format', 'JSON');
  const [download] = await Promise.all([page.waitForEvent('download'), dialogButton(page, 'Download').click()]);
  expect(download.suggestedFilename()).toBe('towns & cities.json');
  expect(JSON.parse(readFileSync(await download.path(), 'utf8'))).toEqual([
    { zip: '55555', town: 'Rye', size: '4', size_2: 3 },
  ]);
});
