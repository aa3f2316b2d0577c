import type { SortKeyInput } from '../../client/index.js';

export function isAscending(key: SortKeyInput): boolean {
  return key.ascending !== false;
}

/** The order after a click on a column's header. */
export function orderAfterClick(order: readonly SortKeyInput[], column: string, addsKey: boolean): SortKeyInput[] {
  const present = order.find((key) => key.column === column);
  const clicked = present ? { ...present, ascending: !isAscending(present) } : { column };
  if (!addsKey) return [clicked];
  return present ? order.map((key) => (key === present ? clicked : key)) : [...order, clicked];
}
