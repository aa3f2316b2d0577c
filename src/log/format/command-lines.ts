import type { Command, PutRows, Stamp } from '../../engine/commands/command.js';
import type { Follow, SourceChange, SourcePut } from '../../engine/commands/follow.js';
import { LineReader } from './chunks.js';
import {
  LINE_BYTES,
  type PackedIds,
  type PackedRows,
  RowPacker,
  packIds,
  unpackIds,
  roughBytesOf,
  visitRows,
} from './packed-rows.js';

type PutRowsLine = Omit<PutRows, 'rowIds' | 'rows'> & { rowIds: PackedIds | null } & PackedRows;
type StoredChange =
  Exclude<SourceChange, SourcePut> | (Omit<SourcePut, 'rowIds' | 'rows'> & { rowIds: PackedIds } & PackedRows);
type FollowLine = Partial<Omit<Follow, 'changes'>> & { type: 'follow'; changes: StoredChange[] };

/**
 * A long command takes several lines, each with some of its rows, writes, parts or changes. All but the last
 * have `more`, and the first has the command's other fields.
 */
type CommandLine = (Exclude<Command, PutRows | Follow> | PutRowsLine | FollowLine) & { stamp?: Stamp; more?: true };

export function* commandLines(commands: Iterable<{ readonly command: Command }>): Generator<CommandLine> {
  for (const { command } of commands) {
    if (command.type === 'putRows') yield* putRowsLines(command);
    else if (command.type === 'transact')
      yield* listLines(command, command.writes, (writes) => ({ type: 'transact', writes }));
    else if (command.type === 'restore')
      yield* listLines(command, command.parts, (parts) => ({ type: 'restore', parts }));
    else if (command.type === 'follow') yield* followLines(command);
    else yield command;
  }
}

function* putRowsLines({ rowIds, rows, ...others }: PutRows): Generator<CommandLine> {
  let at = 0;
  do {
    const fields = at === 0 ? others : { type: others.type, table: others.table };
    const packer = new RowPacker();
    for (; at < rows.length && !packer.isFull; at++) packer.add(rowIds?.[at], rows[at]!);
    yield { ...fields, rowIds: rowIds && packIds(packer.rowIds), ...packer.rows, more: at < rows.length || undefined };
  } while (at < rows.length);
}

function* followLines({ changes, ...others }: Follow): Generator<CommandLine> {
  let line: FollowLine = { ...others, changes: [] };
  let bytes = 0;
  for (const [change, changeBytes] of packChanges(changes)) {
    if (bytes >= LINE_BYTES) {
      yield { ...line, more: true };
      [line, bytes] = [{ type: 'follow', changes: [] }, 0];
    }
    line.changes.push(change);
    bytes += changeBytes;
  }
  yield line;
}

/** Each with about its length. A long `put` becomes several. */
function* packChanges(changes: readonly SourceChange[]): Generator<[StoredChange, number]> {
  for (const change of changes) {
    if (change.action !== 'put') {
      yield [change, roughBytesOf(change)];
      continue;
    }
    const { action, table, rowIds, rows } = change;
    for (let at = 0; at < rows.length;) {
      const packer = new RowPacker();
      for (; at < rows.length && !packer.isFull; at++) packer.add(rowIds[at], rows[at]!);
      yield [{ action, table, rowIds: packIds(packer.rowIds), ...packer.rows }, packer.bytes];
    }
  }
}

function* listLines<Item>(
  { stamp }: Command,
  items: Item[],
  lineOf: (some: Item[]) => CommandLine,
): Generator<CommandLine> {
  let at = 0;
  do {
    const from = at;
    for (let bytes = 0; at < items.length && bytes < LINE_BYTES; at++) bytes += roughBytesOf(items[at]);
    yield {
      ...lineOf(items.slice(from, at)),
      stamp: from === 0 ? stamp : undefined,
      more: at < items.length || undefined,
    };
  } while (at < items.length);
}

/** Turns chunks back into commands. */
export class CommandReader {
  readonly #lines = new LineReader();
  #unfinished: Command | undefined;

  /** The commands that end in `chunk`. */
  read(chunk: Buffer): { command: Command }[] {
    const finished: { command: Command }[] = [];
    for (const line of this.#lines.read(chunk) as Iterable<CommandLine>) {
      const piece = commandOf(line);
      const command = this.#unfinished ? extend(this.#unfinished, piece) : piece;
      this.#unfinished = line.more ? command : undefined;
      if (!line.more) finished.push({ command });
    }
    return finished;
  }

  /** Throws if the chunks stopped short. */
  end(): void {
    if (this.#unfinished || !this.#lines.isBetweenLines) throw new Error('the last commit is cut short');
  }
}

function commandOf({ more: _more, ...line }: CommandLine): Command {
  if (line.type === 'follow') return { ...line, changes: line.changes.map(unpackChange) } as Follow;
  if (line.type !== 'putRows') return line;
  const { rowIds, shapes: _shapes, cells: _cells, ...others } = line;
  return { ...others, rowIds: rowIds === null ? null : unpackIds(rowIds), rows: unpackRows(line) };
}

function unpackChange(change: StoredChange): SourceChange {
  if (change.action !== 'put') return change;
  return { action: 'put', table: change.table, rowIds: unpackIds(change.rowIds), rows: unpackRows(change) };
}

function unpackRows(packed: PackedRows): PutRows['rows'] {
  const rows: PutRows['rows'] = [];
  visitRows(packed, (row) => rows.push({ ...row }));
  return rows;
}

function extend(command: Command, piece: Command): Command {
  if (command.type === 'putRows' && piece.type === 'putRows') {
    for (const rowId of piece.rowIds ?? []) command.rowIds!.push(rowId);
    for (const row of piece.rows) command.rows.push(row);
  } else if (command.type === 'transact' && piece.type === 'transact') {
    for (const write of piece.writes) command.writes.push(write);
  } else if (command.type === 'restore' && piece.type === 'restore') {
    for (const part of piece.parts) command.parts.push(part);
  } else if (command.type === 'follow' && piece.type === 'follow') {
    for (const change of piece.changes) command.changes.push(change);
  } else {
    throw new Error('a commit is cut short');
  }
  return command;
}
