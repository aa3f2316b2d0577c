import { badInput } from '../../engine/errors.js';

const AS_TEXT = 'CSV, TSV, JSON or NDJSON';

/** How files that cannot be read begin, as Latin-1. */
const SIGNATURES: readonly (readonly [start: string, message: string])[] = [
  [
    '\xd0\xcf\x11\xe0',
    'This is an old Excel workbook (.xls), one with a password, or another Office file. Save the sheet as .xlsx or "CSV UTF-8", with no password.',
  ],
  ['\x1f\x8b', 'This file is compressed with gzip more than once. Unpack it, and give the file inside.'],
  ['\x28\xb5\x2f\xfd', `This file is compressed with zstd. Unpack it, and give the ${AS_TEXT} file inside.`],
  ['SQLite format 3\0', `This is an SQLite database. Save a table of it as ${AS_TEXT}.`],
  ['%PDF-', `This is a PDF document. Save its table as ${AS_TEXT}.`],
];

const SAMPLE_BYTES = 4096;
/** Controls that text uses: tab, line ends, the escape of colour codes, and ASCII's own separators. */
const TEXT_CONTROLS = new Set([0x09, 0x0a, 0x0b, 0x0c, 0x0d, 0x1a, 0x1b, 0x1c, 0x1d, 0x1e, 0x1f]);

export function refuseKnownBinary(bytes: Buffer): void {
  const start = bytes.toString('latin1', 0, 16);
  const known = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (known) throw badInput(known[1]);
}

/** Exports pad cells with NULs, so a few prove nothing. Random bytes hold many kinds of control. */
export function refuseOtherBinary(bytes: Buffer): void {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const controls = sample.filter((byte) => byte < 0x20 && !TEXT_CONTROLS.has(byte));
  const isBinary =
    new Set(controls).size > 2 ? controls.length * 50 > sample.length : controls.length * 3 > sample.length;
  if (isBinary) throw badInput(`This is a binary file, not text. Save its rows as ${AS_TEXT}.`);
}

/** Text that would pass for a CSV file of one column. */
export function refuseMarkup(start: string): void {
  if (/^\s*<(\?xml|!doctype|html|table|!--)/i.test(start))
    throw badInput(`This is an HTML or XML document. Save its rows as ${AS_TEXT}.`);
  if (start.startsWith('{\\rtf')) throw badInput('This is a rich text document. Save it as plain text.');
  if (/^\s*```/.test(start))
    throw badInput('The file starts with a Markdown code fence. Remove the ``` lines before and after the data.');
}
