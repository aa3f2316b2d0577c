import type { IncomingMessage } from 'node:http';
import { badInput, limitExceeded } from '../../engine/errors.js';
import type { Limits } from '../../service/limits.js';
import type { Lease } from '../../service/memory-pool.js';

/** The body in the chunks that it came in, each charged to `memory`. One that is declared too large is refused unread. */
export async function readBody(
  request: IncomingMessage,
  limits: Limits,
  limit: 'maxBodyBytes' | 'maxImportBytes',
  memory?: Lease,
): Promise<Buffer[]> {
  const tooLarge = (): Error =>
    limitExceeded(limit, `The body is larger than ${limits[limit]} bytes. Send it in parts.`);
  if (Number(request.headers['content-length']) > limits[limit]) throw tooLarge();
  if (request.readableEnded) return [bodyReadByHost(request)];
  if (request.destroyed) throw cutOff();

  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    const onData = (chunk: Buffer): void => {
      chunks.push(chunk);
      bytes += chunk.length;
      try {
        if (bytes > limits[limit]) throw tooLarge();
        memory?.resize(bytes);
      } catch (error) {
        // The socket stays open, so that the refusal can reach the client.
        request.off('data', onData);
        chunks.length = 0;
        const refuse = (): void => reject(error as Error);
        // Node closes such a socket with the answer, and a client that is still sending would see only a broken pipe.
        const isKnownToFit = Number(request.headers['content-length']) <= limits[limit];
        if (isKnownToFit && request.headers.connection === 'close') request.prependOnceListener('end', refuse);
        else refuse();
      }
    };
    request.on('data', onData);
    request.on('end', () => resolve(chunks));
    request.on('close', () => request.readableEnded || reject(cutOff()));
  });
}

function cutOff(): Error {
  return badInput('The request ended before its body did. Send it again.');
}

/** Frameworks such as Express leave a body that they have parsed in `request.body`. */
function bodyReadByHost({ body = '' }: IncomingMessage & { body?: unknown }): Buffer {
  if (Buffer.isBuffer(body)) return body;
  return Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
}
