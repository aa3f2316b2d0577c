import type { Columns } from '../../client/index.js';
import type { Column, LinkDefinition, Table } from '../api/reads.js';
import type { PageState } from '../state/page-state.js';

/** A column, with what its table's definition says of it. */
export interface TableColumn extends Column {
  readonly label: string;
  readonly isComputed: boolean;
  readonly format?: Columns;
  readonly hasStyle?: boolean;
  /** Whether it is in a key or a link, or is numbered automatically. */
  readonly identifies?: boolean;
  readonly link?: LinkDefinition;
}

/** Row ids are searched and sorted as a computed column of this page's own, named after its expression. */
export const ROW_ID: TableColumn = { name: 'row_id()', label: 'Row id', type: 'TEXT', isComputed: true };
export const COMPUTED_ROW_ID = [{ name: ROW_ID.name, expression: ROW_ID.name }];

/** In the table's own order. */
export function columnsOf(table: Table | undefined): TableColumn[] {
  const { columns = [], links = [], keys = [] } = table?.definition ?? {};
  const defined = new Map(columns.map((column) => [column.name, column]));
  return (table?.columns ?? [])
    .toSorted((a, b) => a.position - b.position)
    .map(({ name, type, isComputed }) => {
      const { label = name, format, style, autoNumber, type: definedType = type } = defined.get(name) ?? {};
      const link = links.find((candidate) => candidate.columns.includes(name));
      const identifies = [link, autoNumber, keys.find((key) => key.columns.includes(name))].some(Boolean);
      return { name, type: definedType, label, isComputed, format, hasStyle: style !== undefined, identifies, link };
    });
}

export function labelOf(columns: readonly TableColumn[], name: string): string {
  return name === ROW_ID.name ? ROW_ID.label : (columns.find((column) => column.name === name)?.label ?? name);
}

/** The columns that the grid shows, pinned ones first. */
export function arrange(columns: readonly TableColumn[], { columns: first = [], hide, pin }: PageState): TableColumn[] {
  const [hidden, pinned] = [new Set(hide), new Set(pin)];
  const places = new Map(first.map((name, at) => [name, at]));
  const placeOf = ({ name }: Column): number => (places.get(name) ?? first.length) - (pinned.has(name) ? 1e9 : 0);
  return columns.filter(({ name }) => !hidden.has(name)).toSorted((a, b) => placeOf(a) - placeOf(b));
}

/** The state with one column in the place of another. It is pinned if that one is. */
export function moveColumn(columns: readonly TableColumn[], state: PageState, name: string, to: string): PageState {
  const names = arrange(columns, { ...state, hide: [] }).map((column) => column.name);
  const moved = names.filter((other) => other !== name).toSpliced(names.indexOf(to), 0, name);
  // The rest are in the table's order anyway, so the URL need not list them.
  const lastChanged = moved.findLastIndex((other, at) => other !== columns[at]!.name);
  return {
    columns: lastChanged < 0 ? undefined : moved.slice(0, lastChanged),
    pin: withName(state.pin, name, state.pin?.includes(to) ?? false),
  };
}

/** A list for the URL, with or without a name. An empty one is left out. */
export function withName(names: readonly string[] | undefined, name: string, isIn: boolean): string[] | undefined {
  const changed = [...(names ?? []).filter((other) => other !== name), ...(isIn ? [name] : [])];
  return changed.length > 0 ? changed : undefined;
}
