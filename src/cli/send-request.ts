import { type IncomingMessage, type OutgoingHttpHeaders, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import type { Readable } from 'node:stream';
import type { Progress } from './upload-progress.js';

export interface Call {
  readonly server: URL;
  readonly path: string;
  readonly headers: OutgoingHttpHeaders;
  /** How long the server may take no bytes and send none. A request as a whole has no time limit. */
  readonly silenceSeconds: number;
  readonly upload?: { readonly body: Readable; readonly progress: Progress };
}

export const ALL_OR_NONE = 'Look at the table before you send it again: it has all of the rows or none.';

/**
 * Makes one request, and has `receive` read the answer. Unlike `fetch`, it stops sending at an early
 * refusal, and waits for a long import.
 */
export async function sendRequest<Result>(
  { server, path, headers, silenceSeconds, upload }: Call,
  receive: (response: IncomingMessage) => Promise<Result>,
): Promise<Result> {
  const isSecure = server.protocol === 'https:';
  const options = { path, headers, method: upload ? 'POST' : 'GET', timeout: silenceSeconds * 1000 };
  const request = (isSecure ? httpsRequest : httpRequest)(server, options);
  let isConnected = false;
  let answer: IncomingMessage | undefined;
  let sentBytes = 0;

  const lossOf = (event: string, reason: string): string => {
    if (!isConnected) {
      return `Could not ${upload ? 'send the file to' : 'reach'} ${server.origin} (${reason}). Check that the server runs, and that --url names it.`;
    }
    const loss = `The connection to ${server.origin} ${event}`;
    if (!upload) return `${loss} before the whole answer had come. Try again.`;
    // A server that was told the length has the whole body before the stream reports its end.
    if (upload.body.readableEnded || sentBytes === headers['content-length'])
      return `${loss} before the server answered. ${ALL_OR_NONE}`;
    return `${loss} after ${sentBytes} bytes of the file, so nothing was imported. Look at the server's log and at any proxy on the way, and send it again.`;
  };

  try {
    return await new Promise<Result>((resolve, reject) => {
      const onLost = (error: NodeJS.ErrnoException): void =>
        reject(new Error(lossOf('broke', error.code ?? error.message), { cause: error }));
      const onSilence = (): void => {
        // A slow pipe at this end is not the server's silence.
        const waitsForPipe = answer
          ? answer.readableLength > 0
          : upload && !upload.body.readableEnded && !request.writableNeedDrain;
        if (isConnected && waitsForPipe) request.socket!.setTimeout(options.timeout);
        else reject(new Error(lossOf(`was silent for ${silenceSeconds} s (see --timeout)`, 'no answer')));
      };
      request.on('error', onLost).on('socket', (socket) => {
        socket.once(isSecure ? 'secureConnect' : 'connect', () => (isConnected = true)).on('timeout', onSilence);
      });
      request.on('response', (response) => {
        answer = response;
        upload?.body.unpipe(request);
        response.on('error', onLost);
        receive(response).then(resolve, reject);
      });
      if (!upload) return void request.end();
      request.on('finish', () => upload.progress.sent());
      upload.body.on('error', reject).on('data', (chunk: Buffer) => {
        sentBytes += chunk.length;
        upload.progress.add(chunk.length);
      });
      upload.body.pipe(request);
    });
  } finally {
    upload?.body.destroy();
    request.destroy();
  }
}
