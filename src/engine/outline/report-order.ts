import { RowOrder } from '../indexes/row-order.js';
import type { Selection } from '../indexes/selection.js';
import { pinKey } from '../order/sort-key.js';
import type { ViewReader } from '../read/view-reader.js';
import type { Level } from './levels.js';

/**
 * All of a view's rows as a report has them: by group, and within one in the view's order. A view's
 * own index may keep just its first rows, so this is never shared with one.
 */
export function reportOrder(view: ViewReader, selection: Selection, levels: readonly Level[]): RowOrder {
  const { reading } = view;
  const keys = [
    ...levels.map(({ column, isNumeric }) => pinKey({ column, ascending: true, compare: 'AUTO' }, isNumeric)),
    ...view.pinnedKeys(),
  ];
  const create = (): RowOrder => {
    const order = new RowOrder(selection, keys);
    order.extendTo(Infinity);
    return order;
  };
  return reading.finish(reading.use(selection, `whole order ${JSON.stringify(keys)}`, create));
}
