import type { IncomingMessage } from 'node:http';
import { badInput } from '../../engine/errors.js';
import { parseJson } from '../../graphql/json/parse-json.js';
import type { Limits } from '../../service/limits.js';
import type { Lease } from '../../service/memory-pool.js';
import { readBody } from '../transport/read-body.js';
import { HttpError } from '../transport/respond.js';

/** What was posted: its bytes and, if it is JSON, its value or what is wrong with it. */
export interface Body {
  readonly bytes: Buffer;
  readonly json?: { readonly value: unknown } | SyntaxError;
}

export async function receiveBody(request: IncomingMessage, limits: Limits, requestMemory: Lease): Promise<Body> {
  // A browser sends other types to any site without asking it first. Yoga would run mutations from them.
  const type = /^application\/(json|graphql)\s*(;|$)/i.exec(request.headers['content-type'] ?? '')?.[1];
  if (!type)
    throw new HttpError(415, badInput('Send GraphQL as JSON, with the header "Content-Type: application/json".'));
  const chunks = await readBody(request, limits, 'maxBodyBytes', requestMemory);
  const bytes = chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks.splice(0));
  if (type.toLowerCase() !== 'json') return { bytes };
  try {
    return { bytes, json: await parseJson(bytes, requestMemory) };
  } catch (error) {
    if (error instanceof SyntaxError) return { bytes, json: error };
    throw error;
  }
}
