import { setTimeout as sleep } from 'node:timers/promises';

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Awaits only a promise, so that a synchronous engine pays for no turn of the event loop. */
export async function timeMs(work) {
  const start = performance.now();
  const result = work();
  if (result instanceof Promise) await result;
  return performance.now() - start;
}

/** The median of up to `most` runs, as many as fit in the budget but at least three. `prepare` is not timed. */
export async function medianMs(prepare, work, { most = 5000, budgetMs = 3000 } = {}) {
  const times = [];
  for (
    const end = performance.now() + budgetMs;
    times.length < 3 || (times.length < most && performance.now() < end);
  ) {
    const input = prepare();
    times.push(await timeMs(() => work(input)));
  }
  return median(times);
}

/** The median time of each piece of work. They take turns on the same inputs, so that a noisy moment hits all alike. */
export async function alternateMs(prepare, works, rounds = 10_000) {
  const times = works.map(() => []);
  for (let round = 0; round < rounds; round++) {
    const input = prepare();
    for (const [at, work] of works.entries()) times[at].push(await timeMs(() => work(input)));
  }
  return times.map(median);
}

/** Resident memory, once garbage is collected and its pages are handed back. */
export async function settledMegabytes() {
  for (let round = 0; round < 4; round++) {
    globalThis.gc();
    await sleep(150);
  }
  return process.memoryUsage.rss() / 2 ** 20;
}

export function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}
