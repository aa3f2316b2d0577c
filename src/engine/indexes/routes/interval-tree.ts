import { type Bound, compareBounds } from '../../filter/anchors.js';

export interface Interval {
  readonly lowest: Bound;
  readonly highest: Bound;
}

interface Node<Item> extends Interval {
  readonly item: Item;
  /** Breaks ties between equal starts. */
  readonly id: number;
  readonly priority: number;
  /** The highest end in this subtree. */
  reach: Bound;
  left: Node<Item> | undefined;
  right: Node<Item> | undefined;
}

type Tree<Item> = Node<Item> | undefined;

/**
 * Finds the intervals that contain a point. It is a treap: a search tree by start, and a heap by
 * random priority, which keeps it about log n deep in whatever order intervals come and go.
 */
export class IntervalTree<Item> {
  readonly #nodes = new Map<Interval, Node<Item>>();
  #root: Tree<Item> = undefined;
  #lastId = 0;

  /** `interval` itself is the handle by which the item is removed. */
  add(interval: Interval, item: Item): void {
    const { lowest, highest } = interval;
    const [id, priority] = [++this.#lastId, Math.random()];
    const node = { lowest, highest, item, id, priority, reach: highest, left: undefined, right: undefined };
    this.#nodes.set(interval, node);
    const [before, after] = split(this.#root, node);
    this.#root = join(join(before, node), after);
  }

  remove(interval: Interval): void {
    const [before, after] = split(this.#root, this.#nodes.get(interval)!);
    this.#nodes.delete(interval);
    this.#root = join(before, after);
  }

  visitAt(point: Bound, visit: (item: Item) => void): void {
    visitAt(this.#root, point, visit);
  }
}

function visitAt<Item>(tree: Tree<Item>, point: Bound, visit: (item: Item) => void): void {
  for (let node = tree; node && compareBounds(point, node.reach) <= 0; node = node.right) {
    visitAt(node.left, point, visit);
    if (compareBounds(point, node.lowest) < 0) return;
    if (compareBounds(point, node.highest) <= 0) visit(node.item);
  }
}

/** The nodes before `pivot` and those after it. */
function split<Item>(tree: Tree<Item>, pivot: Node<Item>): [Tree<Item>, Tree<Item>] {
  if (!tree || tree === pivot) return [tree?.left, tree?.right];
  if ((compareBounds(tree.lowest, pivot.lowest) || tree.id - pivot.id) < 0) {
    const [before, after] = split(tree.right, pivot);
    return [withChildren(tree, tree.left, before), after];
  }
  const [before, after] = split(tree.left, pivot);
  return [before, withChildren(tree, after, tree.right)];
}

function join<Item>(before: Tree<Item>, after: Tree<Item>): Tree<Item> {
  if (!before || !after) return before ?? after;
  return before.priority > after.priority
    ? withChildren(before, before.left, join(before.right, after))
    : withChildren(after, join(before, after.left), after.right);
}

function withChildren<Item>(node: Node<Item>, left: Tree<Item>, right: Tree<Item>): Node<Item> {
  node.left = left;
  node.right = right;
  node.reach = node.highest;
  if (left && compareBounds(left.reach, node.reach) > 0) node.reach = left.reach;
  if (right && compareBounds(right.reach, node.reach) > 0) node.reach = right.reach;
  return node;
}
