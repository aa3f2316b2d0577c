import { bytesOf } from './bytes-of.js';

const CHUNK_BYTES = 256 * 1024;

/** `JSON.stringify` in pieces, each of which is quick to make, however large the value or any part of it. */
export function* jsonChunks(value: unknown): Generator<string> {
  let chunk = '';
  for (const piece of piecesOf(value)) {
    chunk += piece;
    if (chunk.length < CHUNK_BYTES / 8) continue;
    yield chunk;
    chunk = '';
  }
  if (chunk !== '') yield chunk;
}

function* piecesOf(value: unknown): Generator<string> {
  if (bytesOf(value, CHUNK_BYTES) <= CHUNK_BYTES || typeof (value as { toJSON?: unknown }).toJSON === 'function')
    yield JSON.stringify(value) ?? 'null';
  else if (typeof value === 'string') yield* textPieces(value);
  else if (Array.isArray(value)) yield* listPieces(value);
  else yield* objectPieces(value as Record<string, unknown>);
}

/** A cut between two surrogates does no harm: each is written as an escape, and a parser joins them. */
function* textPieces(text: string): Generator<string> {
  yield '"';
  for (let from = 0; from < text.length; from += CHUNK_BYTES)
    yield JSON.stringify(text.slice(from, from + CHUNK_BYTES)).slice(1, -1);
  yield '"';
}

function* listPieces(items: readonly unknown[]): Generator<string> {
  for (let from = 0, to = 0; from < items.length; from = to) {
    let bytes = 0;
    while (to < items.length && (bytes += bytesOf(items[to], CHUNK_BYTES)) <= CHUNK_BYTES) to++;
    yield from === 0 ? '[' : ',';
    if (to > from) yield JSON.stringify(items.slice(from, to)).slice(1, -1);
    else yield* piecesOf(items[to++]);
  }
  yield ']';
}

function* objectPieces(object: Readonly<Record<string, unknown>>): Generator<string> {
  let separator = '';
  yield '{';
  for (const key of Object.keys(object)) {
    if (object[key] === undefined) continue;
    yield separator;
    yield* piecesOf(key);
    yield ':';
    yield* piecesOf(object[key]);
    separator = ',';
  }
  yield '}';
}
