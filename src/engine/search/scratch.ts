// Clearing a large array costs far less than touching fresh memory, so one keystroke's arrays serve the next.

const MOST_KEPT = 2;

/** Held weakly, so that they need no place in the memory budget. */
const spares: WeakRef<ArrayBufferLike>[] = [];

export function borrowZeros(length: number): Int32Array {
  const bytes = length * Int32Array.BYTES_PER_ELEMENT;
  const at = spares.findIndex((spare) => (spare.deref()?.byteLength ?? -1) >= bytes);
  return at < 0 ? new Int32Array(length) : new Int32Array(spares.splice(at, 1)[0]!.deref()!, 0, length).fill(0);
}

/** The caller must not use the array again. */
export function giveBack({ buffer }: Int32Array): void {
  if (spares.push(new WeakRef(buffer)) > MOST_KEPT) spares.shift();
}
