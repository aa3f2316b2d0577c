import type { IncomingMessage } from 'node:http';
import { badInput } from '../../engine/errors.js';
import type { Service } from '../../service/service.js';
import { readBody } from '../transport/read-body.js';
import { HttpError } from '../transport/respond.js';

/** The body of an upload, which is a file as it is. */
export function receiveFile(
  request: IncomingMessage,
  service: Service,
  charge: (bytes: number) => void,
): Promise<Buffer[]> {
  const { 'content-type': type = '', 'content-encoding': coding = 'identity' } = request.headers;
  if (/^multipart\//i.test(type)) {
    const message = 'The body is a multipart form. Send the file itself as the body, as curl --data-binary @FILE does.';
    throw new HttpError(415, badInput(message));
  }
  // The reader knows gzip by its first bytes.
  if (!/^(identity|(x-)?gzip)$/i.test(coding))
    throw new HttpError(
      415,
      badInput('The only Content-Encoding that is read is gzip. Use that, or send the file as it is.'),
    );
  if (request.readableEnded && !isRaw((request as { body?: unknown }).body) && !/^application\/json\b/i.test(type))
    throw badInput('The application that mounts Rowcast has parsed the body as a form. Send it as text/csv.');

  const body = readBody(request, service.limits, 'maxImportBytes');
  // The size limit bounds one body. Only the memory limit bounds many at once.
  const overflow = new Promise<never>((_resolve, reject) => {
    request.on('data', (chunk: Buffer) => {
      try {
        charge(chunk.length);
      } catch (error) {
        reject(error as Error);
      }
    });
  });
  // What is left of a refused body flows on, neither kept nor charged.
  return Promise.race([body, overflow]).finally(() => request.removeAllListeners('data'));
}

function isRaw(body: unknown): boolean {
  return body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
}
