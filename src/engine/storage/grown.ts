type Numbers = Uint8Array | Int32Array | Uint32Array | Float64Array;

/** A copy of `array` with room for `length` items, or `array` itself if it has that room. */
export function grown<Array extends Numbers>(array: Array, length: number): Array {
  if (array.length >= length) return array;
  const larger = new (array.constructor as new (length: number) => Array)(length);
  larger.set(array);
  return larger;
}

/** As `grown`, with spare room, so that growing by one item at a time takes linear time. */
export function withRoomFor<Array extends Numbers>(array: Array, position: number): Array {
  return position < array.length ? array : grown(array, Math.max(16, position * 2));
}
