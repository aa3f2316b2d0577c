import type { Page } from 'playwright-core';
import type { Table } from '../../src/index.js';
import { press } from '../support/browser-dashboard.js';

export const CLIPBOARD = { permissions: ['clipboard-read', 'clipboard-write'] };

export function cellsOf(table: Table) {
  const rows = table.view().rows({ limit: Infinity });
  return Object.fromEntries(rows.map(({ rowId, columns }) => [rowId, columns]));
}

export async function copy(page: Page) {
  await press(page, 'Control+c');
  return page.evaluate(() => navigator.clipboard.readText());
}

export async function paste(page: Page, text: string) {
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await press(page, 'Control+v');
}
