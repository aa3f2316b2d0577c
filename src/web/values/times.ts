import type { Json } from '../../client/index.js';

export const DAY_MS = 86_400_000;

const ISO_TIME = /^\d{4}-\d\d(?:-\d\d([T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?)?$/;

/** Milliseconds since 1970, as expressions read a time: text with no zone is UTC. */
export function timeOf(cell: Json | undefined): number | undefined {
  if (typeof cell === 'number') return Math.abs(cell) <= 8.64e15 ? cell : undefined;
  const parts = typeof cell === 'string' ? ISO_TIME.exec(cell) : null;
  if (!parts) return undefined;
  const [text, clock, zone] = parts;
  const time = Date.parse(clock && !zone ? `${text.replace(' ', 'T')}Z` : text.replace(' ', 'T'));
  return Number.isNaN(time) ? undefined : time;
}

export function isTimeText(cell: Json | undefined): boolean {
  return typeof cell === 'string' && timeOf(cell) !== undefined;
}

/** Empty unless `day` is a date. */
export function addDays(day: Json | undefined, days: number): string {
  return isTimeText(day) ? new Date(timeOf(day)! + days * DAY_MS).toISOString().slice(0, 10) : '';
}
