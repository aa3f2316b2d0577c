import { expect } from 'vitest';
import { browserTest as test, useBrowser } from '../support/browser.js';
import {
  PLAYERS,
  cellAt,
  dialogButton,
  editCell,
  idsOf,
  linesOf,
  noticeOf,
  press,
  rowOf,
  serveRows,
  soon,
} from '../support/browser-dashboard.js';
import { CLIPBOARD, cellsOf, copy, paste } from './ranges.js';

const openTab = useBrowser();

test('the selection follows its rows as they move, and their deletion can be undone', async () => {
  const { origin, table } = await serveRows();
  const page = await openTab(`${origin}/?orderBy=[{"column":"score"}]`);
  await cellAt(page, 'b', 0).click();
  await press(page, 'Shift+ArrowDown');
  table.updateRow('b', { set: { score: 1000 } });
  await soon(() => idsOf(page)).toEqual(['a', 'd', 'c', 'b']);
  expect(await page.locator('.cursor').textContent()).toBe('Bo');
  expect(await page.locator('[aria-selected=true]').allTextContents()).toEqual(['Ada', 'Bo']);

  const before = cellsOf(table);
  await press(page, 'Delete');
  await page.getByText('“b”, “a”.').waitFor();
  await dialogButton(page, 'Delete').click();
  await soon(() => idsOf(page)).toEqual(['d', 'c']);
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await press(page, 'Control+z');
  await soon(() => cellsOf(table)).toEqual(before);

  await rowOf(page, 'a')
    .getByRole('rowheader')
    .click({ position: { x: 20, y: 9 } });
  await rowOf(page, 'c')
    .getByRole('rowheader')
    .click({ position: { x: 20, y: 9 }, modifiers: ['Control'] });
  await press(page, 'Delete');
  await page.getByText('“a”, “c”.').waitFor();
});

test("Ctrl+Z takes back the edit and not the search, and never someone else's change", async () => {
  const { origin, table } = await serveRows({ ...PLAYERS, e: { team: 'red', paid: false } });
  const page = await openTab(origin);
  await page.getByRole('searchbox').pressSequentially('red');
  await soon(() => idsOf(page)).toEqual(['a', 'c', 'e']);
  await cellAt(page, 'a', 3).click();
  await page.keyboard.type('True\n');
  await soon(() => table.row('a')!.columns.paid).toBe(true);

  await press(page, 'Control+z');
  await soon(() => table.row('a')!.columns).toEqual(PLAYERS.a);
  await press(page, 'Control+Shift+z');
  await soon(() => table.row('a')!.columns.paid).toBe(true);
  await editCell(page, 'c', 1, '7');
  await soon(() => table.row('c')!.columns.score).toBe(7);
  table.updateRow('c', { set: { score: 8 } });
  await press(page, 'Control+z');
  await soon(() => noticeOf(page)).toBe('Cannot undo the edit. The rows have changed since.');
  expect(table.row('c')!.columns.score).toBe(8);

  // With nothing left to undo in the editor, the browser would go on to the search box.
  await press(page, 'Enter', 'Control+z', 'Control+z', 'Control+z');
  expect(await page.getByRole('searchbox').inputValue()).toBe('red');
});

test('a range is copied as text, and a paste is all or nothing', async () => {
  const { origin, table } = await serveRows({ ...PLAYERS, a: { ...PLAYERS.a, name: '=1+1' } });
  const page = await openTab(origin, CLIPBOARD);
  const before = cellsOf(table);
  await cellAt(page, 'a', 0).hover();
  await page.mouse.down();
  await cellAt(page, 'b', 1).hover();
  await page.mouse.up();
  expect(await copy(page)).toBe("'=1+1\t36\nBo\t9");

  await cellAt(page, 'd', 0).click();
  await press(page, 'Control+v');
  await soon(() => noticeOf(page)).toBe('Changed 2 cells and added 1 row.');
  expect(Object.values(cellsOf(table)).slice(3)).toEqual([
    { name: '=1+1', score: 36, team: 'blue' },
    { name: 'Bo', score: 9 },
  ]);
  await press(page, 'Control+z');
  await soon(() => cellsOf(table)).toEqual(before);

  await cellAt(page, 'a', 1).click();
  await paste(page, '1\r\nmany\r\n');
  await soon(() => page.getByRole('alert').textContent()).toContain('“many” does not fit “score”');
  expect(cellsOf(table)).toEqual(before);

  await cellAt(page, 'c', 1).click({ modifiers: ['Shift'] });
  await paste(page, '1,000');
  await soon(() => linesOf(page)).toEqual(['a|=1+1|1,000|red', 'b|Bo|1,000|blue', 'c|Cy|1,000|red', 'd|Di|52|blue']);
  await press(page, 'Backspace');
  await soon(() => table.row('b')!.columns).toEqual({ name: 'Bo', team: 'blue' });
});

test('a selection reaches rows that were never on screen', async () => {
  const { origin, table } = await serveRows(
    Object.fromEntries(Array.from({ length: 1200 }, (_, n) => [`r${n}`, { n }])),
  );
  const page = await openTab(origin, CLIPBOARD);
  await cellAt(page, 'r2', 0).click();
  await press(page, 'Control+Shift+End');
  await page.getByText('1,198 selected').waitFor();
  expect(await copy(page)).toBe(Array.from({ length: 1198 }, (_, n) => n + 2).join('\n'));
  await press(page, 'Delete');
  await dialogButton(page, 'Delete').click();
  await soon(() => idsOf(page)).toEqual(['r0', 'r1']);
  expect(table.count).toBe(2);
});
