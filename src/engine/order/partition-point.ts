/** The number of items, among the first `size`, before the first for which `isBefore` is false. */
export function partitionPoint(items: ArrayLike<number>, size: number, isBefore: (item: number) => boolean): number {
  let low = 0;
  for (let high = size; low < high;) {
    const middle = (low + high) >>> 1;
    if (isBefore(items[middle]!)) low = middle + 1;
    else high = middle;
  }
  return low;
}
