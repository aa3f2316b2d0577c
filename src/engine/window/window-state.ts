import type { Window } from '../read/view-query.js';
import type { ViewReader } from '../read/view-reader.js';
import type { Row } from '../values/json.js';

/** What a window showed at one version. States share the objects of rows that did not change. */
export interface WindowState {
  readonly version: number;
  /** Rows in the whole view. */
  readonly count: number;
  readonly rows: readonly Row[];
  /** Each row's stamp, which means something only in its store. */
  readonly stamps: readonly number[];
  /** A number and not the store, so that a stalled reader keeps no dropped table alive. */
  readonly storeId: number;
  /** Likewise for what the rows show of their cells. */
  readonly projectionId: number;
}

/** Returns `previous` itself if no row of the window was written and the count is the same. `onRead` may throw. */
export function readWindow(
  view: ViewReader,
  window: Window,
  previous: WindowState | undefined,
  onRead?: (row: Row) => void,
): WindowState {
  const { store, count, projection } = view;
  const slots = view.slots(window);
  const storeId = store ? idOf(store) : 0;
  const projectionId = projection ? idOf(projection) : 0;
  const known = previous?.storeId === storeId && previous.projectionId === projectionId ? previous : undefined;
  const { version } = view.reading.engine;

  if (known?.stamps.length === slots.length && known.stamps.every((stamp, at) => stamp === store!.stamps[slots[at]!])) {
    return known.count === count ? known : { ...known, version, count };
  }
  const rowByStamp = new Map<number, Row>();
  known?.stamps.forEach((stamp, at) => rowByStamp.set(stamp, known.rows[at]!));
  const stamps = new Array<number>(slots.length);
  const rows = new Array<Row>(slots.length);
  for (let at = 0; at < slots.length; at++) {
    const stamp = (stamps[at] = store!.stamps[slots[at]!]!);
    const kept = rowByStamp.get(stamp);
    rows[at] = kept ?? view.rowAt(slots[at]!);
    if (!kept) onRead?.(rows[at]!);
  }
  return { version, count, rows, stamps, storeId, projectionId };
}

const ids = new WeakMap<object, number>();
let lastId = 0;

function idOf(thing: object): number {
  if (!ids.has(thing)) ids.set(thing, ++lastId);
  return ids.get(thing)!;
}
