/** The fields of a `viewChanged` event that `applyChange` needs. `Item` is whatever was selected of each row. */
export interface WindowChange<Item> {
  readonly reset: boolean;
  readonly removed: readonly number[];
  readonly inserted: readonly { readonly index: number; readonly row: Item }[];
  readonly updated: readonly { readonly index: number; readonly row: Item }[];
}

/** The window after a `viewChanged` event, as a new list. Rows that did not change keep their identity. */
export function applyChange<Item>(rows: readonly Item[], change: WindowChange<Item>): Item[] {
  checkSelection(change);
  const before = change.reset ? [] : rows;
  const removed = new Set(change.removed);
  const kept = before.filter((_row, position) => !removed.has(position));
  if (kept.length + removed.size !== before.length) throw misfit();

  const after: Item[] = [];
  let taken = 0;
  for (const { index, row } of change.inserted) {
    while (after.length < index && taken < kept.length) after.push(kept[taken++]!);
    if (after.length !== index) throw misfit();
    after.push(row);
  }
  while (taken < kept.length) after.push(kept[taken++]!);
  for (const { index, row } of change.updated) {
    if (index >= after.length) throw misfit();
    after[index] = row;
  }
  return after;
}

/** A field left out of the subscription would otherwise give a wrong window, silently. */
function checkSelection(change: WindowChange<unknown>): void {
  const { reset, removed, inserted, updated }: Partial<WindowChange<unknown>> = change ?? {};
  const isPlaced = (list: WindowChange<unknown>['inserted'] | undefined): boolean =>
    list?.every(({ index, row }) => index !== undefined && row !== undefined) === true;
  if (reset !== undefined && removed !== undefined && isPlaced(inserted) && isPlaced(updated)) return;
  throw new TypeError(
    'change must be a viewChanged event that selects reset, removed, inserted { index row } and updated { index row }.',
  );
}

function misfit(): RangeError {
  return new RangeError('change does not fit rows. Apply every event once, in order, to the result of the last.');
}
