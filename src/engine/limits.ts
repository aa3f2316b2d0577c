import { limitExceeded } from './errors.js';

/** Bounds that the engine checks on its arguments. */
export interface EngineLimits {
  /** Levels of lists and objects in one cell. */
  readonly maxValueDepth: number;
  /** Levels of `and`, `or` and `not` in one filter. */
  readonly maxFilterDepth: number;
  /** Filters nested in one filter, with each word of a search as one. Also the filters of one view. */
  readonly maxFilterParts: number;
  /** Sort keys in one order, columns in one grouping, and conditions on its groups. */
  readonly maxKeys: number;
}

export const defaultEngineLimits: EngineLimits = {
  maxValueDepth: 64,
  maxFilterDepth: 32,
  maxFilterParts: 2000,
  maxKeys: 64,
};

export function checkKeyCount<Key>(keys: Key[], name: string, { maxKeys }: EngineLimits): Key[] {
  if (keys.length > maxKeys)
    throw limitExceeded('maxKeys', `${name} has ${keys.length} items. Give at most ${maxKeys}.`);
  return keys;
}
