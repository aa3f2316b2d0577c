import type { Format } from './read-options.js';
import { refuseMarkup } from './text/foreign-files.js';

const FORMAT_BY_EXTENSION: ReadonlyMap<string, Format> = new Map([
  ['csv', 'csv'],
  ['tsv', 'tsv'],
  ['tab', 'tsv'],
  ['json', 'json'],
  ['ndjson', 'ndjson'],
  ['jsonl', 'ndjson'],
]);

/** No header starts like this, whatever the file is called. */
const SURELY_JSON = /^\s*(\[\s*)?\{\s*("[^"\n]*"\s*:|\})|^\s*\[\s*\]\s*$/;
/** A header such as `[id],[name]` does not. */
const LIKELY_JSON = /^\s*(\/\/.*[\r\n]+)*(\{\s*["'}]|\{\s*\w+\s*:|\[\s*([[{"\d-]|null\b|true\b|false\b|$))/;

export function detectFormat(bytes: Buffer, filename: string = ''): Format {
  const start = bytes.toString('utf8', 0, 4096);
  refuseMarkup(start);
  const named = FORMAT_BY_EXTENSION.get(/\.(\w+)$/.exec(filename)?.[1]?.toLowerCase() ?? '');
  if (named === 'json' || named === 'ndjson') return named;
  if (SURELY_JSON.test(start)) return 'json';
  return named ?? (LIKELY_JSON.test(start) ? 'json' : 'csv');
}
