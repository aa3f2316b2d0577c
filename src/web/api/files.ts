import type { Column, ViewQuery } from './reads.js';
import { refusalOf, unreachable } from './request-error.js';
import type { Server } from './server.js';

export interface Imported {
  readonly table: string;
  readonly rowCount: number;
  readonly columns: readonly Column[];
  readonly notes: readonly string[];
}

export interface Upload {
  readonly file: File;
  readonly table: string;
  readonly idColumn: string | undefined;
  /** Whether the table's rows make way for the file's. */
  readonly replace: boolean;
  /** More parameters of the import route, as its notes and errors spell them, with spaces or `&` between. */
  readonly options: string;
  /** Gets the share of the file that has been sent, up to 1. */
  readonly onProgress: (share: number) => void;
}

/** A view as it is to be exported or printed. */
export interface Sheet {
  readonly query: ViewQuery;
  /** With none, all of the table's. */
  readonly columns: readonly string[];
  readonly by: readonly string[];
}

const DOWNLOAD_GRACE_MS = 60_000;

/** By XMLHttpRequest, since `fetch` does not tell how much it has sent. */
export async function importFile(server: Server, upload: Upload): Promise<Imported> {
  const { file, table, idColumn, replace, options, onProgress } = upload;
  const more = new URLSearchParams(options.replace(/\s+/g, '&')).toString();
  const request = new XMLHttpRequest();
  request.open(
    'POST',
    `${tableUrl(table, 'import', { filename: file.name, id: idColumn, replace: replace ? 'true' : undefined })}&${more}`,
  );
  for (const [name, value] of Object.entries(server.headers)) request.setRequestHeader(name, value);
  // Windows calls a CSV file an Excel sheet, so the format is left to the name and the contents.
  request.setRequestHeader('content-type', 'application/octet-stream');
  request.responseType = 'json';
  request.upload.addEventListener('progress', ({ loaded, total }) => onProgress(loaded / total));
  await new Promise((resolve) => {
    request.addEventListener('loadend', resolve);
    request.send(file);
  });
  if (request.status === 0) unreachable();
  if (request.status >= 300) throw refusalOf(request.status, request.response);
  return request.response as Imported;
}

/** Fetched and then saved, since a link could carry no token and show no refusal. */
export async function exportView(server: Server, sheet: Sheet, format: string): Promise<void> {
  const { table, view } = sheet.query;
  const response = await server.fetch(sheetUrl(sheet, 'export', { format }));
  const link = document.createElement('a');
  link.href = await addressOf(response);
  link.download = `${view === 'default' ? table : `${table}-${view}`}.${format}`;
  link.click();
}

/** A new tab cannot send a token, so with one the report is fetched here and handed over. */
export async function openReport(server: Server, sheet: Sheet, depth: number): Promise<void> {
  const url = sheetUrl(sheet, 'report', { depth: String(depth) });
  const needsToken = Object.keys(server.headers).length > 0;
  const tab = open(needsToken ? '' : url);
  if (!tab) throw new Error('The browser blocked the new tab. Allow pop-ups for this page.');
  if (!needsToken) return;
  try {
    tab.location.replace(await addressOf(await server.fetch(url)));
  } catch (error) {
    tab.close();
    throw error;
  }
}

async function addressOf(response: Response): Promise<string> {
  const address = URL.createObjectURL(await response.blob().catch(unreachable));
  setTimeout(() => URL.revokeObjectURL(address), DOWNLOAD_GRACE_MS);
  return address;
}

function sheetUrl({ query: { table, view, ...narrowing }, columns, by }: Sheet, action: string, more: object): string {
  const asJson = Object.entries(narrowing).map(([name, value]) => [name, JSON.stringify(value)] as const);
  const lists = [...columns.map((name) => ['column', name]), ...by.map((name) => ['by', name])];
  const url = tableUrl(table, action, { ...more, view, ...Object.fromEntries(asJson) });
  return `${url}&${new URLSearchParams(lists).toString()}`;
}

function tableUrl(table: string, action: string, parameters: Record<string, string | undefined>): string {
  if (table === '.' || table === '..') {
    throw new Error(`A browser takes "${table}" in a URL for a folder. Use another table name, or the command line.`);
  }
  const given = Object.entries(parameters).filter((entry): entry is [string, string] => entry[1] !== undefined);
  return `tables/${encodeURIComponent(table)}/${action}?${new URLSearchParams(given).toString()}`;
}
