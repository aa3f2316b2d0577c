import type { Expression, Path } from '../tree.js';
import { parseCall } from './calls.js';
import type { Cursor, ParseInner } from './cursor.js';

const LITERALS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
]);

/** `end` is not among them: it is a common name for a column, and as a keyword it never stands where a value does. */
const RESERVED = ['and', 'or', 'not', 'is', 'in', 'between', 'when', 'then', 'else'];

export function parseOperand(cursor: Cursor, parseInner: ParseInner): Expression {
  const token = cursor.next;
  if (token.kind === 'number') return { kind: 'value', value: Number(cursor.take().text) };
  if (token.kind === 'string') return { kind: 'value', value: cursor.take().text };
  if (LITERALS.has(token.key)) return { kind: 'value', value: LITERALS.get(cursor.take().key) ?? null };
  if (cursor.accept('case')) return parseCase(cursor, parseInner);
  if (cursor.accept('(')) {
    const inner = cursor.nested(parseInner);
    cursor.expect(')');
    return parseStepsInto(cursor, inner);
  }
  if (token.kind === 'symbol' || token.kind === 'end' || RESERVED.includes(token.key)) {
    throw cursor.unexpected('a value', hintForOperand(token.key, token.text));
  }
  cursor.take();
  if (token.kind === 'word' && cursor.accept('(')) return parseStepsInto(cursor, parseCall(cursor, token, parseInner));
  return { kind: 'path', name: token.text, steps: parseSteps(cursor), at: token.at };
}

function hintForOperand(key: string, spelling: string): string | undefined {
  if (key === '[') return 'Put a column name in double quotes, and the items of "in" in round brackets.';
  if (key === 'not') return 'Put round brackets around "not" and its condition.';
  return RESERVED.includes(key) ? `If it is a column, put it in double quotes: "${spelling}".` : undefined;
}

function parseCase(cursor: Cursor, parseInner: ParseInner): Expression {
  const hasSubject = cursor.next.key !== 'when';
  const args = hasSubject ? [cursor.nested(parseInner)] : [];
  cursor.expect('when');
  do {
    args.push(cursor.nested(parseInner));
    cursor.expect('then');
    args.push(cursor.nested(parseInner));
  } while (cursor.accept('when'));
  const hasElse = cursor.accept('else');
  args.push(hasElse ? cursor.nested(parseInner) : { kind: 'value', value: null });
  cursor.expect('end', hasElse ? '"end"' : '"when", "else" or "end"');
  return cursor.call(hasSubject ? 'case of' : 'case', args);
}

/** As in `claim('org').id`. */
function parseStepsInto(cursor: Cursor, subject: Expression): Expression {
  const steps = parseSteps(cursor).map((value): Expression => ({ kind: 'value', value }));
  return steps.length === 0 ? subject : cursor.call('get', [subject, ...steps]);
}

function parseSteps(cursor: Cursor): Path['steps'] {
  const steps: Path['steps'] = [];
  for (;;) {
    if (cursor.accept('.')) steps.push(parseMemberName(cursor));
    else if (cursor.accept('[')) steps.push(parseSubscript(cursor));
    else if (cursor.next.kind === 'number' && cursor.next.text.startsWith('.')) {
      throw cursor.error(cursor.next.at, 'Use square brackets to read an item of a list, as in tags[0].');
    } else return steps;
  }
}

function parseMemberName(cursor: Cursor): string {
  if (cursor.next.kind !== 'word' && cursor.next.kind !== 'name') throw cursor.unexpected('a name after the dot');
  return cursor.take().text;
}

function parseSubscript(cursor: Cursor): string | number {
  const { kind, text } = cursor.next;
  const isIndex = kind === 'number' && /^\d+$/.test(text);
  if (!isIndex && kind !== 'string') throw cursor.unexpected('a whole number from 0, or a key in single quotes');
  cursor.take();
  cursor.expect(']');
  return isIndex ? Number(text) : text;
}
