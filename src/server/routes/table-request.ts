import { badInput, quote } from '../../engine/errors.js';
import type { Exchange } from './route.js';

export function tableOf({ captures: [encoded = ''] }: Exchange): string {
  try {
    return decodeURIComponent(encoded);
  } catch {
    throw badInput(`The table's name ${quote(encoded)} is not percent-encoded UTF-8. Write a "%" in it as "%25".`);
  }
}

/** The parameters that take one value. One that is misspelt or given twice must not pass in silence. */
export function parametersOf<Name extends string>(
  { query }: Exchange,
  names: readonly Name[],
  repeatable: readonly string[] = [],
): Partial<Record<Name, string>> {
  const values: Partial<Record<Name, string>> = {};
  for (const [key, value] of query) {
    if (repeatable.includes(key)) continue;
    const name = names.find((candidate) => candidate === key);
    if (name === undefined)
      throw badInput(
        `There is no parameter ${quote(key)}. The parameters are ${[...names, ...repeatable].join(', ')}.`,
      );
    if (values[name] !== undefined) throw badInput(`The parameter ${name} is given twice. Give it once.`);
    values[name] = value;
  }
  return values;
}

/** A switch is on if it is given alone, as in `?flatten`, or as `true`. */
export function isOn<Name extends string>(given: Partial<Record<Name, string>>, name: Name): boolean {
  const value = given[name] ?? 'false';
  if (!['', 'true', 'false'].includes(value)) throw badInput(`${name} must be true or false, not ${quote(value)}.`);
  return value !== 'false';
}
