import { bytesIn } from '../format/chunks.js';
import type { PartHead } from './message.js';

/** The assembler's state, as lines of a snapshot. */
export type AssemblerLine =
  | { type: 'writer'; writer: string; entry: number }
  | { type: 'unfinished'; writer: string; timeMs: number }
  | { type: 'part'; writer: string; base64: string };

// Every server must drop the same messages, so these two belong to the format.
/** A writer retries for seconds, so one that this many others have followed has nothing on its way. */
const MOST_WRITERS = 4096;
/** After so long with no further part, by JetStream's clock, an entry's writer is taken for dead. */
const ABANDONED_AFTER_MS = 60_000;

/**
 * Turns the log's messages into entries, each whole and at most once. It goes by the messages alone,
 * so all servers agree. JetStream could drop repeats for us, but only within a window of time.
 */
export class EntryAssembler {
  /** Each writer's latest entry. The writer that began one last comes last. */
  readonly #latest = new Map<string, number>();
  readonly #unfinished = new Map<string, { parts: Buffer[]; timeMs: number }>();

  get unfinishedBytes(): number {
    let bytes = 0;
    for (const { parts } of this.#unfinished.values()) bytes += bytesIn(parts);
    return bytes;
  }

  /** The entry's parts, if this one completes it. */
  add({ writer, entry, part, parts }: PartHead, body: Buffer, timeMs: number): Buffer[] | undefined {
    for (const [other, unfinished] of this.#unfinished) {
      if (timeMs - unfinished.timeMs > ABANDONED_AFTER_MS) this.#unfinished.delete(other);
    }
    if (entry > (this.#latest.get(writer) ?? 0)) this.#begin(writer, entry, timeMs);
    const unfinished = this.#unfinished.get(writer);
    if (entry !== this.#latest.get(writer) || part !== unfinished?.parts.length) return undefined;
    unfinished.timeMs = timeMs;
    if (unfinished.parts.push(body) < parts) return undefined;
    this.#unfinished.delete(writer);
    return unfinished.parts;
  }

  /** The state as it is now, to be read at leisure. */
  capture(): Iterable<AssemblerLine> {
    const latest = [...this.#latest];
    const unfinished = [...this.#unfinished].map(([writer, { parts, timeMs }]) => ({
      writer,
      parts: [...parts],
      timeMs,
    }));
    return (function* (): Generator<AssemblerLine> {
      for (const [writer, entry] of latest) yield { type: 'writer', writer, entry };
      for (const { writer, parts, timeMs } of unfinished) {
        yield { type: 'unfinished', writer, timeMs };
        for (const part of parts) yield { type: 'part', writer, base64: part.toString('base64') };
      }
    })();
  }

  restore(line: AssemblerLine): void {
    if (line.type === 'writer') this.#latest.set(line.writer, line.entry);
    else if (line.type === 'unfinished') this.#unfinished.set(line.writer, { parts: [], timeMs: line.timeMs });
    else this.#unfinished.get(line.writer)!.parts.push(Buffer.from(line.base64, 'base64'));
  }

  #begin(writer: string, entry: number, timeMs: number): void {
    this.#latest.delete(writer);
    this.#latest.set(writer, entry);
    this.#unfinished.set(writer, { parts: [], timeMs });
    if (this.#latest.size <= MOST_WRITERS) return;
    const [oldest] = this.#latest.keys();
    this.#latest.delete(oldest!);
    this.#unfinished.delete(oldest!);
  }
}
