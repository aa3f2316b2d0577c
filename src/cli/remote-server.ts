import { stat } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { text as readText } from 'node:stream/consumers';
import { COMMAND_AGENT } from '../files/read-options.js';
import { STANDARD_INPUT, aboutFile, openFile } from './local-file.js';
import { saveOutput } from './save-output.js';
import { ALL_OR_NONE, type Call, sendRequest } from './send-request.js';
import { terminalText } from './terminal-text.js';
import { showProgress } from './upload-progress.js';

export interface ServerFlags {
  readonly url: string;
  readonly timeout: number;
}

interface AnswerBody {
  readonly version?: number;
  readonly errors?: readonly { readonly message?: string; readonly extensions?: { readonly table?: string } }[];
}

/** The running server that `--url` names. Paths are not made with `URL`, which would resolve a table called `..`. */
export class RemoteServer {
  readonly #url: URL;
  readonly #silenceSeconds: number;

  constructor({ url, timeout }: ServerFlags) {
    if (!URL.canParse(url) || !/^https?:$/.test(new URL(url).protocol))
      throw new Error('--url must start with http:// or https://, as in http://127.0.0.1:4000/graphql.');
    this.#url = new URL(url);
    this.#silenceSeconds = timeout;
  }

  /** Posts a file as it is, and returns the JSON that reports its commit. */
  upload<Result>(file: string, path: string): Promise<Result> {
    return aboutFile(file, async () => {
      const stats = file === STANDARD_INPUT ? undefined : await stat(file);
      const size = stats?.isFile() ? stats.size : undefined;
      const headers = {
        'content-type': 'application/octet-stream',
        ...(size !== undefined && { 'content-length': size }),
      };
      const progress = showProgress(size);
      const call = { ...this.#call(path, headers), upload: { body: openFile(file), progress } };
      try {
        return await sendRequest(call, async (response) => {
          const body = await bodyOf(response);
          if (response.statusCode === 200 && typeof body?.version === 'number') return body as Result;
          throw new Error(this.#refusal(response, body, true));
        });
      } finally {
        progress.stop();
      }
    });
  }

  /** Saves an answer to a file, or with no `output` prints it. */
  download(path: string, output: string | undefined): Promise<void> {
    return sendRequest(this.#call(path), async (response) => {
      if (response.statusCode === 200 && response.headers['rowcast-version']) return saveOutput(response, output);
      throw new Error(terminalText(this.#refusal(response, await bodyOf(response), false)));
    });
  }

  #call(path: string, headers: Call['headers'] = {}): Call {
    const token = process.env.ROWCAST_TOKEN;
    return {
      server: this.#url,
      path: `${this.#url.pathname.replace(/(\/graphql)?\/*$/, '')}${path}`,
      headers: { ...headers, 'user-agent': COMMAND_AGENT, ...(token && { authorization: `Bearer ${token}` }) },
      silenceSeconds: this.#silenceSeconds,
    };
  }

  #refusal({ statusCode: status = 0 }: IncomingMessage, body: AnswerBody | null, isUpload: boolean): string {
    if (status === 401) return "The server did not admit you. Set ROWCAST_TOKEN to the server's token.";
    const { message, extensions } = body?.errors?.[0] ?? {};
    // A 404 that names no table is about the path, and so about the URL.
    if (message !== undefined && (status !== 404 || extensions?.table !== undefined)) return message;
    // Node's HTTP server and proxies give these on their own, in front of the right URL.
    const answered = `${this.#url.origin} answered with status ${status}`;
    if (status === 408)
      return `${answered}: the upload was cut off as too slow, and nothing was imported. Send it again, or compress it with gzip.`;
    if (status === 413) return `${answered}: a proxy on the way takes no file this large. Raise its limit.`;
    if (status >= 502 && status <= 504)
      return `${answered}: a proxy on the way got no answer from the server. ${isUpload ? ALL_OR_NONE : 'Try again.'}`;
    return `${answered}, not as Rowcast does. Give --url the URL that rowcast serve printed.`;
  }
}

async function bodyOf(response: IncomingMessage): Promise<AnswerBody | null> {
  const text = await readText(response);
  try {
    return JSON.parse(text) as AnswerBody | null;
  } catch {
    return null;
  }
}
