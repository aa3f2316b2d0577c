import { type Cell, JsonText } from '../../values/cell.js';
import type { Evaluator } from '../evaluator.js';

// A cell's JSON is canonical: it has no spaces, a key has one spelling, and each part is canonical too.
// So a part can be found and cut out without parsing the rest.

const QUOTE = 0x22;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;
const ABSENT = -1;

export function buildGet(args: readonly Evaluator[], constants: readonly (Cell | undefined)[]): Evaluator {
  const subject = args[0]!;
  const steps = constants.slice(1).map((step) => (typeof step === 'number' ? step : `${JSON.stringify(step)}:`));
  return (slot) => {
    const cell = subject(slot);
    if (!(cell instanceof JsonText)) return null;
    const { text } = cell;
    let at = 0;
    for (const step of steps) {
      at = typeof step === 'number' ? findItem(text, at, step) : findMember(text, at, step);
      if (at === ABSENT) return null;
    }
    return cellOf(text.slice(at, endOfPart(text, at)));
  };
}

/** A list's items. Any other cell is its own only item. */
export function itemsOf(cell: Cell): Cell[] {
  if (!(cell instanceof JsonText) || cell.text[0] !== '[') return [cell];
  const items: Cell[] = [];
  for (let at = 1; at < cell.text.length - 1;) {
    const end = endOfPart(cell.text, at);
    items.push(cellOf(cell.text.slice(at, end)));
    at = end + 1;
  }
  return items;
}

function cellOf(json: string): Cell {
  return opens(json.charCodeAt(0)) ? new JsonText(json) : (JSON.parse(json) as Cell);
}

function findItem(text: string, list: number, index: number): number {
  if (text[list] !== '[' || text[list + 1] === ']') return ABSENT;
  let at = list + 1;
  for (let passed = 0; passed < index && at !== ABSENT; passed++) at = nextPart(text, at);
  return at;
}

/** `label` is the key in quotes, with its colon. */
function findMember(text: string, object: number, label: string): number {
  if (text[object] !== '{') return ABSENT;
  for (let at = object + 1; at !== ABSENT; at = nextPart(text, at)) {
    if (text.startsWith(label, at)) return at + label.length;
  }
  return ABSENT;
}

function nextPart(text: string, start: number): number {
  const end = endOfPart(text, start);
  return text.charCodeAt(end) === COMMA ? end + 1 : ABSENT;
}

/** Where the comma or bracket is that ends an item or a member. */
function endOfPart(text: string, start: number): number {
  let depth = 0;
  let isInString = false;
  for (let at = start; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    if (unit === QUOTE) isInString = !isInString;
    else if (unit === BACKSLASH) at++;
    else if (isInString) continue;
    else if (opens(unit)) depth++;
    else if (depth === 0 && (unit === COMMA || closes(unit))) return at;
    else if (closes(unit)) depth--;
  }
  return text.length;
}

/** `[` or `{`. */
function opens(unit: number): boolean {
  return unit === 0x5b || unit === 0x7b;
}

function closes(unit: number): boolean {
  return unit === 0x5d || unit === 0x7d;
}
