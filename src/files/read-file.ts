import type { Steps } from '../engine/steps.js';
import { readBinary } from './binary/read-binary.js';
import { binaryFormatOf } from './detect-format.js';
import { type FileContents, finishRead } from './finish-read.js';
import { startOf, unpacked } from './gunzip.js';
import { type ReadBudget, newJob } from './read-job.js';
import type { ReadOptions } from './read-options.js';
import { readText } from './read-text.js';

export interface FileInput {
  readonly chunks: readonly Buffer[];
  /** Only a hint for the format. */
  readonly filename?: string;
  /** Whether the options also serve other files, so that some may not apply to this one. */
  readonly sharesOptions?: boolean;
}

/**
 * The one reader of files. It gives all of the rows, or throws a `RowcastError` that names the line
 * and the fix. `run` runs its long work, with or without pauses.
 */
export async function readFile(
  input: FileInput,
  options: ReadOptions,
  budget: ReadBudget,
  run: <Result>(steps: Steps<Result>) => Result | Promise<Result>,
): Promise<FileContents> {
  const job = newJob(options, budget.charge, input.sharesOptions);
  const chunks = await unpacked(input.chunks, budget);
  const format = binaryFormatOf(startOf(chunks), options);
  const parsing = format
    ? await readBinary(format, chunks, budget, job)
    : readText(chunks, (input.filename ?? '').replace(/\.gz$/i, ''), job);
  return run(finishRead(parsing, job));
}
