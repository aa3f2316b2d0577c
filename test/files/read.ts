import { runNow } from '../../src/engine/steps.js';
import { readFile } from '../../src/files/read-file.js';
import { asFlag, checkReadOptions } from '../../src/files/read-options.js';

export function readSteps(content, { filename, ...options }: any = {}, charge = (_bytes) => {}) {
  const chunks = Array.isArray(content) ? content : [Buffer.from(content)];
  return readFile({ chunks, filename }, checkReadOptions(options, asFlag), charge);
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
