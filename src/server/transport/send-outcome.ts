import type { Outcome } from '../../graphql/execution/execute.js';
import { isLarge, resultJson, resultJsonChunks } from '../../graphql/serialise.js';
import type { Rights } from '../../service/rights.js';
import type { Exchange, Parts } from '../routes/route.js';
import { EVENT_STREAM, MULTIPART } from './answer-type.js';
import { sendEvents, sendOnlyEvent } from './event-stream.js';
import { sendChunks } from './respond.js';

const ONLY_PART = ['\r\n---\r\nContent-Type: application/json; charset=utf-8\r\n\r\n', '\r\n-----\r\n'] as const;

/** Writes an outcome as the body that the response's type calls for. A large one goes at the reader's pace. */
export async function sendOutcome(exchange: Exchange, outcome: Outcome, parts: Parts, rights: Rights): Promise<void> {
  const { response } = exchange;
  const type = String(response.getHeader('content-type'));
  if (Symbol.asyncIterator in outcome) return sendEvents(exchange, outcome, parts, rights);
  if (type.startsWith(EVENT_STREAM)) return sendOnlyEvent(exchange, outcome);
  const [before, after] = type.startsWith(MULTIPART) ? ONLY_PART : ['', ''];
  if (isLarge(outcome)) await sendChunks(response, resultJsonChunks(outcome, before, after));
  response.end(isLarge(outcome) ? undefined : before + resultJson(outcome) + after);
}
