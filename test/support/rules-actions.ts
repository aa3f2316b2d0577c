// The actions of links, by docs/links.md, for one commit. It finds what has moved by comparing all keys.
import { Refusal } from './rules-schema.js';

export class Actions {
  readonly #state;
  readonly #writer;
  readonly #links;
  readonly #restricted: any[] = [];
  #clock = 0;

  /** `writer` has `update(row, changes)` and `delete(row)`. */
  constructor(state, writer) {
    this.#state = state;
    this.#writer = writer;
    this.#links = state.links
      .filter(({ onDelete, onUpdate }) => onDelete !== 'NONE' || onUpdate !== 'NONE')
      .map((link) => {
        const held = state.rowsOf(link.parent).map((row) => [row, { key: state.keyOf(row, link.key), since: 0 }]);
        return { ...link, held: new Map(held), followed: new Map() };
      });
  }

  take(sparesHeldKeys = false) {
    for (let round = 0; ; round++) {
      const moves = this.#links.flatMap((link) =>
        [...new Set<any>([...link.held.keys(), ...this.#state.rowsOf(link.parent)])]
          .filter((row) => row.isGone || link.held.get(row)?.key !== this.#state.keyOf(row, link.key))
          .toSorted((a, b) => a.age - b.age)
          .map((row) => [link, row]),
      );
      if (moves.length === 0) return;
      if (round > 100) throw new Refusal('LIMIT_EXCEEDED');
      for (const [link, row] of moves) this.#move(link, row, sparesHeldKeys);
    }
  }

  brokenRules() {
    return this.#restricted
      .filter(({ link, key, id }) => {
        const holders = this.#state.holders(link, key);
        return this.#state.pointers(link, key).length > 0 && !(holders.length === 1 && holders[0].id === id);
      })
      .map(({ link }) => `${link.table} ${link.name}`);
  }

  #move(link, row, sparesHeldKeys) {
    const state = this.#state;
    const hold = link.held.get(row);
    const { key, since } = hold ?? {};
    const newKey = row.isGone ? undefined : state.keyOf(row, link.key);
    if (row.isGone) link.held.delete(row);
    else if (newKey !== key) link.held.set(row, { key: newKey, since: ++this.#clock });
    if (key === undefined || newKey === key) return;

    const others = state.holders(link, key);
    const wasFirst = !others.some((other) => link.held.get(other)?.key === key && link.held.get(other).since < since);
    const children = state.pointers(link, key).filter((child) => {
      const followed = link.followed.get(child);
      if (followed === hold) return true;
      return wasFirst && !(followed?.key === key && [...link.held.values()].includes(followed));
    });
    if (children.length === 0 || (row.isGone && sparesHeldKeys && others.length > 0)) return;

    const action = row.isGone ? link.onDelete : link.onUpdate;
    if (action === 'RESTRICT') this.#restricted.push({ link, key, id: row.id });
    if (action === 'RESTRICT' || action === 'NONE') return;
    const follows = action === 'CASCADE' && !row.isGone;
    const changes = link.columns.map((column, at) => {
      const cell = follows ? state.shown(row).columns[link.key.columns[at]] : undefined;
      return [column, cell];
    });
    for (const child of children) {
      if (action === 'CASCADE' && !follows) this.#writer.delete(child);
      else this.#writer.update(child, changes);
      if (follows) link.followed.set(child, link.held.get(row));
    }
  }
}
