import { checkBoolean, checkChoice, checkCount, checkList, checkObject, checkString, isGiven } from '../arguments.js';
import { badInput, limitExceeded, quote } from '../errors.js';
import { parseExpression } from '../expression/parse.js';
import { type Columns, checkColumns } from '../values/json.js';
import { canonicalJson } from '../values/text.js';
import {
  type AccessRule,
  type AuditDefinition,
  type CheckDefinition,
  type ColumnDefinition,
  DEFINED_TYPES,
  DEFINITION_PARTS,
  type DefinitionChange,
  type KeyDefinition,
  LINK_ACTIONS,
  type LinkDefinition,
  type Retention,
} from './definition.js';

const MOST_DEFINED_COLUMNS = 2000;
const MOST_RULES = 200;
const MOST_KEY_COLUMNS = 16;
/** Of the JSON of one `define`. It bounds the time that parsing and planning take. */
const MOST_CHARACTERS = 1_000_000;

type Check<Value> = (value: unknown, name: string) => Value;

/** Checked copies, with their fields in one order. What needs the other definitions is checked when they are applied. */
export function checkDefinitions(value: unknown, name: string): DefinitionChange[] {
  const size = Array.isArray(value) ? JSON.stringify(checkColumns({ value }, name, 16).value).length : 0;
  if (size > MOST_CHARACTERS) {
    throw limitExceeded(
      'maxDefinitionSize',
      `${name} has ${size} characters as JSON. Define at most ${MOST_CHARACTERS} in one commit.`,
    );
  }
  return named('table', checkDefinition, Infinity)(value, name);
}

function checkDefinition(value: unknown, name: string): DefinitionChange {
  const input = checkObject(value, name, ['table', ...DEFINITION_PARTS]);
  const parts = {
    columns: named('name', checkColumn, MOST_DEFINED_COLUMNS),
    keys: named('name', checkKey, MOST_RULES),
    links: named('name', checkLink, MOST_RULES),
    checks: named('name', checkCheck, MOST_RULES),
    access: named('role', checkAccess, MOST_RULES),
    audit: checkAudit,
    keep: checkRetention,
    rowStyle: checkExpression,
  };
  const given = DEFINITION_PARTS.filter((part) => input[part] !== undefined).map((part) => [
    part,
    input[part] === null ? null : parts[part](input[part], `${name}.${part}`),
  ]);
  return { table: checkString(input.table, `${name}.table`), ...Object.fromEntries(given) } as DefinitionChange;
}

function checkColumn(value: unknown, name: string): ColumnDefinition {
  const column = checkFields<ColumnDefinition>(value, name, ['name'], {
    name: checkString,
    expression: checkExpression,
    type: (type, typeName) => checkChoice(type, typeName, DEFINED_TYPES),
    required: checkBoolean,
    default: checkExpression,
    autoNumber: (input, inputName) => checkFields(input, inputName, [], { within: columnNames(0, MOST_KEY_COLUMNS) }),
    label: checkString,
    format: checkFormat,
    style: checkExpression,
  });
  const sources = (['expression', 'default', 'autoNumber'] as const).filter((field) => column[field] !== undefined);
  if (sources.length > 1) throw badInput(`${name} has both ${sources[0]} and ${sources[1]}. Keep one.`);
  if (column.autoNumber && (column.type ?? 'NUMBER') !== 'NUMBER')
    throw badInput(`${name} has an autoNumber, so its type must be NUMBER.`);
  if (column.autoNumber?.within?.includes(column.name))
    throw badInput(`${name}.autoNumber.within names the numbered column itself. Name other columns.`);
  return column;
}

function checkKey(value: unknown, name: string): KeyDefinition {
  return checkFields<KeyDefinition>(value, name, ['name', 'columns'], {
    name: checkString,
    columns: columnNames(1, MOST_KEY_COLUMNS),
    ignoreCase: checkBoolean,
  });
}

