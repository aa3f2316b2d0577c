/**
 * Puts each item after those that it needs, and otherwise keeps their order. If some need one
 * another, it throws what `onCycle` makes of them, each needing the next and the last the first.
 */
export function orderByNeeds<Item>(
  items: readonly Item[],
  needsOf: (item: Item) => readonly Item[],
  onCycle: (cycle: Item[]) => Error,
): Item[] {
  const ordered = new Set<Item>();
  for (const first of items) {
    // The chain from `first` to the item being looked at, each with the needs that it has left.
    const chain = ordered.has(first) ? [] : [{ item: first, needs: needsOf(first).toReversed() }];
    const inChain = new Set([first]);
    while (chain.length > 0) {
      const { item, needs } = chain.at(-1)!;
      const need = needs.pop();
      if (need === undefined) {
        ordered.add(item);
        inChain.delete(item);
        chain.pop();
      } else if (inChain.has(need)) {
        throw onCycle(chain.slice(chain.findIndex((entry) => entry.item === need)).map((entry) => entry.item));
      } else if (!ordered.has(need)) {
        inChain.add(need);
        chain.push({ item: need, needs: needsOf(need).toReversed() });
      }
    }
  }
  return [...ordered];
}
