/** Running totals of a list of sizes, as a Fenwick tree: each operation takes about log n. */
export class PrefixSums {
  /** Node i, from 1, holds the total of the `i & -i` sizes that end at i. */
  readonly #nodes: number[];

  constructor(sizes: readonly number[]) {
    const nodes = [0, ...sizes];
    for (let node = 1; node < nodes.length; node++) {
      const parent = node + (node & -node);
      if (parent < nodes.length) nodes[parent]! += nodes[node]!;
    }
    this.#nodes = nodes;
  }

  add(position: number, amount: number): void {
    for (let node = position + 1; node < this.#nodes.length; node += node & -node) this.#nodes[node]! += amount;
  }

  totalBefore(position: number): number {
    let total = 0;
    for (let node = position; node > 0; node -= node & -node) total += this.#nodes[node]!;
    return total;
  }

  /** The last position whose `totalBefore` is at most `total`. */
  positionOf(total: number): number {
    let position = 0;
    let rest = total;
    for (let span = 1 << (31 - Math.clz32(this.#nodes.length)); span > 0; span >>= 1) {
      const node = position + span;
      if (node < this.#nodes.length && this.#nodes[node]! <= rest) {
        rest -= this.#nodes[node]!;
        position = node;
      }
    }
    return position;
  }
}
