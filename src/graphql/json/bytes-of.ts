/** About what V8 takes for each of these, which is also more than its punctuation in JSON. */
export const BYTES_PER_OBJECT = 48;
export const BYTES_PER_MEMBER = 8;
const BYTES_PER_SCALAR = 16;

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
  for (const key in value) {
    bytes += BYTES_PER_MEMBER + key.length + bytesOf((value as Record<string, unknown>)[key], most - bytes);
    if (bytes > most) break;
  }
  return bytes;
}

/** What reading a row allocates. Its texts are the table's own, but its lists and objects are copies. */
export function copiedBytesOf({ columns }: { readonly columns: Readonly<Record<string, unknown>> }): number {
  let bytes = 2 * BYTES_PER_OBJECT;
  for (const name in columns) {
    const cell = columns[name];
    bytes += typeof cell === 'object' ? bytesOf(cell) : BYTES_PER_SCALAR;
  }
  return bytes;
}
