import type { Tuple } from '../rows/row-reader.js';

// Postgres's manual has these under "Streaming Replication Protocol" and "Logical Replication Message Formats".

export interface RelationColumn {
  readonly name: string;
  readonly typeOid: number;
  readonly isKey: boolean;
}

export type Message =
  | { readonly type: 'keepalive'; readonly sentUpTo: bigint; readonly wantsReply: boolean }
  | { readonly type: 'other' }
  | { readonly type: 'begin'; readonly xid: number }
  | { readonly type: 'commit'; readonly end: bigint }
  | { readonly type: 'relation'; readonly oid: number; readonly identity: string; readonly columns: RelationColumn[] }
  | { readonly type: 'insert' | 'delete'; readonly oid: number; readonly tuple: Tuple }
  | { readonly type: 'update'; readonly oid: number; readonly tuple: Tuple; readonly old: Tuple | undefined }
  | { readonly type: 'truncate'; readonly oids: number[] };

const POSTGRES_EPOCH_MS = Date.UTC(2000, 0, 1);

/** Reads one message of the stream, in version 1 of pgoutput. It keeps no part of `bytes`. */
export function readMessage(bytes: Buffer): Message {
  const cursor = new Cursor(bytes);
  if (cursor.letter() === 'k')
    return { type: 'keepalive', sentUpTo: cursor.lsn(), wantsReply: cursor.skip(8).int(1) === 1 };
  switch (cursor.skip(24).letter()) {
    case 'B':
      return { type: 'begin', xid: cursor.skip(16).int(4) };
    case 'C':
      return { type: 'commit', end: cursor.skip(9).lsn() };
    case 'R':
      return readRelation(cursor);
    case 'I':
      return { type: 'insert', oid: cursor.int(4), tuple: cursor.skip(1).tuple() };
    case 'D':
      return { type: 'delete', oid: cursor.int(4), tuple: cursor.skip(1).tuple() };
    case 'U': {
      const oid = cursor.int(4);
      const old = cursor.letter() === 'N' ? undefined : cursor.tuple();
      return { type: 'update', oid, old, tuple: cursor.skip(old ? 1 : 0).tuple() };
    }
    case 'T': {
      const length = cursor.int(4);
      cursor.skip(1);
      return { type: 'truncate', oids: Array.from({ length }, () => cursor.int(4)) };
    }
    default:
      return { type: 'other' };
  }
}

/** Tells Postgres that it need keep nothing before `position`, and may ask it for a keepalive. */
export function statusMessage(position: bigint, wantsReply: boolean): Buffer {
  const bytes = Buffer.alloc(34);
  bytes.write('r');
  for (const at of [1, 9, 17]) bytes.writeBigUInt64BE(position, at);
  bytes.writeBigInt64BE(BigInt(Date.now() - POSTGRES_EPOCH_MS) * 1000n, 25);
  bytes[33] = Number(wantsReply);
  return bytes;
}

function readRelation(cursor: Cursor): Message {
  const [oid, _schema, _name, identity] = [cursor.int(4), cursor.name(), cursor.name(), cursor.letter()];
  const columns = Array.from({ length: cursor.int(2) }, () => {
    const column = { isKey: cursor.int(1) === 1, name: cursor.name(), typeOid: cursor.int(4) };
    cursor.skip(4);
    return column;
  });
  return { type: 'relation', oid, identity, columns };
}

class Cursor {
  readonly #bytes: Buffer;
  #at = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  skip(length: number): this {
    this.#at += length;
    return this;
  }

  int(length: number): number {
    return this.#bytes.readUIntBE(this.skip(length).#at - length, length);
  }

  lsn(): bigint {
    return this.#bytes.readBigUInt64BE(this.skip(8).#at - 8);
  }

  letter(): string {
    return String.fromCharCode(this.int(1));
  }

  name(): string {
    const name = this.#text(this.#bytes.indexOf(0, this.#at) - this.#at);
    this.skip(1);
    return name;
  }

  tuple(): Tuple {
    const tuple = [];
    for (let left = this.int(2); left > 0; left--) {
      const kind = this.letter();
      tuple.push(kind === 't' ? this.#text(this.int(4)) : kind === 'n' ? null : undefined);
    }
    return tuple;
  }

  #text(length: number): string {
    return this.#bytes.toString('utf8', this.#at, (this.#at += length));
  }
}
