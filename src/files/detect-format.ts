import { badInput } from '../engine/errors.js';
import { BINARY_FORMATS, type BinaryFormat, type ReadOptions, TEXT_FORMATS, type TextFormat } from './read-options.js';
import { refuseMarkup } from './text/foreign-files.js';

const FORMAT_BY_EXTENSION: ReadonlyMap<string, TextFormat> = new Map([
  ['csv', 'csv'],
  ['tsv', 'tsv'],
  ['tab', 'tsv'],
  ['json', 'json'],
  ['geojson', 'json'],
  ['geojsonl', 'ndjson'],
  ['ndjson', 'ndjson'],
  ['jsonl', 'ndjson'],
]);

/** No header starts like this, whatever the file is called. */
const SURELY_JSON = /^\s*(\[\s*)?\{\s*("[^"\n]*"\s*:|\})|^\s*\[\s*\]\s*$/;
/** A header such as `[id],[name]` does not. */
const LIKELY_JSON = /^\s*(\/\/.*[\r\n]+)*(\{\s*["'}]|\{\s*\w+\s*:|\[\s*([[{"\d-]|null\b|true\b|false\b|$))/;

/** How each begins, read as Latin-1. A stream of Arrow has only the mark of its first message. */
const SIGNATURES: readonly (readonly [start: string, format: BinaryFormat])[] = [
  ['PK\x03\x04', 'xlsx'],
  ['PAR1\x15', 'parquet'],
  ['ARROW1\0', 'arrow'],
  ['\xff\xff\xff\xff', 'arrow'],
];

/** Undefined for text. */
export function binaryFormatOf(start: string, { format, spell }: ReadOptions): BinaryFormat | undefined {
  const found = SIGNATURES.find(([signature]) => start.startsWith(signature))?.[1];
  if (found && format && format !== found)
    throw badInput(
      `${spell('format', format)} does not apply. The file begins as ${found} does, so leave the option out.`,
    );
  return found ?? BINARY_FORMATS.find((candidate) => candidate === format);
}

export function textFormatOf(bytes: Buffer, filename: string, { format }: ReadOptions): TextFormat {
  const given = TEXT_FORMATS.find((candidate) => candidate === format);
  if (given) return given;
  const start = bytes.toString('utf8', 0, 4096);
  refuseMarkup(start);
  const named = FORMAT_BY_EXTENSION.get(/\.(\w+)$/.exec(filename)?.[1]?.toLowerCase() ?? '');
  if (named === 'json' || named === 'ndjson') return named;
  if (SURELY_JSON.test(start)) return 'json';
  return named ?? (LIKELY_JSON.test(start) ? 'json' : 'csv');
}
