import { isPlainObject } from '../../engine/arguments.js';
import type { Engine } from '../../engine/engine.js';

/** The role at `path`. Of a list, which may hold roles meant for other services, it is the first that has a rule. */
export function roleIn(claims: object, path: string, engine: Engine): string | undefined {
  const roles = [valueAt(claims, path)].flat().filter((role) => typeof role === 'string');
  if (roles.length < 2) return roles[0];
  const plans = [...engine.tables.values()].flatMap(({ plan }) => (plan?.access.size ? plan : []));
  return roles.find((role) => plans.some(({ access }) => access.has(role))) ?? roles[0];
}

/** A dot may part two names or belong to one, as in `https://example.com/app.role`. The longest name goes first. */
function valueAt(value: unknown, path: string): unknown {
  if (!isPlainObject(value)) return undefined;
  const object = value as Record<string, unknown>;
  if (Object.hasOwn(object, path)) return object[path];
  for (let dot = path.lastIndexOf('.'); dot > 0; dot = path.lastIndexOf('.', dot - 1)) {
    const name = path.slice(0, dot);
    const found = Object.hasOwn(object, name) ? valueAt(object[name], path.slice(dot + 1)) : undefined;
    if (found !== undefined) return found;
  }
  return undefined;
}
