import type { Steps } from '../engine/steps.js';

/** How long all paused work together may hold the event loop. */
export const TURN_MS = 8;

/** Each does one step, and returns whether it is finished. */
const jobs: (() => boolean)[] = [];

/** Interleaves long work with other such work, and lets the event loop go round between turns. */
export function runInTurns<Result>(steps: Steps<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const job = (): boolean => {
      try {
        const step = steps.next();
        if (step.done) resolve(step.value);
        return step.done === true;
      } catch (error) {
        reject(error as Error);
        return true;
      }
    };
    if (job()) return;
    jobs.push(job);
    scheduleTurn();
  });
}

let isScheduled = false;

function scheduleTurn(): void {
  if (isScheduled || jobs.length === 0) return;
  isScheduled = true;
  setImmediate(() => {
    const deadline = performance.now() + TURN_MS;
    do {
      const job = jobs.shift()!;
      if (!job()) jobs.push(job);
    } while (jobs.length > 0 && performance.now() < deadline);
    isScheduled = false;
    scheduleTurn();
  });
}
