import type { TextWriter } from './number-formats.js';
import { attributesOf } from './workbook.js';

const CELL = /<((?:\w+:)?c)(\s[^<>]*[^/<>]|)>(.*?)<\/\1>/gs;
const VALUE = /<((?:\w+:)?v)(?:\s[^<>]*)?>([^<]+)<\/\1>/;

export interface PreparedSheet {
  readonly xml: string;
  /** The last row and column that hold a value. */
  readonly rowCount: number;
  readonly columnCount: number;
  /** The first formula whose result the file does not hold. */
  readonly unsavedFormula: string | undefined;
}

/**
 * Rewrites the cells that read-excel-file would get wrong, as text: it takes an error such as
 * `#DIV/0!` for an empty cell, 25 hours for a day in 1899, and a code shown as `00501` for 501,
 * and it rounds times down. It also needs each cell's address, which some programs leave out.
 */
export function prepareSheet(sheet: string, writers: readonly (TextWriter | undefined)[]): PreparedSheet {
  let rowCount = 0;
  let columnCount = 0;
  let unsavedFormula: string | undefined;
  const xml = withAddresses(sheet).replaceAll(CELL, (cell, tag: string, attributes: string, content: string) => {
    const { r: address = '', t: type = 'n', s: style = '0' } = attributesOf(attributes);
    const [, valueTag, value] = VALUE.exec(content) ?? [];
    if (value === undefined && type === 'n' && /<(\w+:)?f[\s>]/.test(content)) unsavedFormula ??= address;
    if (value === undefined && type !== 'inlineStr') return cell;
    rowCount = Math.max(rowCount, Number(address.replace(/\D+/, '')));
    columnCount = Math.max(columnCount, columnOf(address));
    const text = type === 'e' ? value : type === 'n' ? writers[Number(style)]?.(Number(value)) : undefined;
    return text === undefined ? cell : `<${tag} r="${address}" t="str"><${valueTag}>${text}</${valueTag}></${tag}>`;
  });
  return { xml, rowCount, columnCount, unsavedFormula };
}

function withAddresses(sheet: string): string {
  if (!/<(\w+:)?c(?=[\s/>])(?![^<>]*\sr\s*=)/.test(sheet)) return sheet;
  let row = 0;
  let column = 0;
  return sheet.replaceAll(
    /<((?:\w+:)?(row|c))(?=[\s/>])([^<>]*)/g,
    (tag, name: string, kind: string, attributes: string) => {
      const given = attributesOf(attributes).r;
      if (kind === 'row') [row, column] = [Number(given ?? row + 1), 0];
      else column = given === undefined ? column + 1 : columnOf(given);
      return given === undefined ? `<${name} r="${kind === 'row' ? '' : lettersOf(column)}${row}"${attributes}` : tag;
    },
  );
}

function columnOf(address: string): number {
  let column = 0;
  for (let at = 0; address.charCodeAt(at) >= 65; at++) column = column * 26 + address.charCodeAt(at) - 64;
  return column;
}

function lettersOf(column: number): string {
  return column === 0 ? '' : lettersOf(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26));
}
