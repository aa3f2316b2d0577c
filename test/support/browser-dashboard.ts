import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { Database } from '../../src/index.js';
import { startServer } from './start-server.js';

export const PLAYERS = {
  a: { name: 'Ada', score: 36, team: 'red' },
  b: { name: 'Bo', score: 9, team: 'blue' },
  c: { name: 'Cy', score: 100, team: 'red' },
  d: { name: 'Di', score: 52, team: 'blue' },
};

/** A server whose default table holds `rows`, by id. */
export async function serveRows(rows: object = PLAYERS, options = {}) {
  const database = new Database();
  for (const [rowId, columns] of Object.entries(rows)) database.addRow(rowId, columns);
  return { ...(await startServer({ database, ...options })), database, table: database.table() };
}

/** Each poll is a round trip to the browser, so they come slower than by default. */
export function soon<Value>(read: () => Value | Promise<Value>) {
  return expect.poll(read, { interval: 50 });
}

/** The rows on screen, from the top, each as its id and its cells with `|` between. */
export function linesOf(page: Page): Promise<string[]> {
  return page
    .locator('.body .row')
    .evaluateAll((rows) =>
      rows.map((row) => Array.from(row.querySelectorAll('.cell'), (cell) => cell.textContent).join('|')),
    );
}

export async function idsOf(page: Page): Promise<string[]> {
  return (await linesOf(page)).map((line) => line.split('|')[0]);
}

export function rowOf(page: Page, rowId: string) {
  return page.getByRole('row').filter({ has: page.getByRole('rowheader', { name: rowId, exact: true }) });
}

export function button(page: Page, name: string) {
  return page.getByRole('button', { name, exact: true });
}

export function dialogButton(page: Page, name: string) {
  return page.getByRole('dialog').getByRole('button', { name, exact: true });
}

export function choose(page: Page, name: string, label: string) {
  return page.getByRole('combobox', { name, exact: true }).selectOption({ label });
}

export function cellAt(page: Page, rowId: string, position: number) {
  return rowOf(page, rowId).getByRole('gridcell').nth(position);
}

export function header(page: Page, name: string) {
  return page.getByRole('columnheader', { name, exact: true });
}

export function headersOf(page: Page) {
  return page.locator('.header .name').allTextContents();
}

export function totalsOf(page: Page) {
  return page.locator('.totals .cell').allTextContents();
}

/** The chart's points, as a screen reader gets them. */
export function pointsOf(page: Page) {
  return page.locator('.point').allTextContents();
}

export function noticeOf(page: Page) {
  return page.getByRole('status', { name: 'Notice' }).textContent();
}

export async function pickFromMenu(page: Page, menu: string, item: string) {
  await button(page, menu).click();
  await dialogButton(page, item).click();
}

export async function press(page: Page, ...keys: string[]) {
  for (const key of keys) await page.keyboard.press(key);
}

/** Opens the editor of a row's cell, by the position of its column, and types without saving. */
export async function typeInCell(page: Page, rowId: string, position: number, text: string) {
  await cellAt(page, rowId, position).dblclick();
  await page.locator('.editor textarea').fill(text);
}

export async function editCell(page: Page, rowId: string, position: number, text: string) {
  await typeInCell(page, rowId, position, text);
  await page.keyboard.press('Enter');
}

export async function dropFile(page: Page, name: string, text: string) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, text],
  );
  await page.dispatchEvent('main', 'drop', { dataTransfer });
}
