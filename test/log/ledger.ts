import { expect } from 'vitest';
import { addRows, run } from '../support/graphql-clients.js';
import { transact } from './support.js';

/**
 * Writers whose commits can be audited. Commit n of a writer adds a row to `entries`, and moves the
 * writer's row in `heads` from n - 1 to n. So one that is lost, doubled or there in part shows.
 */
export class Ledger {
  /** By writer: its last commit that is known to be made. */
  readonly acknowledged: number[];
  readonly versions = new Set<number>();
  readonly #inDoubt = new Set<string>();
  readonly #padding: string;

  /** The padding makes the log grow, and so brings on snapshots, while the data stays small. */
  constructor(writers, paddingBytes) {
    this.acknowledged = Array.from({ length: writers }, () => 0);
    this.#padding = 'x'.repeat(paddingBytes);
  }

  begin(url) {
    return addRows(
      url,
      this.acknowledged.map((n, writer) => ({ rowId: `${writer}`, columns: { n } })),
      'heads',
    );
  }

  /** Tries the writer's next commit. Resolves to the error if the server or its storage is down. */
  async write(url, writer) {
    const n = this.acknowledged[writer] + 1;
    const { data, errors } = await transact(url, [
      { table: 'heads', rowId: `${writer}`, columns: { n, padding: this.#padding }, if: { column: 'n', eq: n - 1 } },
      { table: 'entries', rowId: `${writer}/${n}`, columns: { writer, n } },
    ]).catch((error) => ({ errors: [{ message: error.message, extensions: { code: 'UNAVAILABLE' } }] }));
    const code = errors?.[0].extensions.code;
    if (code === 'UNAVAILABLE') {
      if (errors[0].extensions.outcomeUnknown !== false) this.#inDoubt.add(`${writer}/${n}`);
      return errors[0];
    }
    // A conflict is right only if an earlier try, which got no clear answer, was made after all.
    if (errors && !(code === 'CONFLICT' && this.#inDoubt.has(`${writer}/${n}`)))
      throw new Error(JSON.stringify(errors));
    if (data && this.versions.has(data.transact.version)) throw new Error('Two commits have one version.');
    if (data) this.versions.add(data.transact.version);
    this.acknowledged[writer] = n;
    return undefined;
  }

  /** Checks that the server has every acknowledged commit, whole, and beyond those only ones in doubt. */
  async audit(url, headers = {}) {
    const query =
      '{ heads: view(table: "heads") { rows { rowId columns(only: ["n"]) } } entries: view(table: "entries") { rows(limit: 1000000) { columns } } }';
    const { heads, entries } = await run(url, query, {}, headers);
    for (const [writer, acknowledged] of this.acknowledged.entries()) {
      const n = heads.rows.find(({ rowId }) => rowId === `${writer}`).columns.n;
      expect(n).toBeOneOf(
        this.#inDoubt.has(`${writer}/${acknowledged + 1}`) ? [acknowledged, acknowledged + 1] : [acknowledged],
      );
      const own = entries.rows.filter(({ columns }) => columns.writer === writer).map(({ columns }) => columns.n);
      expect(own).toEqual(Array.from({ length: n }, (_, at) => at + 1));
    }
  }
}
