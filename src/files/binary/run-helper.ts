import { type ChildProcess, fork } from 'node:child_process';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { RowcastError, badInput } from '../../engine/errors.js';
import type { FromHelper, HelperOutput, HelperTask, ToHelper } from './helper-protocol.js';

/** By way of `dist`, so that it is also found when this file runs from its source. */
const HELPER = new URL('../../../dist/files/binary/helper-main.js', import.meta.url);
const MOST_AT_ONCE = 2;
const LEAST_HEAP_MB = 96;
/** A damaged file can send a decoder round in circles. */
const LONGEST_SILENCE_MS = 300_000;

export interface HelperRun {
  readonly task: HelperTask;
  readonly input: Iterable<Uint8Array | string>;
  readonly maxHeapBytes: number;
  readonly signal: AbortSignal | undefined;
  /** The refusal for when the helper's heap runs out. */
  readonly tooLarge: () => Error;
  /** May end the run by throwing. */
  readonly receive: (output: HelperOutput) => void;
}

let runningCount = 0;
const waiting: (() => void)[] = [];

/**
 * Runs a format's library in a process of its own, since none of them pauses, and a small file can
 * make them take any amount of memory. A worker thread would not do: one that runs out of memory in a
 * single allocation ends the whole process, and `--max-old-space-size` overrides its own limit.
 */
export async function runHelper(run: HelperRun): Promise<void> {
  if (runningCount < MOST_AT_ONCE) runningCount++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  let helper: ChildProcess | undefined;
  try {
    run.signal?.throwIfAborted();
    helper = fork(HELPER, {
      execArgv: [`--max-old-space-size=${Math.max(LEAST_HEAP_MB, Math.floor(run.maxHeapBytes / 2 ** 20))}`],
      // It needs no token, and the machine's zone must not reach a date.
      env: { TZ: 'UTC' },
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    await Promise.all([receiveAll(helper, run), sendAll(helper, run)]);
  } finally {
    helper?.kill('SIGKILL');
    const next = waiting.shift();
    if (next) next();
    else runningCount--;
  }
}

/** Resolves with whether it was sent. If not, the helper has ended, which `receiveAll` reports. */
function send(helper: ChildProcess, message: ToHelper): Promise<boolean> {
  return new Promise((resolve) => helper.send(message, (error) => resolve(!error)));
}

async function sendAll(helper: ChildProcess, { input, task }: HelperRun): Promise<void> {
  for (const piece of input) {
    if (!(await send(helper, { type: 'input', piece }))) return;
    await nextTurn();
    if (helper.killed) return;
  }
  await send(helper, { type: 'task', task });
}

/** Each output is asked for, so that the server answers others between them. */
function receiveAll(helper: ChildProcess, { task, signal, tooLarge, receive }: HelperRun): Promise<void> {
  let errorText = '';
  let timer: NodeJS.Timeout;
  let onAbort: () => void;
  return new Promise<void>((resolve, reject) => {
    const stalled = `No progress was made on the ${task.format} file for ${LONGEST_SILENCE_MS / 60_000} minutes. Use a smaller one, or CSV.`;
    timer = setTimeout(() => reject(badInput(stalled)), LONGEST_SILENCE_MS);
    onAbort = () => reject(signal!.reason as Error);
    signal?.addEventListener('abort', onAbort);
    helper.stderr?.on('data', (chunk: Buffer) => (errorText = (errorText + chunk.toString()).slice(0, 10_000)));
    helper.on('error', reject).on('close', (code, endedBy) => {
      const isOutOfMemory = /out of memory|invalid size|invalid array length/i.test(errorText) || endedBy === 'SIGKILL';
      reject(isOutOfMemory ? tooLarge() : new Error(`The helper process ended (${endedBy ?? code}): ${errorText}`));
    });
    helper.on('message', (message: FromHelper) => {
      timer.refresh();
      if (message.type === 'end') return resolve();
      if (message.type === 'refusal') return reject(new RowcastError(message.code, message.message, message.details));
      try {
        receive(message);
        setImmediate(() => void send(helper, { type: 'next' }));
      } catch (error) {
        reject(error as Error);
      }
    });
  }).finally(() => {
    clearTimeout(timer);
    signal?.removeEventListener('abort', onAbort);
    helper.removeAllListeners('message');
  });
}
