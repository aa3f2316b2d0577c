import { type RequestOptions, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import type { Readable } from 'node:stream';
import { text as readText } from 'node:stream/consumers';
import type { Progress } from './upload-progress.js';

export interface Answer {
  readonly status: number;
  readonly text: string;
}

/** Posts a stream. Unlike `fetch`, it stops sending at an early refusal, and waits for a long import. */
export async function upload(
  server: URL,
  options: RequestOptions,
  body: Readable,
  progress: Progress,
): Promise<Answer> {
  const isSecure = server.protocol === 'https:';
  const request = (isSecure ? httpsRequest : httpRequest)(server, { ...options, method: 'POST' });
  let isConnected = false;
  let sentBytes = 0;
  try {
    return await new Promise<Answer>((resolve, reject) => {
      const onLost = (error: NodeJS.ErrnoException): void => {
        // A server that was told the length has the whole body before the stream reports its end.
        const maybeArrived = body.readableEnded || sentBytes === request.getHeader('content-length');
        const message =
          maybeArrived && isConnected
            ? `The connection to ${server.origin} broke before the server answered. Look at the table before you import again: it has all of the rows or none.`
            : `Could not send the file to ${server.origin} (${error.code ?? error.message}). Check that the server runs, and that --url names it.`;
        reject(new Error(message, { cause: error }));
      };
      request.on('error', onLost).on('finish', () => progress.sent());
      request.on('socket', (socket) => socket.once(isSecure ? 'secureConnect' : 'connect', () => (isConnected = true)));
      request.on('response', (response) => {
        body.unpipe(request);
        readText(response).then((text) => resolve({ status: response.statusCode!, text }), onLost);
      });
      body.on('error', reject).on('data', (chunk: Buffer) => {
        sentBytes += chunk.length;
        progress.add(chunk.length);
      });
      body.pipe(request);
    });
  } finally {
    body.destroy();
    request.destroy();
  }
}
