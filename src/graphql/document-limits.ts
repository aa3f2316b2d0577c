import {
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  Kind,
  Lexer,
  type ParseOptions,
  type SelectionSetNode,
  Source,
  TokenKind,
} from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { limitExceeded } from '../engine/errors.js';
import type { Limits } from '../service/limits.js';

/** Refuses a document that would be costly to parse or validate, before either happens. */
export function useDocumentLimits(limits: Limits): Plugin {
  return {
    onParse({ parseFn, setParseFn }) {
      setParseFn((source: string | Source, options?: ParseOptions) => {
        checkTokens(typeof source === 'string' ? new Source(source) : source, limits);
        const document = parseFn(source, options) as DocumentNode;
        new FieldCounter(document, limits).check();
        return document;
      });
    },
  };
}

/** graphql-js recurses through variables, so very deep ones must be stopped before it sees them. */
export function checkVariables(variables: unknown, limits: Limits, depth: number = 0): void {
  if (typeof variables !== 'object' || variables === null) return;
  if (depth > deepestInput(limits)) throw tooDeep('A variable', limits);
  for (const value of Array.isArray(variables) ? variables : Object.values(variables))
    checkVariables(value, limits, depth + 1);
}

/** A level of a filter is a list and an object, and a few levels of arguments lie around a value. */
function deepestInput(limits: Limits): number {
  return 2 * limits.maxFilterDepth + limits.maxValueDepth + 8;
}

function tooDeep(subject: string, limits: Limits): GraphQLError {
  const message = `${subject} is nested too deep. Values may nest ${limits.maxValueDepth} deep, and filters ${limits.maxFilterDepth} (maxFilterDepth).`;
  return refusal('maxValueDepth', message);
}

function tooManyLevels({ maxDocumentDepth }: Limits): GraphQLError {
  return refusal(
    'maxDocumentDepth',
    `The document's fields nest more than ${maxDocumentDepth} deep. Select fewer levels.`,
  );
}

function refusal(limit: keyof Limits, text: string): GraphQLError {
  const { message, code } = limitExceeded(limit, text);
  return new GraphQLError(message, { extensions: { code, limit, http: { status: 400, spec: true } } });
}

function checkTokens(source: Source, limits: Limits): void {
  const lexer = new Lexer(source);
  let depth = 0;
  let depthAtArguments: number | undefined;
  for (let count = 1; lexer.advance().kind !== TokenKind.EOF; count++) {
    if (count > limits.maxDocumentTokens) {
      throw refusal(
        'maxDocumentTokens',
        `The document has more than ${limits.maxDocumentTokens} tokens. Send rows as variables.`,
      );
    }
    const { kind } = lexer.token;
    if (kind === TokenKind.BRACE_L || kind === TokenKind.BRACKET_L) depth++;
    else if (kind === TokenKind.BRACE_R || kind === TokenKind.BRACKET_R) depth--;
    else if (kind === TokenKind.PAREN_L) depthAtArguments ??= depth;
    else if (kind === TokenKind.PAREN_R && depth === depthAtArguments) depthAtArguments = undefined;

    if (depthAtArguments === undefined && depth > limits.maxDocumentDepth) throw tooManyLevels(limits);
    if (depthAtArguments !== undefined && depth - depthAtArguments > deepestInput(limits))
      throw tooDeep('An argument', limits);
  }
}

/** Walks a document with its fragments spread, and stops at the first limit, so the walk is bounded. */
class FieldCounter {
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

  check(): void {
    for (const [position, definition] of this.#document.definitions.entries()) {
      this.#aliases = 0;
      if ('selectionSet' in definition) this.#walk(definition.selectionSet, String(position), 1);
    }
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
