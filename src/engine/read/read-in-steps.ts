import type { Engine } from '../engine.js';
import type { Steps } from '../steps.js';
import { NOT_READY, Reading } from './reading.js';

/** Large commits can drop an index before it is used. After so many waits, it is built in one go. */
const MOST_WAITS = 8;

/** For the engine's own reads, which no limit may refuse. `read` runs again after each index that it had to wait for. */
export function* readInSteps<Result>(engine: Engine, read: (reading: Reading) => Result): Steps<Result> {
  const readings: Reading[] = [];
  try {
    for (;;) {
      const reading = new Reading(engine, readings.length < MOST_WAITS);
      readings.push(reading);
      try {
        return read(reading);
      } catch (error) {
        if (error !== NOT_READY) throw error;
      }
      yield* reading.buildAwaited();
    }
  } finally {
    for (const reading of readings) reading.release();
  }
}
