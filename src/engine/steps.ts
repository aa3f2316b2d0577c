/**
 * Long work that pauses every millisecond or so. The library runs it straight through; the server
 * answers other clients at the pauses. Work on little data never pauses.
 */
export type Steps<Result = void> = Generator<void, Result, void>;

export function runNow<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Runs the first step now. Short work has no other. */
export function beginSteps<Result>(
  steps: Steps<Result>,
): { isDone: true; result: Result } | { isDone: false; rest: Steps<Result> } {
  const step = steps.next();
  return step.done ? { isDone: true, result: step.value } : { isDone: false, rest: steps };
}

/** Slice sizes for items that cost a few nanoseconds, and about a microsecond. */
export const LIGHT_SLICE = 65_536;
export const HEAVY_SLICE = 2048;

/** Covers 0 to `count` with calls to `work`, and pauses between them. */
export function* inSlices(count: number, size: number, work: (from: number, to: number) => void): Steps {
  for (let from = 0; from < count; from += size) {
    if (from > 0) yield;
    work(from, Math.min(count, from + size));
  }
}
