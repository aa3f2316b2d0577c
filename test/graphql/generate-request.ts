// Makes requests from the schema itself, so a new field is covered as soon as it exists.
import {
  buildSchema,
  getNamedType,
  getNullableType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
  isObjectType,
} from 'graphql';
import { readFileSync } from 'node:fs';

const schema = buildSchema(readFileSync(new URL('../../schema.graphql', import.meta.url), 'utf8'));

export function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (count) => Math.floor(next() * count);
  return {
    below,
    chance: (share) => next() < share,
    pick: (items) => items[below(items.length)],
    some: (most, make) => Array.from({ length: below(most + 1) }, (_, at) => make(at)),
  };
}

export const COLUMNS = ['n', 'text', 'then', '__proto__', 'toJSON'];
const ALIASES = ['then', '__proto__', 'toJSON', 'constructor', 'data', 'errors', 'length'];
export const CELLS = [
  0,
  1,
  2.5,
  -3,
  'a',
  'é"\n',
  '1',
  true,
  null,
  [1, null],
  JSON.parse('{"then":1}'),
  { toJSON: 'x' },
];
const EXPRESSIONS = [
  'n + 1',
  'n > 2',
  'up.n',
  'count(down)',
  "text || text || '!'",
  'sum(down.n) filter (where n < 5) > 0',
];
/** What the generated links, keys and expressions refer to. */
export const definitionOf = (table) => ({
  table,
  columns: [{ name: 'id', expression: 'row_id()', style: "case when n > 3 then 'bad' end" }],
  keys: [{ name: 'id', columns: ['id'] }],
  links: [{ name: 'up', columns: ['n'], parent: table, children: 'down' }],
});
const WRONG = [null, 1.5, 2 ** 40, 'text', true, [], {}, [[null]], { nope: 1 }];

class EnumValue {
  constructor(public name) {}
  toJSON() {
    return this.name;
  }
}

