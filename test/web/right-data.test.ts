import { expect } from 'vitest';
import { browserTest as test, useBrowser } from '../support/browser.js';
import {
  PLAYERS,
  button,
  cellAt,
  choose,
  dialogButton,
  headersOf,
  idsOf,
  noticeOf,
  pickFromMenu,
  press,
  rowOf,
  serveRows,
  soon,
} from '../support/browser-dashboard.js';
import { CLIPBOARD, cellsOf, copy, paste } from './ranges.js';

const openTab = useBrowser();

test('Back closes a dialog, which would otherwise act on the other table', async () => {
  const { origin, database } = await serveRows();
  database.table('pets').addRow('a', { name: 'Rex' });
  const page = await openTab(`${origin}/?table=default`);
  const askToDelete = () =>
    cellAt(page, 'a', 0)
      .click()
      .then(() => press(page, 'Delete'));
  for (const openDialog of [askToDelete, () => pickFromMenu(page, 'More', 'Drop the table…')]) {
    await choose(page, 'Table', 'pets');
    await soon(() => idsOf(page)).toEqual(['a']);
    await openDialog();
    await dialogButton(page, 'Cancel').waitFor();
    await page.goBack();
    await soon(() => idsOf(page)).toEqual(['a', 'b', 'c', 'd']);
    expect(await page.getByRole('dialog').count()).toBe(0);
  }
});

test('a second change to a selection reaches its rows that are off the screen', async () => {
  const rows = Object.fromEntries(Array.from({ length: 600 }, (_, n) => [`r${n}`, n === 0 ? { n, tag: 'a' } : { n }]));
  const { origin, table } = await serveRows({ ...rows, kept: { tag: 'kept' } });
  const page = await openTab(`${origin}/?where={"column":"n","gte":0}`, CLIPBOARD);
  const tagged = () => Object.values(cellsOf(table)).filter(({ tag }) => tag === 'x').length;
  await cellAt(page, 'r0', 1).click();
  await press(page, 'Control+Shift+End');
  await page.getByText('600 selected').waitFor();
  await paste(page, 'x');
  await soon(tagged).toBe(600);
  await soon(() => cellAt(page, 'r599', 1).textContent()).toBe('x');
  await press(page, 'Backspace');
  await soon(tagged).toBe(0);
});

test('lines that were copied with their groups are not pasted into the wrong rows', async () => {
  const { origin, table } = await serveRows();
  const page = await openTab(`${origin}/?group=["team"]&depth=2`, CLIPBOARD);
  await cellAt(page, 'b', 1).click();
  await cellAt(page, 'c', 1).click({ modifiers: ['Shift'] });
  expect(await copy(page)).toBe('9\n52\n136\n36\n100');
  await press(page, 'Control+v');
  await soon(() => page.getByRole('alert').allTextContents()).toEqual([expect.stringContaining('over a group')]);
  expect(cellsOf(table)).toEqual(PLAYERS);
});

test('rows that were picked one by one are pasted from the top, and text that is pasted back stays text', async () => {
  const { origin, table } = await serveRows({ a: { code: 1 }, b: { code: 2 }, c: { code: '3' } });
  const page = await openTab(origin, CLIPBOARD);
  const position = { x: 20, y: 9 };
  await rowOf(page, 'c').getByRole('rowheader').click({ position });
  await rowOf(page, 'a')
    .getByRole('rowheader')
    .click({ position, modifiers: ['Control'] });
  await paste(page, '7\n3');
  await soon(() => cellsOf(table)).toEqual({ a: { code: 7 }, b: { code: 2 }, c: { code: '3' } });
});

test('a selection does not pass to a column that takes the place of its own', async () => {
  const { origin, database } = await serveRows();
  const page = await openTab(origin);
  await cellAt(page, 'a', 0).click();
  database.define([{ table: 'default', columns: [{ name: 'team' }] }]);
  await soon(() => headersOf(page)).toEqual(['Row id', 'team', 'name', 'score']);
  expect(await page.locator('.cursor').allTextContents()).toEqual([]);
});

test('neither undo nor redo deletes a row that someone else has changed', async () => {
  const { origin, database, table } = await serveRows();
  database.define([{ table: 'default', columns: [{ name: 'name' }, { name: 'team', default: "'none'" }] }]);
  const page = await openTab(origin);
  await button(page, 'Add row').click();
  await page.getByRole('dialog').getByLabel('Row id').fill('e');
  await page.getByRole('dialog').getByLabel('name').fill('Eve');
  await dialogButton(page, 'Add row').click();
  await soon(() => page.locator('.cursor').textContent()).toBe('Eve');
  await press(page, 'Control+z');
  await soon(() => noticeOf(page)).toBe('Undid the new row.');
  await press(page, 'Control+Shift+z');
  await soon(() => noticeOf(page)).toBe('Redid the new row.');
  table.updateRow('e', { set: { score: 5 } });
  await press(page, 'Control+z');
  await soon(() => noticeOf(page)).toBe('Cannot undo the new row. The rows have changed since.');
  expect(table.row('e')!.columns).toEqual({ name: 'Eve', team: 'none', score: 5 });

  await cellAt(page, 'a', 0).click();
  await press(page, 'Delete');
  await dialogButton(page, 'Delete').click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await press(page, 'Control+z');
  await soon(() => noticeOf(page)).toBe('Undid the deletion of 1 row.');
  table.updateRow('a', { set: { score: 37 } });
  await press(page, 'Control+Shift+z');
  await soon(() => noticeOf(page)).toBe('Cannot redo the deletion of 1 row. The rows have changed since.');
  expect(table.row('a')!.columns.score).toBe(37);
});

test('a role that the application gives, with no signed token, is offered no tools for defining', async () => {
  const { origin, database } = await serveRows(PLAYERS, { authorize: () => ({ role: 'member' }) });
  database.define([{ table: 'default', access: [{ role: 'member', read: 'true', write: 'true' }] }]);
  const page = await openTab(origin);
  await button(page, 'Add row').waitFor();
  await button(page, 'More').click();
  await dialogButton(page, 'Import a file…').waitFor();
  expect(await page.getByRole('button', { name: /Add a column|Keys, links|Drop the table/ }).count()).toBe(0);
});
