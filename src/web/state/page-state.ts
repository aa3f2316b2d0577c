import type { Filter, SortKeyInput } from '../../client/index.js';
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
  groupBy: TEXT,
  groupColumn: TEXT,
  groupTotal: TOTAL,
};

/** `problems` has a sentence for each parameter that was left out because it could not be read. */
export function readPageState(search: string): { state: PageState; problems: string[] } {
  const given = new URLSearchParams(search);
  const state: Record<string, unknown> = {};
  const problems: string[] = [];
  for (const [name, parameter] of Object.entries(PARAMETERS)) {
    const text = given.get(name);
    if (text === null) continue;
    const value = parameter.read(text);
    if (value === undefined) problems.push(`The link's "${name}" is ignored. It must be ${parameter.expects}.`);
    else state[name] = value;
  }
  return { state, problems };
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
