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
  /** More parameters of the import route, as its notes and errors spell them, with spaces or `&` between. */
  readonly options: string;
  /** Gets the share of the file that has been sent, up to 1. */
  readonly onProgress: (share: number) => void;
}

const DOWNLOAD_GRACE_MS = 60_000;

/** By XMLHttpRequest, since `fetch` does not tell how much it has sent. */
export async function importFile(server: Server, upload: Upload): Promise<Imported> {
  const { file, table, idColumn, options, onProgress } = upload;
  const more = new URLSearchParams(options.replace(/\s+/g, '&')).toString();
  const request = new XMLHttpRequest();
  request.open('POST', `${tableUrl(table, 'import', { filename: file.name, id: idColumn })}&${more}`);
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
export async function exportView(server: Server, query: ViewQuery, format: string): Promise<void> {
  const { table, view, where, orderBy } = query;
  const parameters = {
    format,
    view,
    where: where && JSON.stringify(where),
    orderBy: orderBy && JSON.stringify(orderBy),
  };
  const response = await server.fetch(tableUrl(table, 'export', parameters));
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await response.blob().catch(unreachable));
  link.download = `${view === 'default' ? table : `${table}-${view}`}.${format}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_GRACE_MS);
}

function tableUrl(table: string, action: string, parameters: Record<string, string | undefined>): string {
  if (table === '.' || table === '..') {
    throw new Error(`A browser takes "${table}" in a URL for a folder. Use another table name, or the command line.`);
  }
  const given = Object.entries(parameters).filter((entry): entry is [string, string] => entry[1] !== undefined);
  return `tables/${encodeURIComponent(table)}/${action}?${new URLSearchParams(given).toString()}`;
}
