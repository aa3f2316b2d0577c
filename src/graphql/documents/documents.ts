import { type DocumentNode, type ParseOptions, Source } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import type { Limits } from '../../service/limits.js';
import type { Context } from '../context.js';
import { MOST_PLANS } from '../execution/plan.js';
import { BYTES_PER_TOKEN, chargeRequest, checkText } from './document-limits.js';
import { FieldCounter } from './field-counter.js';
import { validateDocument } from './validate-document.js';

/** A long document has rows inline, and will not come again. */
const LONGEST_CACHED = 8192;
const MOST_CACHED = 512;
const MOST_CACHED_BYTES = 32 * 2 ** 20;

/** Parses and validates a server's documents within its limits, and keeps the recent ones for Yoga. */
export class Documents {
  readonly #limits: Limits;
  /** From the least recently used. */
  readonly #byText = new Map<string, DocumentNode>();
  readonly #bytesByDocument = new WeakMap<DocumentNode, number>();
  readonly #valid = new WeakSet<DocumentNode>();
  #bytes = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  readonly plugin: Plugin<Partial<Context>> = {
    onParse: ({ context, parseFn, setParseFn }) =>
      setParseFn((text: string | Source, options?: ParseOptions) => {
        const source = typeof text === 'string' ? new Source(text) : text;
        const textBytes = checkText(source, this.#limits, context.rowcast?.requestMemory);
        const document = parseFn(text, options) as DocumentNode;
        const fieldCount = new FieldCounter(document, this.#limits).check();
        // Fragments let a short text have a large plan, which a subscription keeps.
        chargeRequest(context.rowcast?.requestMemory, fieldCount * BYTES_PER_TOKEN);
        this.#bytesByDocument.set(document, textBytes + MOST_PLANS * fieldCount * BYTES_PER_TOKEN);
        return document;
      }),
    onValidate: ({ setValidationFn }) =>
      setValidationFn((...[schema, document, rules]: Parameters<typeof validateDocument>) => {
        const errors = validateDocument(schema, document, rules);
        if (errors.length === 0) this.#valid.add(document);
        return errors;
      }),
  };

  /** The document, if this text has been parsed and found valid. */
  validFor(text: string): DocumentNode | undefined {
    const document = this.get(text);
    return document && this.#valid.has(document) ? document : undefined;
  }

  get(text: string): DocumentNode | undefined {
    const document = text.length <= LONGEST_CACHED ? this.#byText.get(text) : undefined;
    if (document && this.#byText.size > 1) {
      this.#byText.delete(text);
      this.#byText.set(text, document);
    }
    return document;
  }

  set(text: string, document: DocumentNode): void {
    if (text.length > LONGEST_CACHED || this.#byText.has(text)) return;
    this.#byText.set(text, document);
    this.#bytes += this.#bytesOf(text, document);
    for (const [oldText, old] of this.#byText) {
      if (this.#byText.size <= MOST_CACHED && this.#bytes <= MOST_CACHED_BYTES) return;
      this.#byText.delete(oldText);
      this.#bytes -= this.#bytesOf(oldText, old);
    }
  }

  /** A plugin may have parsed the document itself. */
  #bytesOf(text: string, document: DocumentNode): number {
    return this.#bytesByDocument.get(document) ?? text.length * BYTES_PER_TOKEN;
  }
}
