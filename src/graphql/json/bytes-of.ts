/** About what V8 takes for each of these, which is also more than its punctuation in JSON. */
export const BYTES_PER_OBJECT = 48;
export const BYTES_PER_MEMBER = 8;
const BYTES_PER_SCALAR = 16;
/** V8 keeps an object with more keys than about this as a hash table, which takes several times the memory. */
const MOST_COMPACT_KEYS = 1000;
const BYTES_PER_HASHED_KEY = 64;

/** About the larger of a value's size in memory and as JSON. The walk may stop once it is past `most`. */
export function bytesOf(value: unknown, most: number = Infinity): number {
  if (typeof value === 'string') return BYTES_PER_SCALAR + value.length;
  if (typeof value !== 'object' || value === null) return BYTES_PER_SCALAR;
  let bytes = BYTES_PER_OBJECT;
  if (Array.isArray(value)) {
    for (let at = 0; at < value.length && bytes <= most; at++)
      bytes += BYTES_PER_MEMBER + bytesOf(value[at], most - bytes);
    return bytes;
  }
  let keyCount = 0;
  for (const key in value) {
    keyCount++;
    bytes += BYTES_PER_MEMBER + key.length + bytesOf((value as Record<string, unknown>)[key], most - bytes);
    if (bytes > most) break;
  }
  return bytes + hashTableBytes(keyCount);
}

/** What reading a row allocates. Its texts are the table's own, but its lists and objects are copies. */
export function copiedBytesOf({ columns }: { readonly columns: Readonly<Record<string, unknown>> }): number {
  let bytes = 2 * BYTES_PER_OBJECT;
  let keyCount = 0;
  for (const name in columns) {
    keyCount++;
    const cell = columns[name];
    bytes += typeof cell === 'object' ? bytesOf(cell) : BYTES_PER_SCALAR;
  }
  return bytes + hashTableBytes(keyCount);
}

function hashTableBytes(keyCount: number): number {
  return keyCount > MOST_COMPACT_KEYS ? keyCount * BYTES_PER_HASHED_KEY : 0;
}
