// What resolvers pass down for each object type. `codegen.ts` maps the schema's types to these.

import type { ReadLine } from '../engine/outline/outline-lines.js';
import type { OutlineReader } from '../engine/outline/outline-reader.js';
import type { Window } from '../engine/read/view-query.js';
import type { Row } from '../engine/values/json.js';

export type { ReadGroup as GroupParent } from '../engine/read/group-reader.js';
export type { ViewQuery as ViewParent } from '../engine/read/view-query.js';

export interface TableParent {
  readonly name: string;
}

export interface RowParent extends Row {
  /** Left out in `viewChanged`, where no field needs it. */
  table?: string;
}

export interface OutlineParent {
  readonly table: string;
  readonly reader: OutlineReader;
  readonly window: Window;
}

export interface LineParent {
  readonly table: string;
  readonly line: ReadLine;
}
