import type { SortKeyInput } from '../../client/index.js';
import type { Column } from '../api/reads.js';

export function isAscending(key: SortKeyInput): boolean {
  return key.ascending !== false;
}

/** Text sorts as people expect: `item2` before `item10`. Times are already in order as they are. */
export function sortKeyOf({ name: column, type, isTime }: Column & { readonly isTime?: boolean }): SortKeyInput {
  return (type === 'TEXT' || type === 'MIXED') && !isTime ? { column, compare: 'NATURAL' } : { column };
}

/** The order after a click on a column's header. */
export function orderAfterClick(order: readonly SortKeyInput[], fresh: SortKeyInput, addsKey: boolean): SortKeyInput[] {
  const present = order.find((key) => key.column === fresh.column);
  const clicked = present ? { ...present, ascending: !isAscending(present) } : fresh;
  if (!addsKey) return [clicked];
  return present ? order.map((key) => (key === present ? clicked : key)) : [...order, clicked];
}
