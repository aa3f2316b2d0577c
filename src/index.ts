export { Database } from './library/database.js';
export { RowcastError } from './engine/errors.js';

export type { Commit } from './engine/commands/command.js';
export type { ErrorCode } from './engine/errors.js';
export type { Filter } from './engine/filter/filter.js';
export type { Comparison, SortKey, SortKeyInput } from './engine/order/sort-key.js';
export type { ColumnType } from './engine/storage/column.js';
export type { ColumnInfo, NamedFilter } from './engine/table.js';
export type { GroupCondition, GroupSortKey, TotalKind } from './engine/totals/group-query.js';
export type { Totals } from './engine/totals/totals.js';
export type { Columns, Json, Row } from './engine/values/json.js';
export type { PlacedRow, ViewChange } from './engine/window/diff-windows.js';
export type { Write } from './library/database.js';
export type { Group, GroupOptions, ReadonlyView, WindowOptions } from './library/readonly-view.js';
export type { RowUpdate, Table } from './library/table.js';
export type { View } from './library/view.js';
