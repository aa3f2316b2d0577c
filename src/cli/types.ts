import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { json } from 'node:stream/consumers';
import type { ServerFlags } from './remote-server.js';
import { type DescribedTable, rowTypesOf } from './row-types.js';
import { saveOutput } from './save-output.js';
import { sendRequest } from './send-request.js';
import { terminalText } from './terminal-text.js';

export interface TypesFlags extends ServerFlags {
  readonly output?: string;
}

interface Answer {
  readonly data?: { readonly tables?: readonly DescribedTable[] } | null;
  readonly errors?: readonly { readonly message?: string; readonly extensions?: { readonly code?: string } }[];
}

const TABLES = '{ tables { name definition columns { name type position isComputed } } }';

export async function printTypes({ url, timeout, output }: TypesFlags): Promise<void> {
  if (!/^https?:/i.test(url) || !URL.canParse(url)) throw new Error('--url must start with http:// or https://.');
  const server = new URL(url);
  const token = process.env.ROWCAST_TOKEN;
  const call = {
    server,
    path: `${server.pathname.replace(/(\/graphql)?\/*$/, '')}/graphql?query=${encodeURIComponent(TABLES)}`,
    headers: { accept: 'application/json', ...(token && { authorization: `Bearer ${token}` }) },
    silenceSeconds: timeout,
  };
  const tables = await sendRequest(call, tablesIn);
  await saveOutput(Readable.from([rowTypesOf(tables)], { objectMode: false }), output);
}

async function tablesIn(response: IncomingMessage): Promise<readonly DescribedTable[]> {
  const status = response.statusCode;
  if (status === 401) throw new Error("The server did not admit you. Set ROWCAST_TOKEN to the server's token.");
  const answer = (await json(response).catch(() => null)) as Answer | null;
  const { message, extensions } = answer?.errors?.[0] ?? {};
  if (extensions?.code === 'GRAPHQL_VALIDATION_FAILED')
    throw new Error('The server cannot describe its tables. Check --url, or upgrade the server to this version.');
  if (message !== undefined && status !== 404) throw new Error(terminalText(message));
  if (Array.isArray(answer?.data?.tables)) return answer.data.tables;
  throw new Error(
    `The answer, with status ${status}, is not Rowcast's. Give --url the URL that rowcast serve printed.`,
  );
}
