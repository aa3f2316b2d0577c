import type { Filter, Json, SortKeyInput } from '../../client/index.js';
import { TOTALS, type TotalKind } from '../api/live-queries.js';
import { isObject } from '../values/filters.js';

/** All that the URL keeps. Each field is a parameter of the same name, and those names are public. */
export interface PageState {
  readonly table?: string;
  readonly view?: string;
  readonly where?: Filter;
  readonly search?: string;
  readonly orderBy?: readonly SortKeyInput[];
  /** The figure in the footer. */
  readonly total?: TotalKind;
  /** These columns come first. The rest follow in the table's order. */
  readonly columns?: readonly string[];
  readonly hide?: readonly string[];
  readonly pin?: readonly string[];
  /** In pixels, by column. */
  readonly widths?: Readonly<Record<string, number>>;
  /** The grid's groups, outermost first. */
  readonly group?: readonly string[];
  /** The levels that are open. One more than there are groups shows the rows. */
  readonly depth?: number;
  /** The paths of groups that are open where `depth` would close them, or the other way round. */
  readonly toggled?: readonly (readonly Json[])[];
  /** This column's values become the columns of a grouped grid. */
  readonly pivot?: string;
  /** The pivot totals this column. Without it, the pivot counts rows. */
  readonly pivotColumn?: string;
  /** The id of the row whose details are open. */
  readonly row?: string;
  /** The chart's column. */
  readonly groupBy?: string;
  /** The chart totals this column. Without it, the chart counts rows. */
  readonly groupColumn?: string;
  readonly groupTotal?: TotalKind;
}

interface Parameter {
  readonly expects: string;
  /** Undefined if the text will not do. */
  read(text: string): unknown;
}

const TEXT: Parameter = { expects: 'text', read: (text) => text };
const TOTAL: Parameter = {
  expects: `one of ${Object.keys(TOTALS).join(', ')}`,
  read: (text) => (Object.hasOwn(TOTALS, text) ? text : undefined),
};

const NAMES = json(
  'a list of columns in JSON, such as ["age"]',
  (names) => Array.isArray(names) && names.every((name) => typeof name === 'string'),
);

const PARAMETERS: Record<keyof PageState, Parameter> = {
  table: TEXT,
  view: TEXT,
  where: json('a filter in JSON, such as {"column":"age","gt":30}', isObject),
  search: TEXT,
  orderBy: json(
    'a list of sort keys in JSON, such as [{"column":"age"}]',
    (keys) => Array.isArray(keys) && keys.every((key) => typeof (key as Partial<SortKeyInput>)?.column === 'string'),
  ),
  total: TOTAL,
  columns: NAMES,
  hide: NAMES,
  pin: NAMES,
  widths: json(
    'widths by column in JSON, such as {"age":90}',
    (widths) => isObject(widths) && Object.values(widths).every(Number.isFinite),
  ),
  group: NAMES,
  depth: json('a whole number from 1', (depth) => Number.isInteger(depth) && (depth as number) >= 1),
  toggled: json(
    'a list of groups in JSON, such as [["North"]]',
    (paths) => Array.isArray(paths) && paths.every(Array.isArray),
  ),
  pivot: TEXT,
  pivotColumn: TEXT,
  row: TEXT,
  groupBy: TEXT,
  groupColumn: TEXT,
  groupTotal: TOTAL,
};

/** The change that groups the grid by these columns. What was open in other groups no longer applies. */
export function groupedBy(group: readonly string[] = []): PageState {
  const ungrouped = { group: undefined, pivot: undefined, pivotColumn: undefined };
  return { ...(group.length > 0 ? { group } : ungrouped), depth: undefined, toggled: undefined };
}

export interface PageLink {
  readonly state: PageState;
  /** A sentence for each parameter that was left out because it could not be read. */
  readonly problems: readonly string[];
  /** Why `where` cannot be read. No rows are shown then, since all rows would pass for the matching ones. */
  readonly filterProblem?: string;
}

export function readPageState(search: string): PageLink {
  const given = new URLSearchParams(search);
  const state: Record<string, unknown> = {};
  const problems: string[] = [];
  let filterProblem: string | undefined;
  for (const [name, parameter] of Object.entries(PARAMETERS)) {
    const text = given.get(name);
    if (text === null) continue;
    const value = parameter.read(text);
    if (value !== undefined) state[name] = value;
    else if (name === 'where') filterProblem = `Its "where" is ${text || 'empty'}. It must be ${parameter.expects}.`;
    else problems.push(`The link's "${name}" is ignored. It must be ${parameter.expects}.`);
  }
  return { state, problems, filterProblem };
}

export function writePageState(state: PageState): string {
  const parameters = new URLSearchParams();
  for (const name of Object.keys(PARAMETERS) as (keyof PageState)[]) {
    const value = state[name];
    if (value !== undefined) parameters.set(name, typeof value === 'string' ? value : JSON.stringify(value));
  }
  return `?${parameters.toString()}`;
}

function json(expects: string, fits: (value: unknown) => boolean): Parameter {
  return {
    expects,
    read(text) {
      try {
        const value: unknown = JSON.parse(text);
        return fits(value) ? value : undefined;
      } catch {
        return undefined;
      }
    },
  };
}
