import type { IncomingMessage } from 'node:http';
import { badInput, limitExceeded } from '../../engine/errors.js';
import type { Limits } from '../../service/limits.js';

/** The body in the chunks that it came in. One that is declared too large is refused unread. */
export async function readBody(
  request: IncomingMessage,
  limits: Limits,
  limit: 'maxBodyBytes' | 'maxImportBytes',
): Promise<Buffer[]> {
  const tooLarge = (): Error =>
    limitExceeded(limit, `The body is larger than ${limits[limit]} bytes. Send it in parts.`);
  if (Number(request.headers['content-length']) > limits[limit]) throw tooLarge();
  if (request.readableEnded) return [bodyReadByHost(request)];

  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    const onData = (chunk: Buffer): void => {
      chunks.push(chunk);
      bytes += chunk.length;
      if (bytes <= limits[limit]) return;
      // The socket stays open, so that the refusal can reach the client.
      request.off('data', onData);
      chunks.length = 0;
      reject(tooLarge());
    };
    request.on('data', onData);
    request.on('end', () => resolve(chunks));
    request.on(
      'close',
      () => request.complete || reject(badInput('The request ended before its body did. Send it again.')),
    );
  });
}

/** Frameworks such as Express leave a body that they have parsed in `request.body`. */
function bodyReadByHost({ body = '' }: IncomingMessage & { body?: unknown }): Buffer {
  if (Buffer.isBuffer(body)) return body;
  return Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
}
