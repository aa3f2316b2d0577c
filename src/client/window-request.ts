import type { Row } from './row.js';
import type { LiveWindowOptions } from './window-options.js';
import type { WindowChange } from './apply-change.js';

/** A row as it travels: each column's style is a field of its own, `style0`, `style1` and so on. */
type SentRow<Cells> = Pick<Row<Cells>, 'rowId' | 'columns'> & Readonly<Record<`style${string}`, string | null>>;

export interface WindowEvent<Cells> {
  readonly viewChanged: WindowChange<SentRow<Cells>> & { readonly count: number; readonly version: number };
}

const ARGUMENT_TYPES = {
  table: 'String',
  view: 'String',
  where: 'Filter',
  orderBy: '[SortKeyInput!]',
  computed: '[ComputedColumn!]',
  match: 'Match',
  offset: 'Int',
  limit: 'Int',
  throttleMs: 'Int',
};

export const WINDOW_OPTIONS = [...Object.keys(ARGUMENT_TYPES), 'only', 'styles'];

/** Names only the arguments that are given, so that a server which lacks the others still answers. */
export function windowRequest(options: LiveWindowOptions): { query: string; variables: Record<string, unknown> } {
  const variables: Record<string, unknown> = { only: options.only };
  const declared = ['$only: [String!]'];
  const passed: string[] = [];
  for (const [name, type] of Object.entries(ARGUMENT_TYPES)) {
    const value = options[name as keyof typeof ARGUMENT_TYPES];
    if (value === undefined) continue;
    variables[name] = value;
    declared.push(`$${name}: ${type}`);
    passed.push(`${name}: $${name}`);
  }
  const fields = ['rowId', 'columns(only: $only)', ...(options.styles ? ['style'] : [])];
  for (const [index, column] of options.styles?.entries() ?? []) {
    variables[`style${index}`] = column;
    declared.push(`$style${index}: String`);
    fields.push(`style${index}: style(column: $style${index})`);
  }
  const placed = `{ index row { ${fields.join(' ')} } }`;
  const change = `{ version count reset removed inserted ${placed} updated ${placed} }`;
  return {
    query: `subscription Window(${declared.join(', ')}) { viewChanged(${passed.join(', ')}) ${change} }`,
    variables,
  };
}

/** The event's change, with rows in the library's shape: a style that is not there is left out. */
export function changeOf<Cells>(
  { viewChanged: change }: WindowEvent<Cells>,
  styledColumns: readonly string[] | undefined,
): WindowChange<Row<Cells>> {
  const styled = ({ index, row: sent }: { index: number; row: SentRow<Cells> }): { index: number; row: Row<Cells> } => {
    const row: Row<Cells> = { rowId: sent.rowId, columns: sent.columns };
    if (typeof sent.style === 'string') row.style = sent.style;
    const styles = (styledColumns ?? []).flatMap((column, at) => {
      const style = sent[`style${at}`];
      return typeof style === 'string' ? [[column, style] as const] : [];
    });
    if (styles.length > 0) row.styles = Object.fromEntries(styles);
    return { index, row };
  };
  return { ...change, inserted: change.inserted.map(styled), updated: change.updated.map(styled) };
}
