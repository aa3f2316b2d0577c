import { VIEW_ARGUMENTS, VIEW_VARIABLES, type ViewQuery } from './reads.js';
import type { Server } from './server.js';

/** A subscription to `view`. Documents hold only the page's own text; all that users give goes in variables. */
export interface LiveQuery<Result> {
  readonly query: string;
  readonly variables: Record<string, unknown>;
  read(view: never): Result;
}

/** Declares a variable, and returns how the document spells it. */
export type Bind = (name: string, type: string, value: unknown) => string;

const THROTTLE = ', throttleMs: 200';

export function liveQuery<View, Result>(
  name: string,
  view: ViewQuery,
  select: (bind: Bind) => string,
  read: (view: View) => Result,
): LiveQuery<Result> {
  const variables: Record<string, unknown> = { ...view };
  const declared = new Set([VIEW_VARIABLES]);
  const selection = select((variable, type, value) => {
    variables[variable] = value;
    declared.add(`$${variable}: ${type}`);
    return `$${variable}`;
  });
  const query = `subscription ${name}(${[...declared].join(', ')}) {
  view(${VIEW_ARGUMENTS}${THROTTLE}) {
    ${selection}
  }
}`;
  return { query, variables, read };
}

/** What the subscription's first event would give. */
export async function readOnce<Result>(server: Server, live: LiveQuery<Result>): Promise<Result> {
  const query = live.query.replace('subscription', 'query').replace(THROTTLE, '');
  return live.read((await server.request<{ view: never }>(query, live.variables)).view);
}

/** For figures, which need no sorted index. */
export function unordered(query: ViewQuery): ViewQuery {
  return { ...query, orderBy: [] };
}
