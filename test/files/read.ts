import { runNow } from '../../src/engine/steps.js';
import { finishRead } from '../../src/files/finish-read.js';
import { readFile } from '../../src/files/read-file.js';
import { newJob } from '../../src/files/read-job.js';
import { asFlag, checkReadOptions } from '../../src/files/read-options.js';
import { readText } from '../../src/files/read-text.js';

const chunksOf = (content) => (Array.isArray(content) ? content : [Buffer.from(content)]);

/** For text, which needs no waiting. */
export function readSteps(content, { filename = '', ...options }: any = {}, charge = (_bytes) => {}) {
  const job = newJob(checkReadOptions(options, asFlag), charge);
  return finishRead(readText(chunksOf(content), filename, job), job);
}

/** For any file. */
export function readAny(content, { filename, ...options }: any = {}, limits = {}) {
  const budget = { charge: () => {}, maxUnpackedBytes: 2 ** 28, maxMemoryBytes: 2 ** 30, ...limits };
  return readFile({ chunks: chunksOf(content), filename }, checkReadOptions(options, asFlag), budget, runNow);
}

export function read(content, options?) {
  return runNow(readSteps(content, options));
}

/** Reads cells as the one column `v` of a file, beside a column of text. */
export function readColumn(cells, { delimiter = ',', ...options }: any = {}) {
  const lines = cells.map((cell) => `x${delimiter}"${cell}"`);
  const { rows, notes, columns } = read([`k${delimiter}v`, ...lines].join('\n'), options);
  return { values: rows.map((row) => row.v), notes: notes.join('\n'), type: columns[1].type };
}
