import { getHeapSpaceStatistics, getHeapStatistics } from 'node:v8';

const MIB = 2 ** 20;
const LARGEST_YOUNG_GENERATION_BYTES = 192 * MIB;

/**
 * How much lasting data V8's heap can hold. Its own figure includes the young generation, which
 * holds none, and which in a small heap can be the larger part.
 */
export function lastingHeapLimit(): number {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  const megabytes = Number([...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1]);
  const whole = getHeapStatistics().heap_size_limit;
  return megabytes > 0 ? Math.min(megabytes * MIB, whole) : whole - Math.min(LARGEST_YOUNG_GENERATION_BYTES, whole / 4);
}

export function lastingHeapBytes(): number {
  const spaces = getHeapSpaceStatistics().filter((space) => !space.space_name.startsWith('new_'));
  return spaces.reduce((bytes, space) => bytes + space.space_used_size, 0);
}
