import { quote } from '../../errors.js';
import type { FunctionDefinition } from '../evaluator.js';
import { closest } from '../expression-error.js';
import { FUNCTIONS } from '../functions/catalog.js';
import { UNITS, unitNamed } from '../time/units.js';
import type { Expression, RollUp } from '../tree.js';
import type { Cursor, ParseInner } from './cursor.js';
import { FUNCTION_HINTS } from './hints.js';
import type { Token } from './lexer.js';

type Signature = Omit<FunctionDefinition, 'build'>;

const TOTALS: readonly RollUp['total'][] = ['count', 'sum', 'avg', 'min', 'max'];

/** These look like functions, but read something, so they become leaves. */
const READERS: ReadonlyMap<string, Signature> = new Map([
  ['claim', { usage: "claim('name')", fewest: 1, most: 1 }],
  ['now', { usage: 'now()', fewest: 0, most: 0 }],
  ['row_id', { usage: 'row_id()', fewest: 0, most: 0 }],
]);

/** The cursor is past the opening bracket. */
export function parseCall(cursor: Cursor, word: Token, parseInner: ParseInner): Expression {
  const { key: name, at } = word;
  const total = TOTALS.find((candidate) => candidate === name);
  if (total) return parseRollUp(cursor, total, at, parseInner);
  const signature = FUNCTIONS.get(name) ?? READERS.get(name);
  if (!signature) throw cursor.error(at, `There is no function ${quote(word.text)}.${hintForFunction(word)}`);

  const firstAt = cursor.next.at;
  const args = cursor.accept(')') ? [] : parseList(cursor, parseInner);
  if (args.length < signature.fewest || args.length > signature.most) {
    throw cursor.error(at, `${name} takes ${countOf(signature)}, but has ${args.length}. Write ${signature.usage}.`);
  }
  if (name === 'row_id') return { kind: 'rowId' };
  if (name === 'now') return { kind: 'now', name: '', at };
  if (name === 'claim') return { kind: 'claim', name: claimName(cursor, args[0]!, firstAt), at };
  if (name === 'date_trunc' || name === 'date_part') checkUnit(cursor, args[0]!, firstAt);
  return cursor.call(name, args);
}

/** One or more expressions, and the closing bracket. */
export function parseList(cursor: Cursor, parseInner: ParseInner): Expression[] {
  const items = [cursor.nested(parseInner)];
  while (cursor.accept(',')) items.push(cursor.nested(parseInner));
  cursor.expect(')', '"," or ")"');
  return items;
}

function parseRollUp(cursor: Cursor, total: RollUp['total'], at: number, parseInner: ParseInner): Expression {
  const example = total === 'count' ? 'a link, as in count(orders)' : `a link's column, as in ${total}(orders.amount)`;
  const usage = `${total} takes ${example}.`;
  if (['*', ')'].includes(cursor.next.key)) throw cursor.error(at, usage);
  const [path, ...others] = parseList(cursor, parseInner);
  if (others.length > 0 && (total === 'min' || total === 'max')) {
    throw cursor.error(at, `${usage} To compare values, use ${total === 'min' ? 'least' : 'greatest'}(a, b).`);
  }
  if (path?.kind === 'call') {
    throw cursor.error(at, `${usage} To total a formula, make it a computed column of the linked table.`);
  }
  if (path?.kind !== 'path' || others.length > 0 || (total !== 'count' && path.steps.length === 0)) {
    throw cursor.error(at, usage);
  }
  if (!cursor.accept('filter')) return { kind: 'rollUp', total, path, filter: undefined, at };
  if (!cursor.accept('(') || !cursor.accept('where')) throw cursor.unexpected('"(where" after "filter"');
  const filter = cursor.nested(parseInner);
  cursor.expect(')');
  return cursor.above([filter], { kind: 'rollUp', total, path, filter, at });
}

function claimName(cursor: Cursor, arg: Expression, at: number): string {
  if (arg.kind === 'value' && typeof arg.value === 'string') return arg.value;
  throw cursor.error(at, "claim takes a name in single quotes, as in claim('sub').");
}

function checkUnit(cursor: Cursor, unit: Expression, at: number): void {
  if (unit.kind === 'path' && unit.steps.length === 0 && unitNamed(unit.name)) {
    throw cursor.error(at, `Put the unit in single quotes, as in '${unit.name}'. Anything else names a column.`);
  }
  if (unit.kind !== 'value' || unit.value === null) return;
  const name = typeof unit.value === 'string' ? unit.value : JSON.stringify(unit.value);
  if (unitNamed(name)) return;
  const likely = closest(name, UNITS.keys());
  const hint = likely ? `Did you mean '${likely}'?` : `Use one of ${[...UNITS.keys()].join(', ')}.`;
  throw cursor.error(at, `There is no unit ${quote(name)}. ${hint}`);
}

function hintForFunction({ key, text }: Token): string {
  if (FUNCTION_HINTS.has(key)) return ` ${FUNCTION_HINTS.get(key)}`;
  const likely = closest(text, [...FUNCTIONS.keys(), ...READERS.keys(), ...TOTALS]);
  return likely ? ` Did you mean ${likely}?` : '';
}

function countOf({ fewest, most }: Signature): string {
  if (most === Infinity) return `${fewest} or more arguments`;
  if (fewest !== most) return `${fewest} or ${most} arguments`;
  return most === 1 ? '1 argument' : `${most || 'no'} arguments`;
}
