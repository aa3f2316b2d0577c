import { checkCount } from '../engine/arguments.js';
import type { ReadLine } from '../engine/outline/outline-lines.js';
import { checkLevels, checkOutlineQuery } from '../engine/outline/outline-query.js';
import { OutlineReader } from '../engine/outline/outline-reader.js';
import type { ReadGroup } from '../engine/read/group-reader.js';
import { type ViewQuery, type Window, checkWindow, sizeOf } from '../engine/read/view-query.js';
import type { LineParent, OutlineParent } from './parents.js';
import type { Scope } from './scope.js';

// Lines have no snapshot to pause on, so all of these count as groups.

export function readOutline(scope: Scope, query: ViewQuery, args: Window & { by: unknown }): OutlineParent {
  const outline = checkOutlineQuery(args, scope.limits);
  scope.budget.spendGroups(outline.toggled.length, 'outline');
  return { table: query.table, reader: new OutlineReader(scope.view(query), outline), window: checkWindow(args) };
}

export function readOutlineLines(scope: Scope, { table, reader, window }: OutlineParent): LineParent[] {
  scope.budget.spendGroups(sizeOf(window, reader.count), 'outline');
  return reader.lines(window).map((line) => ({ table, line }));
}

export function readAcross(scope: Scope, line: ReadLine, args: { by: unknown; limit: number }): ReadGroup[] {
  const [by, limit] = [checkLevels(args.by, 'by', scope.limits), checkCount(args.limit, 'limit')];
  scope.budget.spendGroups(Math.min(limit, line.countAcross(by)), 'across');
  return line.across(by, limit);
}