function literalOf(value) {
  if (value instanceof EnumValue) return value.name;
  if (value?.variable) return `$${value.variable}`;
  if (Array.isArray(value)) return `[${value.map(literalOf).join(' ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  return `{${Object.entries(value)
    .map(([key, member]) => `${key}: ${literalOf(member)}`)
    .join(' ')}}`;
}

/**
 * A valid document. A share of `faults` of its variables' parts are of the wrong type, or missing.
 * `tables` are the ones to ask about, and `repeats` gives how many aliases a field gets.
 */
export function generateRequest(random, kind, { tables, faults = 0.01, repeats = () => 1, omit = [] }: any) {
  const { below, chance, pick, some } = random;
  const declarations: string[] = [];
  const fragments: string[] = [];
  const variables = {};
  let aliasCount = 0;

  function scalarOf(type, name) {
    if (name === 'table' || name === 'parent') return pick(tables);
    if (['expression', 'default', 'style', 'rowStyle', 'read', 'write'].includes(name)) return pick(EXPRESSIONS);
    if (name === 'compute') return { [pick(COLUMNS)]: pick(EXPRESSIONS) };
    if (name === 'link') return pick(['up', 'down']);
    if (name === 'key') return 'id';
    if (name === 'locale') return pick(['sv', null, null]);
    if (name === 'view') return pick(['default', 'other']);
    if (name === 'limit') return pick([0, 1, 3, 3, 5000, chance(0.2) ? -1 : 2]);
    if (type.name === 'Int' || type.name === 'Float') return below(3);
    if (type.name === 'Boolean') return chance(0.5);
    if (type.name === 'ID') return pick([below(5), `${below(5)}`]);
    if (type.name === 'JSON') return pick(CELLS);
    if (type.name === 'JSONObject') return Object.fromEntries(some(3, () => [pick(COLUMNS), pick(CELLS)]));
    return pick(COLUMNS);
  }

  function valueOf(declared, name, isVariable, depth = 0) {
    if (isVariable && chance(faults)) return pick(WRONG);
    if (!isVariable && depth > 0 && chance(0.05)) return variableOf(declared, name, depth);
    if (!isNonNullType(declared) && chance(0.05)) return null;
    const type: any = getNullableType(declared);
    const inner = (innerType, innerName) => valueOf(innerType, innerName, isVariable, depth + 1);
    if (isListType(type)) {
      // A list also takes one item by itself.
      if (chance(0.1) && getNamedType(type).name !== 'JSON') return valueOf(type.ofType, name, isVariable, 0);
      return some(depth > 3 ? 0 : 2, () => inner(type.ofType, name));
    }
    if (isEnumType(type)) return new EnumValue(pick(type.getValues()).name);
    if (!isInputObjectType(type)) return scalarOf(type, name) ?? (isNonNullType(declared) ? 0 : null);
    const fields = Object.values(type.getFields());
    const isNeeded = (field) =>
      field.name === 'column' || (isNonNullType(field.type) && field.defaultValue === undefined);
    const given = fields.filter((field) => isNeeded(field) || chance(depth > 4 ? 0 : 1.3 / fields.length));
    return Object.fromEntries(given.map((field) => [field.name, inner(field.type, field.name)]));
  }

  function variableOf(type, name, depth = 0) {
    const variable = `v${declarations.length}`;
    const at = declarations.push('') - 1;
    const hasDefault = chance(0.15) && !isInputObjectType(getNamedType(type)) && !isListType(getNullableType(type));
    const fallback = hasDefault ? (valueOf(type, name, false) ?? undefined) : undefined;
    // With a default, a variable may be nullable where its place is not, and null then fails at run time.
    const declared = fallback === undefined ? type : getNullableType(type);
    declarations[at] = `$${variable}: ${declared}${fallback === undefined ? '' : ` = ${literalOf(fallback)}`}`;
    if (!chance(isNonNullType(declared) ? faults : 0.2)) variables[variable] = valueOf(declared, name, true, depth);
    return { variable };
  }

  function directives() {
    const type = schema.getDirective('skip')!.args[0].type;
    const condition = () => literalOf(chance(0.7) ? variableOf(type, 'if') : chance(0.5));
    return `${chance(0.06) ? ` @skip(if: ${condition()})` : ''}${chance(0.06) ? ` @include(if: ${condition()})` : ''}`;
  }

  function fieldOf(field, depth, usedKeys, canSkip = true) {
    const isNeeded = (argument) => isNonNullType(argument.type) && argument.defaultValue === undefined;
    const args = field.args
      .filter(
        (argument) =>
          isNeeded(argument) || (!omit.includes(argument.name) && chance(argument.name === 'table' ? 0.9 : 0.4)),
      )
      .map(
        ({ name, type }) => `${name}: ${literalOf(chance(0.5) ? variableOf(type, name) : valueOf(type, name, false))}`,
      );
    const call = `${field.name}${args.length > 0 ? `(${args.join(' ')})` : ''}`;
    const type = getNamedType(field.type);
    const wish = chance(0.3) ? pick(ALIASES) : field.name;
    const key = usedKeys.has(wish) ? `a${aliasCount++}` : wish;
    usedKeys.add(key);
    const innerKeys = new Set();
    const rest = () =>
      `${call}${canSkip ? directives() : ''} ${isObjectType(type) ? selectionOf(type, depth + 1, innerKeys) : ''}`;
    const first = rest();
    const copies = Array.from({ length: canSkip ? repeats(field) - 1 : 0 }, () => `a${aliasCount++}: ${first}`);
    // The same key twice is one field, with both selections.
    return [`${key}: ${first}`, ...copies, chance(0.1) ? `${key}: ${rest()}` : ''].join(' ');
  }

  function selectionOf(type, depth, usedKeys) {
    const fields = Object.values(type.getFields()).filter(
      (field: any) => depth < 4 || !isObjectType(getNamedType(field.type)),
    );
    const selections = Array.from({ length: 1 + below(3) }, () => {
      if (fields.length === 0 || chance(0.06)) return '__typename';
      if (depth > 4 || chance(0.8)) return fieldOf(pick(fields), depth, usedKeys);
      const inner = selectionOf(type, depth + 1, usedKeys);
      if (chance(0.5)) return `...${pick(['', ` on ${type.name}`])}${directives()} ${inner}`;
      const name = `f${fragments.length}`;
      fragments.push(`fragment ${name} on ${type.name} ${inner}`);
      return `...${name}${directives()} ${chance(0.2) ? `...${name}` : ''}`;
    });
    return `{ ${selections.join(' ')} }`;
  }

  const root = schema.getRootType(kind)!;
  const body =
    kind === 'subscription'
      ? `{ ${fieldOf(pick(Object.values(root.getFields()).filter(({ name }) => !omit.includes(name))), 0, new Set(), false)} }`
      : selectionOf(root, 0, new Set());
  const head = declarations.length > 0 ? `(${declarations.join(' ')})` : '';
  return { query: `${kind} ${head} ${body} ${fragments.join(' ')}`, variables: JSON.parse(JSON.stringify(variables)) };
}
