import { badInput, quote } from './errors.js';

/** What a wrong argument is, in words that fit after "but it is". */
export function describe(value: unknown): string {
  if (value === null || value === undefined || typeof value === 'number' || typeof value === 'boolean') {
    return String(value);
  }
  if (typeof value === 'string') return `the string ${quote(value)}`;
  if (Array.isArray(value)) return 'a list';
  if (typeof value !== 'object') return `a ${typeof value}`;
  return isPlainObject(value) ? 'an object' : `an instance of ${value.constructor?.name ?? 'a class'}`;
}

export function isPlainObject(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  // The last test admits plain objects from another realm, such as a test runner's sandbox.
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** GraphQL clients leave an argument out or send null, and mean the same. */
export function isGiven<Value>(value: Value | null | undefined): value is Value {
  return value !== undefined && value !== null;
}

function mustBe(name: string, expected: string, value: unknown): Error {
  return badInput(`${name} must be ${expected}, but it is ${describe(value)}.`);
}

export function checkString(value: unknown, name: string): string {
  if (typeof value !== 'string') throw mustBe(name, 'a string', value);
  return value;
}

/** As GraphQL's ID does, this takes a whole number for its digits. */
export function checkId(value: unknown, name: string): string {
  return Number.isSafeInteger(value) ? String(value) : checkString(value, name);
}

export function checkBoolean(value: unknown, name: string): boolean {
  if (typeof value !== 'boolean') throw mustBe(name, 'true or false', value);
  return value;
}

export function checkNumber(value: unknown, name: string): number {
  if (typeof value !== 'number' || !Number.isFinite(value)) throw mustBe(name, 'a finite number', value);
  return value;
}

export function checkCount(value: unknown, name: string): number {
  if (typeof value !== 'number' || !Number.isSafeInteger(value) || value < 0) {
    throw mustBe(name, 'a whole number, 0 or more', value);
  }
  return value;
}

export function checkChoice<Choice extends string>(value: unknown, name: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined) throw mustBe(name, `one of ${choices.join(', ')}`, value);
  return choice;
}

export function checkList<Item>(
  value: unknown,
  name: string,
  checkItem: (item: unknown, name: string) => Item,
): Item[] {
  if (!Array.isArray(value)) throw mustBe(name, 'a list', value);
  return Array.from(value, (item: unknown, position) => checkItem(item, `${name}[${position}]`));
}

/** With `fields`, refuses any other key: a misspelt option must not pass in silence. */
export function checkObject(value: unknown, name: string, fields?: readonly string[]): Record<string, unknown> {
  if (!isPlainObject(value)) throw mustBe(name, 'a plain object', value);
  const object = value as Record<string, unknown>;
  const unknown = fields && Object.keys(object).find((key) => !fields.includes(key));
  if (fields && unknown !== undefined) {
    throw badInput(`${name} has no field ${quote(unknown)}. Its fields are ${fields.join(', ')}.`);
  }
  return object;
}
