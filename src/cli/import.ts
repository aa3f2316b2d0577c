import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { quote } from '../engine/errors.js';
import type { ImportResult } from '../files/import-file.js';
import { COMMAND_AGENT, SINGLE_OPTIONS, asFlag, checkReadOptions } from '../files/read-options.js';
import { STANDARD_INPUT, aboutFile, openFile, tableNameOf } from './local-file.js';
import type { ReadFlags } from './read-flags.js';
import { printNotes, terminalText } from './terminal-text.js';
import { type Answer, upload } from './upload.js';
import { showProgress } from './upload-progress.js';

export interface ImportFlags extends ReadFlags {
  readonly url: string;
  readonly table?: string;
}

type AnswerBody = Partial<ImportResult> & { readonly errors?: readonly { readonly message?: string }[] };

/** Sends a file as it is. The server reads it, so that every way in gives the same rows. */
export async function importIntoServer(file: string, flags: ImportFlags): Promise<void> {
  checkReadOptions(flags, asFlag);
  const server = checkUrl(flags.url);
  const token = process.env.ROWCAST_TOKEN;
  const result = await aboutFile(file, async () => {
    const stats = file === STANDARD_INPUT ? undefined : await stat(file);
    const size = stats?.isFile() ? stats.size : undefined;
    const headers = {
      'content-type': 'application/octet-stream',
      'user-agent': COMMAND_AGENT,
      ...(size !== undefined && { 'content-length': size }),
      ...(token && { authorization: `Bearer ${token}` }),
    };
    const progress = showProgress(size);
    try {
      const path = importPath(server, file, flags);
      return resultOf(await upload(server, { path, headers }, openFile(file), progress), server);
    } finally {
      progress.stop();
    }
  });

  printNotes(result.notes);
  const { table, rowCount, columns } = result;
  const lines = [
    `Imported ${rowCount} ${rowCount === 1 ? 'row' : 'rows'} into table ${quote(table)}.`,
    ...columns.map(({ name, type }) => `  ${type.padEnd(7)} ${name}`),
  ];
  // The rows are in, so a closed pipe is no failure.
  process.stdout.on('error', () => undefined).write(`${lines.map(terminalText).join('\n')}\n`);
}

function checkUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  throw new Error('--url must start with http:// or https://, as in http://127.0.0.1:4000/graphql.');
}

/** Not made with `URL`, which would resolve a table called `..`. */
function importPath(server: URL, file: string, flags: ImportFlags): string {
  const query = new URLSearchParams(file === STANDARD_INPUT ? {} : { filename: basename(file) });
  for (const name of SINGLE_OPTIONS) if (flags[name] !== undefined) query.set(name, flags[name]);
  for (const type of flags.type ?? []) query.append('type', type);
  const basePath = server.pathname.replace(/(\/graphql)?\/*$/, '');
  return `${basePath}/tables/${encodeURIComponent(flags.table ?? tableNameOf(file))}/import?${query.toString()}`;
}

function resultOf({ status, text }: Answer, server: URL): ImportResult {
  const body = parseAnswer(text);
  if (status === 200 && typeof body?.rowCount === 'number') return body as ImportResult;
  if (status === 401) throw new Error("The server did not admit you. Set ROWCAST_TOKEN to the server's token.");
  const message = status === 404 ? undefined : body?.errors?.[0]?.message;
  throw new Error(
    message ??
      `${server.origin} answered with status ${status}, not as Rowcast does. Give --url the URL that rowcast serve printed.`,
  );
}

function parseAnswer(text: string): AnswerBody | null {
  try {
    return JSON.parse(text) as AnswerBody | null;
  } catch {
    return null;
  }
}
