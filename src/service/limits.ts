import { totalmem } from 'node:os';
import { checkObject } from '../engine/arguments.js';
import { badInput } from '../engine/errors.js';
import { type EngineLimits, defaultEngineLimits } from '../engine/limits.js';
import { lastingHeapLimit } from './heap.js';

/** Past any of these, the answer is `LIMIT_EXCEEDED` with the limit's name. */
export interface Limits extends EngineLimits {
  /** The body of a GraphQL request. */
  readonly maxBodyBytes: number;
  /** One WebSocket message. */
  readonly maxFrameBytes: number;
  /** One imported file. */
  readonly maxImportBytes: number;
  readonly maxDocumentTokens: number;
  /** Levels of fields in a document. */
  readonly maxDocumentDepth: number;
  /** Fields in a document, with fragments spread. The nth repeat of a field counts n times. */
  readonly maxDocumentFields: number;
  readonly maxAliases: number;
  /** Rows and groups in one answer, across aliases. A row counts once for every ten fields asked of it. */
  readonly maxAnswerRows: number;
  /** The same, for one event of a subscription. */
  readonly maxEventRows: number;
  /** Groups in one answer or event. */
  readonly maxAnswerGroups: number;
  /** WebSockets and HTTP requests that are open at one time. */
  readonly maxConnections: number;
  readonly maxSubscriptions: number;
  readonly maxTables: number;
  /** Named views of one table. */
  readonly maxViews: number;
  /** Indexes that reads and subscriptions hold at one time, and their estimated size. */
  readonly maxIndexes: number;
  readonly maxIndexBytes: number;
  /** The estimated size of all GraphQL requests that are being read or run, once parsed. */
  readonly maxRequestBytes: number;
  /** The estimated size of all answers that are being made or sent, and of each subscription's latest event. */
  readonly maxAnswerBytes: number;
  /** The estimated size of all rows and indexes. */
  readonly maxMemoryBytes: number;
  /** How long a reader may take no bytes while some wait for it, and an upload may send none. */
  readonly maxStallMs: number;
}

const MIB = 2 ** 20;
/** The longest delay that a timer takes. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

export function defaultLimits(): Limits {
  const budgetBytes = Math.min(lastingHeapLimit(), totalmem(), process.constrainedMemory() || Infinity);
  return {
    maxBodyBytes: 64 * MIB,
    maxFrameBytes: 64 * MIB,
    maxImportBytes: 256 * MIB,
    maxDocumentTokens: 500_000,
    maxDocumentDepth: 32,
    maxDocumentFields: 20_000,
    maxAliases: 1000,
    ...defaultEngineLimits,
    maxAnswerRows: 2_000_000,
    maxEventRows: 100_000,
    maxAnswerGroups: 100_000,
    maxConnections: 20_000,
    maxSubscriptions: 100_000,
    maxTables: 10_000,
    maxViews: 10_000,
    maxIndexes: 10_000,
    maxIndexBytes: Math.floor(budgetBytes / 4),
    maxRequestBytes: Math.floor(budgetBytes / 4),
    maxAnswerBytes: Math.floor(budgetBytes / 4),
    maxMemoryBytes: Math.floor(budgetBytes / 2),
    maxStallMs: 60_000,
  };
}

/** Code that walks values and filters recurses, so these cannot be raised without end. */
const CEILINGS: Partial<Limits> = { maxValueDepth: 500, maxFilterDepth: 200, maxDocumentDepth: 200, maxKeys: 1000 };

export function resolveLimits(overrides: Partial<Limits> = {}): Limits {
  const defaults = defaultLimits();
  const given = Object.entries(checkObject(overrides, 'limits', Object.keys(defaults))).filter(
    ([, value]) => value !== undefined,
  );
  for (const [name, value] of given) {
    const ceiling = CEILINGS[name as keyof Limits] ?? Infinity;
    if (typeof value !== 'number' || !(value >= 1 && value <= ceiling)) {
      throw badInput(
        `The limit ${name} must be a number, at least 1${ceiling < Infinity ? ` and at most ${ceiling}` : ''}.`,
      );
    }
  }
  return { ...defaults, ...Object.fromEntries(given) };
}
