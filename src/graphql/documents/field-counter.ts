import {
  type DocumentNode,
  type FragmentDefinitionNode,
  Kind,
  type SelectionNode,
  type SelectionSetNode,
  TokenKind,
} from 'graphql';
import type { Limits } from '../../service/limits.js';
import { refusal, tooManyLevels } from './refusals.js';

/** Where arguments are handled more than once, so many of their tokens count as a field. */
const TOKENS_PER_FIELD = 16;
const CHARACTERS_PER_TOKEN = 64;
/** A fragment is walked where it is defined and where it is first spread. */
const FREE_VISITS = 2;

type Part = SelectionNode | FragmentDefinitionNode;

/** Walks a document with its fragments spread, and stops at the first limit, so the walk is bounded. */
export class FieldCounter {
  readonly #document: DocumentNode;
  readonly #limits: Limits;
  readonly #fragments = new Map<string, FragmentDefinitionNode>();
  readonly #seenByPath = new Map<string, { repeats: number; weight: number }>();
  readonly #seenByPart = new Map<Part, { visits: number; readonly weight: number }>();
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
      const weight = this.#visit(selection);
      if (selection.kind === Kind.FIELD) {
        const fieldPath = `${path}.${(selection.alias ?? selection.name).value}`;
        if (selection.alias) this.#countAlias();
        this.#count(fieldPath, weight);
        if (selection.selectionSet) this.#walk(selection.selectionSet, fieldPath, depth + 1);
        continue;
      }
      this.#count(`${path}...`, 0);
      if (selection.kind === Kind.INLINE_FRAGMENT) this.#walk(selection.selectionSet, path, depth);
      else this.#spread(selection.name.value, path, depth);
    }
  }

  /** Validation reports unknown fragments and cycles. */
  #spread(name: string, path: string, depth: number): void {
    const fragment = this.#fragments.get(name);
    if (!fragment || this.#spreading.has(name)) return;
    this.#visit(fragment);
    this.#spreading.add(name);
    this.#walk(fragment.selectionSet, path, depth);
    this.#spreading.delete(name);
  }

  /** Each spread of a fragment has its arguments checked and built anew. Returns their weight. */
  #visit(part: Part): number {
    const seen = this.#seenByPart.get(part) ?? { visits: 0, weight: weightOf(part) };
    this.#seenByPart.set(part, seen);
    if (++seen.visits > FREE_VISITS) this.#spend(seen.weight);
    return seen.weight;
  }

  /** Validation compares every two fields at one path, with their arguments, so each repeat costs more than the last. */
  #count(path: string, weight: number): void {
    const { repeats, weight: earlier } = this.#seenByPath.get(path) ?? { repeats: 0, weight: 0 };
    this.#seenByPath.set(path, { repeats: repeats + 1, weight: earlier + weight });
    this.#spend(1 + repeats * (1 + weight) + earlier);
  }

  #spend(cost: number): void {
    this.#cost += cost;
    const { maxDocumentFields } = this.#limits;
    if (this.#cost > maxDocumentFields) {
      throw refusal(
        'maxDocumentFields',
        `The document counts as more than ${maxDocumentFields} fields. Select fewer, and each once, with long arguments in variables.`,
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

/** As how many fields a part's arguments and directives count. */
function weightOf(part: Part): number {
  const end = ('selectionSet' in part && part.selectionSet?.loc?.startToken) || part.loc?.endToken;
  let tokens = 0;
  for (let token = part.loc?.startToken; token && token !== end; token = token.next ?? undefined)
    if (token.kind !== TokenKind.COMMENT) tokens += 1 + (token.value?.length ?? 0) / CHARACTERS_PER_TOKEN;
  return Math.floor(tokens / TOKENS_PER_FIELD);
}
