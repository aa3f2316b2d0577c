import { bytesIn } from '../format/chunks.js';
import type { AbandonHead, PartHead } from './message.js';

/** The assembler's state, as lines of a snapshot. */
export type AssemblerLine =
  { type: 'writer'; writer: string; entry: number } | { type: 'part'; writer: string; base64: string };

/**
 * A writer retries for seconds, so one that this many others have followed has nothing on its way.
 * Every server must drop the same messages, so this belongs to the format.
 */
const MOST_WRITERS = 4096;

/**
 * Turns the log's messages into entries, each whole and at most once. It goes by the messages alone,
 * so all servers agree. JetStream could drop repeats for us, but only within a window of time.
 */
export class EntryAssembler {
  /** Each writer's latest entry. The writer that began one last comes last. */
  readonly #latest = new Map<string, number>();
  /** By writer: the parts so far of its latest entry, while more are to come. */
  readonly #unfinished = new Map<string, Buffer[]>();

  get unfinishedBytes(): number {
    let bytes = 0;
    for (const parts of this.#unfinished.values()) bytes += bytesIn(parts);
    return bytes;
  }

  /** For each unfinished entry, the message that would abandon it where it stands. */
  get awaited(): AbandonHead[] {
    return Array.from(this.#unfinished, ([writer, parts]) => ({
      type: 'abandon',
      writer,
      entry: this.#latest.get(writer)!,
      part: parts.length,
    }));
  }

  /** The entry's parts, if this one completes it. */
  add(head: PartHead, body: Buffer): Buffer[] | undefined {
    if (head.part === 0 && head.entry > (this.#latest.get(head.writer) ?? 0)) this.#begin(head);
    const parts = this.#partsBefore(head);
    if (!parts || parts.push(body) < head.parts) return undefined;
    this.#unfinished.delete(head.writer);
    return parts;
  }

  abandon(head: AbandonHead): void {
    if (this.#partsBefore(head)) this.#unfinished.delete(head.writer);
  }

  /** The state as it is now, to be read at leisure. */
  capture(): Iterable<AssemblerLine> {
    const latest = [...this.#latest];
    const unfinished = Array.from(this.#unfinished, ([writer, parts]) => ({ writer, parts: [...parts] }));
    return (function* (): Generator<AssemblerLine> {
      for (const [writer, entry] of latest) yield { type: 'writer', writer, entry };
      for (const { writer, parts } of unfinished) {
        for (const part of parts) yield { type: 'part', writer, base64: part.toString('base64') };
      }
    })();
  }

  restore(line: AssemblerLine): void {
    if (line.type === 'writer') {
      this.#latest.set(line.writer, line.entry);
      return;
    }
    if (!this.#unfinished.has(line.writer)) this.#unfinished.set(line.writer, []);
    this.#unfinished.get(line.writer)!.push(Buffer.from(line.base64, 'base64'));
  }

  /** Undefined unless this is the very part that is awaited. */
  #partsBefore({ writer, entry, part }: PartHead | AbandonHead): Buffer[] | undefined {
    const parts = this.#unfinished.get(writer);
    return entry === this.#latest.get(writer) && part === parts?.length ? parts : undefined;
  }

  #begin({ writer, entry }: PartHead): void {
    this.#latest.delete(writer);
    this.#latest.set(writer, entry);
    this.#unfinished.set(writer, []);
    if (this.#latest.size <= MOST_WRITERS) return;
    const [oldest] = this.#latest.keys();
    this.#latest.delete(oldest!);
    this.#unfinished.delete(oldest!);
  }
}
