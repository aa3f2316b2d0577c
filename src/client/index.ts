export { applyChange } from './apply-change.js';
export { watchWindow } from './watch-window.js';

export type { Filter } from '../engine/filter/filter.js';
export type { SortKeyInput } from '../engine/order/sort-key.js';
export type { ComputedColumn } from '../engine/read/view-query.js';
export type { Match } from '../engine/search/match.js';
export type { Columns, Json } from '../engine/values/json.js';
export type { WindowChange } from './apply-change.js';
export type { Row } from './row.js';
export type { LiveWindow, WatchOptions, WindowRows } from './watch-window.js';
export type { WindowError } from './window-error.js';
export type { LiveWindowOptions, WindowRange } from './window-options.js';
