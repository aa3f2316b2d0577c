import { TO_LOWER, TO_UPPER } from './letter-case-tables.js';

// JavaScript's own case mapping follows the Unicode version of the Node that runs it. These are fixed at Unicode 17.0.

type Mapping = ReadonlyMap<string, string>;

const BEYOND_ASCII = /[\u0080-\uffff]/;
let mappings: { readonly lower: Mapping; readonly upper: Mapping } | undefined;

export function lowerCase(text: string): string {
  if (!BEYOND_ASCII.test(text)) return text.toLowerCase();
  const { lower } = loadMappings();
  return Array.from(text)
    .map((letter, at, letters) => {
      const isFinalSigma = letter === 'Σ' && hasCase(letters[at - 1]) && !hasCase(letters[at + 1]);
      return isFinalSigma ? 'ς' : (lower.get(letter) ?? letter);
    })
    .join('');
}

export function upperCase(text: string): string {
  if (!BEYOND_ASCII.test(text)) return text.toUpperCase();
  const { upper } = loadMappings();
  return Array.from(text, (letter) => upper.get(letter) ?? letter).join('');
}

function hasCase(letter: string | undefined): boolean {
  const { lower, upper } = loadMappings();
  return letter !== undefined && (lower.has(letter) || upper.has(letter));
}

function loadMappings(): NonNullable<typeof mappings> {
  return (mappings ??= { lower: readTable(TO_LOWER), upper: readTable(TO_UPPER) });
}

function readTable(table: string): Mapping {
  const mapping = new Map<string, string>();
  for (const entry of table.trim().split(/\s/)) {
    const [from = '', to = ''] = entry.split(':');
    const [first = 0, last = first] = from.split(/[-~]/).map(fromHex);
    const [target = 0, ...more] = to.split('+').map(fromHex);
    for (let point = first; point <= last; point += from.includes('~') ? 2 : 1) {
      mapping.set(String.fromCodePoint(point), String.fromCodePoint(target + point - first, ...more));
    }
  }
  return mapping;
}

function fromHex(digits: string): number {
  return Number.parseInt(digits, 16);
}
