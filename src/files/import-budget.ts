import { limitExceeded } from '../engine/errors.js';
import type { Steps } from '../engine/steps.js';
import { runInTurns } from '../scheduling/turns.js';
import type { Service } from '../service/service.js';
import { MemoryLease } from './memory-lease.js';
import type { FileInput } from './read-file.js';
import type { ReadBudget } from './read-job.js';

/** A file on its way into a server. */
export interface Upload {
  /** What it may unpack to, if it is compressed. */
  readonly maxUnpackedBytes: number;
  /** Abandons it, unless its commit has begun. */
  readonly signal?: AbortSignal;
  /** Fetches the file, and tells `charge` of its bytes as they come. */
  receive(charge: (bytes: number) => void): Promise<FileInput>;
}

/** Fetches the file and has `work` read it, within the server's memory limit. `run` pauses for other clients. */
export async function withImportBudget<Result>(
  service: Service,
  upload: Upload,
  work: (input: FileInput, budget: ReadBudget, run: <Value>(steps: Steps<Value>) => Promise<Value>) => Promise<Result>,
): Promise<Result> {
  const { maxUnpackedBytes, signal } = upload;
  const lease = new MemoryLease(service.memory, tooLittleFree);
  const budget = { charge: lease.charge, maxUnpackedBytes, maxMemoryBytes: service.limits.maxMemoryBytes, signal };
  try {
    return await work(await upload.receive(lease.charge), budget, (steps) => runInTurns(untilAborted(steps, signal)));
  } finally {
    lease.release();
  }
}

function tooLittleFree(): Error {
  return limitExceeded(
    'maxMemoryBytes',
    'The server has too little memory free to read this file, and imported none of it. Send it in parts, wait for other imports to end, or drop a table.',
  );
}

function* untilAborted<Result>(steps: Steps<Result>, signal: AbortSignal | undefined): Steps<Result> {
  for (;;) {
    signal?.throwIfAborted();
    const step = steps.next();
    if (step.done) return step.value;
    yield;
  }
}
