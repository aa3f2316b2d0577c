import { quote } from '../../engine/errors.js';
import { CopyNeeded } from '../errors.js';
import type { ChangeList } from '../rows/change-list.js';
import type { RowReader } from '../rows/row-reader.js';
import type { Message } from './messages.js';

/** Puts whole transactions together. It passes over the other tables that a shared publication may have. */
export class TransactionReader {
  readonly #readers: ReadonlyMap<number, RowReader>;
  readonly #newList: () => ChangeList;
  #open: ChangeList | undefined;

  constructor(readers: readonly RowReader[], newList: () => ChangeList) {
    this.#readers = new Map(readers.map((reader) => [reader.table.oid, reader]));
    this.#newList = newList;
  }

  get isInTransaction(): boolean {
    return this.#open !== undefined;
  }

  /** Returns the transaction's changes at its commit. */
  read(message: Message): ChangeList | undefined {
    const list = (this.#open ??= message.type === 'begin' ? this.#newList() : undefined)!;
    if (message.type === 'commit') {
      this.#open = undefined;
      return list;
    }
    if (message.type === 'truncate')
      for (const reader of message.oids.flatMap((oid) => this.#readers.get(oid) ?? [])) list.clear(reader);
    const reader = 'oid' in message ? this.#readers.get(message.oid) : undefined;
    if (!reader) return undefined;
    if (message.type === 'insert') list.insert(reader, message.tuple);
    else if (message.type === 'update') list.update(reader, message.tuple, message.old);
    else if (message.type === 'delete') list.delete(reader, message.tuple);
    else if (message.type === 'relation') requireAsCopied(reader, message);
    return undefined;
  }
}

function requireAsCopied({ table }: RowReader, { identity, columns }: Message & { type: 'relation' }): void {
  const isSame =
    columns.length === table.streamed.length &&
    table.streamed.every(({ name, type }, at) => {
      const column = columns[at]!;
      const hasSameKey = identity === 'f' || table.kind === 'p' || column.isKey === table.key.includes(name);
      return column.name === name && column.typeOid === type[0]!.oid && hasSameKey;
    });
  if (!isSame) throw new CopyNeeded(`the columns of ${quote(table.name)} have changed`);
}
