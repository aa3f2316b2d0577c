import type { Follow, Following } from '../engine/commands/follow.js';
import { followedAmong } from '../engine/commits/followed-tables.js';
import type { Engine } from '../engine/engine.js';
import { FULL_RIGHTS } from '../service/rights.js';
import type { Service } from '../service/service.js';
import { CommitChain } from './commit-chain.js';
import { formatLsn, parseLsn } from './lsn.js';
import { ChangeList } from './rows/change-list.js';
import { newSourceName } from './setup/source.js';

/** Undefined unless some table is followed. */
export function followingOf(engine: Engine): Following | undefined {
  return followedAmong(engine.tables)[0]?.following;
}

/** Rowcast's side of the following: a chain of commits, each of which carries on from the one before. */
export class Target {
  readonly source: string;
  /** Nothing is stored, so the slot need not outlast its connection. */
  readonly isTemporary: boolean;
  /** That of the last commit that was sent, and of the last that stands. */
  position: bigint;
  storedPosition: bigint;
  readonly #service: Service;
  readonly #tables: string[];
  readonly #chain: CommitChain;
  #from: string | null;
  #last: Promise<unknown> = Promise.resolve();

  constructor(service: Service, tables: readonly string[], isTemporary: boolean) {
    const following = followingOf(service.engine);
    this.source = following?.source ?? newSourceName(isTemporary);
    this.isTemporary = isTemporary;
    this.position = this.storedPosition = following ? parseLsn(following.position) : 0n;
    this.#service = service;
    this.#chain = new CommitChain((command) => service.commit(command, FULL_RIGHTS));
    this.#tables = [...tables];
    this.#from = following?.position ?? null;
  }

  async commit(position: bigint, content: Pick<Follow, 'changes' | 'keys' | 'layout'>): Promise<void> {
    const [from, to] = [this.#from, formatLsn(position)];
    this.#from = to;
    this.position = position;
    const command: Follow = { type: 'follow', source: this.source, tables: this.#tables, from, to, ...content };
    await (this.#last = this.#chain.add(command));
    this.storedPosition = position;
  }

  /** Makes the tables the followed ones. Since it goes through the log, it also proves that this server is not behind. */
  claim(keys: string[][][]): Promise<void> {
    return this.commit(this.position, { keys, changes: [] });
  }

  /** Its changes may take the memory that is free, and that of the rows which they may replace. */
  readonly newList = (): ChangeList =>
    new ChangeList((bytes) => {
      const { engine, memory } = this.#service;
      memory.requireRoom(
        this.#tables.reduce((rest, name) => rest - (engine.tables.get(name)?.store.bytes ?? 0), bytes),
      );
    });

  /** Resolves once no commit is under way. */
  async settle(): Promise<void> {
    await this.#last.catch(() => undefined);
  }
}