function checkLink(value: unknown, name: string): LinkDefinition {
  const action: Check<LinkDefinition['onDelete']> = (given, field) => checkChoice(given, field, LINK_ACTIONS);
  const { onDelete, onUpdate, ...link } = checkFields<LinkDefinition>(value, name, ['name', 'columns', 'parent'], {
    name: checkString,
    columns: columnNames(1, MOST_KEY_COLUMNS),
    parent: checkString,
    parentKey: checkString,
    children: checkString,
    mustExist: checkBoolean,
    onDelete: action,
    onUpdate: action,
  });
  if (link.parentKey === undefined && link.columns.length > 1)
    throw badInput(`${name} has several columns, so it needs a parentKey. A row id is one column.`);
  return { ...link, onDelete: onDelete ?? 'NONE', onUpdate: onUpdate ?? 'NONE' };
}

function checkCheck(value: unknown, name: string): CheckDefinition {
  const fields = { name: checkString, expression: checkExpression, message: checkString };
  return checkFields<CheckDefinition>(value, name, ['name', 'expression'], fields);
}

function checkAccess(value: unknown, name: string): AccessRule {
  const hide = columnNames(0, MOST_DEFINED_COLUMNS);
  const fields = { role: checkString, read: checkExpression, write: checkExpression, hide };
  return checkFields<AccessRule>(value, name, ['role'], fields);
}

function checkAudit(value: unknown, name: string): AuditDefinition {
  const fields = { into: checkString, columns: columnNames(0, MOST_DEFINED_COLUMNS) };
  return checkFields<AuditDefinition>(value, name, ['into'], fields);
}

function checkRetention(value: unknown, name: string): Retention {
  const keep = checkFields<Retention>(value, name, [], { rows: checkCount, column: checkString, seconds: checkCount });
  if (keep.rows === 0) throw badInput(`${name}.rows is 0, which would delete every row. Give 1 or more.`);
  if ((keep.column === undefined) !== (keep.seconds === undefined))
    throw badInput(
      `${name} needs column and seconds together: the column that holds a row's time, and the age to keep.`,
    );
  if (Object.keys(keep).length === 0)
    throw badInput(`${name} sets no bound. Give rows, or column and seconds; null removes the bound.`);
  return keep;
}

export function checkExpression(value: unknown, name: string): string {
  const text = checkString(value, name);
  parseExpression(text, name);
  return text;
}

/** Locale data decides this, so it is checked here, before the command is logged, and never again. */
function checkFormat(value: unknown, name: string): Columns {
  const format = JSON.parse(canonicalJson(checkColumns(value, name, 1))) as Columns;
  try {
    Intl.NumberFormat('en', format);
    Intl.DateTimeFormat('en', format);
  } catch (error) {
    throw badInput(
      `${name} is not a set of options for Intl.NumberFormat or Intl.DateTimeFormat: ${String(error).slice(0, 200)}`,
    );
  }
  return format;
}

/** Leaves out the optional fields that are null, as GraphQL clients send them. */
function checkFields<Checked>(
  value: unknown,
  name: string,
  required: readonly (keyof Checked)[],
  checks: { [Field in keyof Checked]-?: Check<Checked[Field]> },
): Checked {
  const fields = Object.keys(checks) as (keyof Checked & string)[];
  const input = checkObject(value, name, fields);
  const given = fields.filter((field) => required.includes(field) || isGiven(input[field]));
  return Object.fromEntries(given.map((field) => [field, checks[field](input[field], `${name}.${field}`)])) as Checked;
}

function named<Item>(field: keyof Item, checkItem: Check<Item>, most: number): Check<Item[]> {
  return (value, name) => distinct(value, name, checkItem, (item) => String(item[field]), most);
}

function columnNames(fewest: number, most: number): Check<string[]> {
  return (value, name) => {
    const names = distinct(value, name, checkString, (column) => column, most);
    if (names.length < fewest) throw badInput(`${name} is empty. Name a column.`);
    return names;
  };
}

function distinct<Item>(
  value: unknown,
  name: string,
  checkItem: Check<Item>,
  nameOf: (item: Item) => string,
  most: number,
): Item[] {
  if (Array.isArray(value) && value.length > most)
    throw limitExceeded('maxDefinitionSize', `${name} has ${value.length} items. Give at most ${most}.`);
  const items = checkList(value, name, checkItem);
  const seen = new Set<string>();
  for (const itemName of items.map(nameOf)) {
    if (seen.has(itemName)) throw badInput(`${name} has ${quote(itemName)} twice. Give it once.`);
    seen.add(itemName);
  }
  return items;
}
