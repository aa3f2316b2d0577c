export { applyChange } from './apply-change.js';
export { watchWindow } from './watch-window.js';

export type { Filter } from '../engine/filter/filter.js';
export type { SortKeyInput } from '../engine/order/sort-key.js';
export type { Columns, Json, Row } from '../engine/values/json.js';
export type { WindowChange } from './apply-change.js';
export type { LiveWindow, WatchOptions, WindowRange, WindowRows } from './watch-window.js';
export type { WindowError } from './window-error.js';
