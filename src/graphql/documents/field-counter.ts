import { type DocumentNode, type FragmentDefinitionNode, Kind, type SelectionSetNode } from 'graphql';
import type { Limits } from '../../service/limits.js';
import { refusal, tooManyLevels } from './refusals.js';

/** Walks a document with its fragments spread, and stops at the first limit, so the walk is bounded. */
export class FieldCounter {
  readonly #document: DocumentNode;
  readonly #limits: Limits;
  readonly #fragments = new Map<string, FragmentDefinitionNode>();
  readonly #repeatsByPath = new Map<string, number>();
  readonly #spreading = new Set<string>();
  #cost = 0;
  #aliases = 0;

  constructor(document: DocumentNode, limits: Limits) {
    this.#document = document;
    this.#limits = limits;
    for (const definition of document.definitions) {
      if (definition.kind === Kind.FRAGMENT_DEFINITION) this.#fragments.set(definition.name.value, definition);
    }
  }

  /** Returns the count. */
  check(): number {
    for (const [position, definition] of this.#document.definitions.entries()) {
      this.#aliases = 0;
      if ('selectionSet' in definition) this.#walk(definition.selectionSet, String(position), 1);
    }
    return this.#cost;
  }

  #walk({ selections }: SelectionSetNode, path: string, depth: number): void {
    if (depth > this.#limits.maxDocumentDepth || this.#spreading.size > this.#limits.maxDocumentDepth)
      throw tooManyLevels(this.#limits);
    for (const selection of selections) {
      if (selection.kind === Kind.FIELD) {
        const fieldPath = `${path}.${(selection.alias ?? selection.name).value}`;
        if (selection.alias) this.#countAlias();
        this.#count(fieldPath);
        if (selection.selectionSet) this.#walk(selection.selectionSet, fieldPath, depth + 1);
        continue;
      }
      this.#count(`${path}...`);
      if (selection.kind === Kind.INLINE_FRAGMENT) this.#walk(selection.selectionSet, path, depth);
      else this.#spread(selection.name.value, path, depth);
    }
  }

  /** Validation reports unknown fragments and cycles. */
  #spread(name: string, path: string, depth: number): void {
    const fragment = this.#fragments.get(name);
    if (!fragment || this.#spreading.has(name)) return;
    this.#spreading.add(name);
    this.#walk(fragment.selectionSet, path, depth);
    this.#spreading.delete(name);
  }

  /** Validation compares every two fields at one path, so each repeat costs more than the last. */
  #count(path: string): void {
    const repeats = (this.#repeatsByPath.get(path) ?? 0) + 1;
    this.#repeatsByPath.set(path, repeats);
    this.#cost += repeats;
    const { maxDocumentFields } = this.#limits;
    if (this.#cost > maxDocumentFields) {
      throw refusal(
        'maxDocumentFields',
        `The document counts as more than ${maxDocumentFields} fields. Select fewer, and each once.`,
      );
    }
  }

  #countAlias(): void {
    const { maxAliases } = this.#limits;
    if (++this.#aliases <= maxAliases) return;
    throw refusal(
      'maxAliases',
      `The operation has more than ${maxAliases} aliases. Use addRows or transact for many writes.`,
    );
  }
}
