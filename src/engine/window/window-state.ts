import type { Window } from '../read/view-query.js';
import type { ViewReader } from '../read/view-reader.js';
import type { RowStore } from '../storage/row-store.js';
import type { Row } from '../values/json.js';

/** What a window showed at one version. States share the objects of rows that did not change. */
export interface WindowState {
  readonly version: number;
  /** Rows in the whole view. */
  readonly count: number;
  readonly rows: readonly Row[];
  /** Each row's stamp, which means something only in `store`. */
  readonly stamps: Int32Array;
  /** Weak, so that a stalled reader keeps no dropped table alive. */
  readonly store: WeakRef<RowStore> | undefined;
}

/** Returns `previous` itself if no row of the window was written and the count is the same. */
export function readWindow(view: ViewReader, window: Window, previous: WindowState | undefined): WindowState {
  const { store, count } = view;
  const slots = view.slots(window);
  const stamps = slots.map((slot) => store!.stamps[slot]!);
  const known = previous?.store?.deref() === store ? previous : undefined;
  const { version } = view.reading.engine;

  if (known?.stamps.length === stamps.length && stamps.every((stamp, at) => stamp === known.stamps[at])) {
    return known.count === count ? known : { ...known, version, count };
  }
  const rowByStamp = new Map(known?.rows.map((row, at) => [known.stamps[at]!, row]));
  const rows = Array.from(slots, (slot, at) => rowByStamp.get(stamps[at]!) ?? store!.rowAt(slot));
  return { version, count, rows, stamps, store: known?.store ?? (store && new WeakRef(store)) };
}
