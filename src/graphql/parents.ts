// What resolvers pass down for each object type. `codegen.ts` maps the schema's types to these.

export type { ReadGroup as GroupParent } from '../engine/read/group-reader.js';
export type { ViewQuery as ViewParent } from '../engine/read/view-query.js';
export type { Row as RowParent } from '../engine/values/json.js';

export interface TableParent {
  readonly name: string;
  readonly count: number;
}
