/**
 * Marks the heaviest subsequence of `values` that rises, in n log n. Values are distinct and below
 * `bound`; negative ones are skipped.
 */
export function heaviestRise(values: readonly number[], bound: number, weightAt: (at: number) => number): boolean[] {
  // Places count from 1 here, so that 0 can be the empty subsequence.
  const weights: number[] = [0];
  const previous: number[] = [0];
  // A Fenwick tree over values: each node names the heaviest subsequence that ends in its span.
  const heaviestIn = new Array<number>(bound + 1).fill(0);
  const heaviestBelow = (value: number): number => {
    let best = 0;
    for (let node = value; node > 0; node -= node & -node) {
      if (weights[heaviestIn[node]!]! > weights[best]!) best = heaviestIn[node]!;
    }
    return best;
  };

  for (let place = 1; place <= values.length; place++) {
    const value = values[place - 1]!;
    previous[place] = heaviestBelow(value);
    weights[place] = weights[previous[place]!]! + weightAt(place - 1);
    for (let node = value + 1; node > 0 && node <= bound; node += node & -node) {
      if (weights[place]! > weights[heaviestIn[node]!]!) heaviestIn[node] = place;
    }
  }

  const isMarked = values.map(() => false);
  for (let place = heaviestBelow(bound); place > 0; place = previous[place]!) isMarked[place - 1] = true;
  return isMarked;
}
