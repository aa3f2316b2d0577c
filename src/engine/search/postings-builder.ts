import { LIGHT_SLICE, type Steps, inSlices } from '../steps.js';
import type { Column } from '../storage/column.js';
import type { DenseCells } from '../storage/dense-cells.js';
import { withRoomFor } from '../storage/grown.js';
import { StringTable } from '../storage/string-table.js';
import { type Cell, STRING, cellText } from '../values/cell.js';
import { costOfText } from './costs.js';
import { Postings } from './postings.js';
import { Vocabulary } from './vocabulary.js';
import { wordsOf } from './words.js';

const MOST_REMEMBERED_CELLS = 65_536;

class IntegerList {
  length = 0;
  #items = new Int32Array(0);

  get items(): Int32Array {
    return this.#items.subarray(0, this.length);
  }

  at(position: number): number {
    return this.#items[position]!;
  }

  push(item: number): void {
    if (this.length === this.#items.length) this.#items = withRoomFor(this.#items, this.length);
    this.#items[this.length++] = item;
  }
}

/** Collects cells, and splits each distinct text into words once. */
export class PostingsBuilder {
  readonly #words = new StringTable();
  readonly #wordUses = { words: new IntegerList(), texts: new IntegerList(), places: new IntegerList() };
  readonly #textUses = { texts: new IntegerList(), slots: new IntegerList() };
  readonly #textCosts = new IntegerList();
  readonly #wordCounts = new IntegerList();
  #wordsInCells = 0;
  /** Each text's number plus one, by its code. */
  readonly #textsByCode = new Map<DenseCells, Int32Array>();
  /** For cells that have no code, by their column's place in the ranking. */
  readonly #textsByCell: Map<Cell, number>[] = [];

  /** The most that it will take, with what it has so far. */
  get bytes(): number {
    const { length: wordUses } = this.#wordUses.words;
    return 2 * this.#words.bytes + 24 * wordUses + 16 * this.#textUses.slots.length + 20 * this.#textCosts.length;
  }

  /** The cell must not have changed since the first call, so that its code means what it meant then. Returns the characters read. */
  add(slot: number, column: Column, cell: Cell, place: number): number {
    const newText = this.#textCosts.length;
    const text = this.#numberOf(slot, column, cell, place, newText);
    this.#textUses.texts.push(text);
    this.#textUses.slots.push(slot);
    const read = text === newText ? this.#addText(text, cell, place) : 0;
    this.#wordsInCells += this.#wordCounts.at(text);
    return read;
  }

  #addText(text: number, cell: Cell, place: number): number {
    const { length } = cellText(cell);
    this.#textCosts.push(costOfText(place, length));
    const words = wordsOf(cell);
    this.#wordCounts.push(words.length);
    for (let at = 0; at < words.length; at++) {
      this.#wordUses.words.push(this.#words.intern(words[at]!));
      this.#wordUses.texts.push(text);
      this.#wordUses.places.push(at);
    }
    return length;
  }

  *finish(slotCount: number): Steps<Postings> {
    const { vocabulary, numbers } = yield* Vocabulary.of(this.#words.texts);
    const words = this.#wordUses.words.items;
    yield* inSlices(words.length, LIGHT_SLICE, (from, to) => {
      for (let at = from; at < to; at++) words[at] = numbers[words[at]!]!;
    });
    const wordStarts = yield* startsOfGroups(words, vocabulary.size);
    const texts = yield* grouped(this.#wordUses.texts.items, words, wordStarts);
    const places = yield* grouped(this.#wordUses.places.items, words, wordStarts);
    const textStarts = yield* startsOfGroups(this.#textUses.texts.items, this.#textCosts.length);
    const slots = yield* grouped(this.#textUses.slots.items, this.#textUses.texts.items, textStarts);
    const costs = this.#textCosts.items.slice();
    return new Postings(
      vocabulary,
      { starts: wordStarts, texts, places },
      { costs, starts: textStarts, slots },
      { slotCount, wordsPerRow: this.#wordsInCells / slotCount },
    );
  }

  #numberOf(slot: number, { dense }: Column, cell: Cell, place: number, newText: number): number {
    if (dense && dense.tags[slot] === STRING) {
      let byCode = this.#textsByCode.get(dense);
      if (!byCode) this.#textsByCode.set(dense, (byCode = new Int32Array(dense.dictionary.texts.length)));
      return (byCode[dense.codes[slot]!] ||= newText + 1) - 1;
    }
    if (typeof cell === 'object') return newText;
    const byCell = (this.#textsByCell[place] ??= new Map());
    const known = byCell.get(cell);
    if (known === undefined && byCell.size < MOST_REMEMBERED_CELLS) byCell.set(cell, newText);
    return known ?? newText;
  }
}

/** Where each group starts once items are sorted by `groups`, and where the last one ends. */
function* startsOfGroups(groups: Int32Array, groupCount: number): Steps<Int32Array> {
  const starts = new Int32Array(groupCount + 1);
  yield* inSlices(groups.length, LIGHT_SLICE, (from, to) => {
    for (let at = from; at < to; at++) starts[groups[at]! + 1]!++;
  });
  yield* inSlices(groupCount, LIGHT_SLICE, (from, to) => {
    for (let group = from; group < to; group++) starts[group + 1]! += starts[group]!;
  });
  return starts;
}

function* grouped(items: Int32Array, groups: Int32Array, starts: Int32Array): Steps<Int32Array> {
  const sorted = new Int32Array(items.length);
  const next = starts.slice();
  yield* inSlices(items.length, LIGHT_SLICE, (from, to) => {
    for (let at = from; at < to; at++) sorted[next[groups[at]!]!++] = items[at]!;
  });
  return sorted;
}
