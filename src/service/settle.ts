import { setMaxListeners } from 'node:events';
import type { Engine } from '../engine/engine.js';
import { RowcastError } from '../engine/errors.js';
import type { Viewer } from '../engine/formulas/viewer.js';
import type { IndexLimits } from '../engine/indexes/index-cache.js';
import { NOT_READY, Reading } from '../engine/read/reading.js';
import { runInTurns } from '../scheduling/turns.js';

/** Large batches can drop an index before it is used. After so many waits in vain, it is built in one go. */
const MOST_VAIN_WAITS = 8;

/** For reads that must finish whatever the client does. */
export const NEVER_ABORTED: AbortSignal = new AbortController().signal;
setMaxListeners(0, NEVER_ABORTED);

/** As much of an `AbortSignal` as `settle` needs. */
export interface StopSignal {
  readonly aborted: boolean;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

/** Stops one `settle` at a time. An `AbortController` takes a kilobyte, which adds up over many feeds. */
export class Stopper implements StopSignal {
  aborted = false;
  #listener: (() => void) | undefined = undefined;

  addEventListener(_type: 'abort', listener: () => void): void {
    this.#listener = listener;
  }

  removeEventListener(): void {
    this.#listener = undefined;
  }

  abort(): void {
    this.aborted = true;
    this.#listener?.();
  }
}

export interface Settled<Result> {
  readonly result: Result;
  /** Holds the indexes behind the result. The caller must release it. */
  readonly reading: Reading;
}

/**
 * Runs `read` until it gets through without meeting an unbuilt index, and builds those in
 * between. The result comes from one pass, so it shows one version, and no build holds up others.
 */
export async function settle<Result>(
  { engine, limits }: { readonly engine: Engine; readonly limits: IndexLimits },
  read: (reading: Reading) => Result | Promise<Result>,
  signal: StopSignal,
  viewer: Viewer | undefined,
): Promise<Settled<Result>> {
  const readings: Reading[] = [];
  const releaseAll = (): void => {
    for (const reading of readings) reading.release();
  };
  let vainWaits = 0;
  let mostHeld = 0;
  try {
    for (;;) {
      if (signal.aborted)
        throw new RowcastError('UNAVAILABLE', 'The request was ended before it was answered. Send it again.');
      const reading = new Reading(engine, vainWaits < MOST_VAIN_WAITS, limits, viewer);
      readings.push(reading);
      try {
        const result = await read(reading);
        if (!reading.isWaiting) return { result, reading: readings.pop()! };
      } catch (error) {
        if (error !== NOT_READY) throw error;
      }
      // A pass that holds more indexes than any before it has got further.
      vainWaits = reading.heldCount > mostHeld ? 0 : vainWaits + 1;
      mostHeld = Math.max(mostHeld, reading.heldCount);
      for (const earlier of readings.splice(0, readings.length - 1)) earlier.release();
      signal.addEventListener('abort', releaseAll);
      if (!signal.aborted) await buildWhenFree(reading);
    }
  } finally {
    signal.removeEventListener('abort', releaseAll);
    releaseAll();
  }
}

/** A sort needs several times its index's size while it runs, so only a few run at once. */
const MOST_BUILDS_AT_ONCE = 8;
const waitingBuilds: (() => void)[] = [];
let runningBuilds = 0;

async function buildWhenFree(reading: Reading): Promise<void> {
  if (runningBuilds < MOST_BUILDS_AT_ONCE) runningBuilds++;
  else await new Promise<void>((resolve) => waitingBuilds.push(resolve));
  try {
    await runInTurns(reading.buildAwaited());
  } finally {
    const startNext = waitingBuilds.shift();
    if (startNext) startNext();
    else runningBuilds--;
  }
}
