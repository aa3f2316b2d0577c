// Generated tables and rules, with a plain model of what a role may see of them.
import { CELLS, COLUMNS } from '../graphql/generate-request.js';

export const TABLES = ['default', 'other'];
export const CLAIMS = { sub: 'ann', teams: ['ann', 'red'] };
/** Generated requests name the ids below this. */
export const NAMED_IDS = 5;
const IDS = 9;
const NUMBERS = [0, 1, 2, 3, 4, 5, 10, 2.5];
const ANY_CELLS = [...CELLS, ...COLUMNS, 'then text', 'txet', '10', '9'];

const isAnns = (row) => row?.owner === 'ann';
const idIn = ({ n }) => (typeof n === 'object' ? undefined : String(n));
const RULES = [
  { read: 'true', passes: () => true },
  { read: "owner = claim('sub')", passes: isAnns },
  { read: "owner in (claim('teams'))", passes: ({ owner }) => CLAIMS.teams.includes(owner) },
  { read: "owner = claim('sub') or level > 1", passes: (row) => isAnns(row) || row.level > 1 },
  { read: "owner = claim('absent') or level = 0", passes: ({ level }) => level === 0 },
  { read: "up.owner = claim('sub')", follows: true, passes: (row, _id, linked) => isAnns(linked.get(idIn(row))) },
  {
    read: "count(down) filter (where owner = claim('sub')) > 0 or level = 0",
    follows: true,
    passes: (row, id, linked) => row.level === 0 || [...linked.values()].some((it) => isAnns(it) && idIn(it) === id),
  },
];

export class World {
  /** By table, and then by id. No rule names the table "closed". */
  rows = new Map([...TABLES, 'closed'].map((table) => [table, new Map<string, any>()]));
  rules: any;
  readonly #random;
  readonly #linksToSelf;
  readonly #numeric;

  constructor(random) {
    this.#random = random;
    this.#linksToSelf = random.chance(0.3);
    this.#numeric = COLUMNS.filter((column) => random.chance(column === 'n' ? 0.8 : 0.4));
    this.changeRules();
  }

  get followsLinks() {
    return TABLES.some((table) => this.rules[table].follows);
  }

  changeRules() {
    const { pick, chance } = this.#random;
    const rule = () => ({ ...pick(RULES), hide: [...COLUMNS, 'owner'].filter(() => chance(0.2)) });
    this.rules = Object.fromEntries(TABLES.map((table) => [table, rule()]));
  }

  definitions(withRules) {
    return TABLES.map((table) => {
      const { read, hide } = this.rules[table];
      return {
        table,
        columns: [{ name: 'id', expression: 'row_id()', style: "case when level > 1 then 'bad' end" }],
        keys: [{ name: 'id', columns: ['id'] }],
        links: [{ name: 'up', columns: ['n'], parent: this.#linked(table), children: 'down' }],
        access: withRules ? [{ role: 'member', read, write: read, hide }] : [],
      };
    });
  }

  /** As writes that would make a copy. */
  visible() {
    return TABLES.flatMap((table) => {
      const { passes, hide } = this.rules[table];
      const rows = [...this.rows.get(table)!].filter(([id, row]) =>
        passes(row, id, this.rows.get(this.#linked(table))),
      );
      return rows.map(([rowId, row]) => ({ table, rowId, columns: only(row, (column) => !hide.includes(column)) }));
    });
  }

  hiddenRows() {
    const visible = new Set(this.visible().map(({ table, rowId }) => `${table} ${rowId}`));
    const rows = [...this.rows].flatMap(([table, byId]) => [...byId].map(([id, row]) => [`${table} ${id}`, row]));
    return Object.fromEntries(rows.filter(([name]) => !visible.has(name)));
  }

  hiddenCells() {
    return TABLES.flatMap((table) =>
      [...this.rows.get(table)!].flatMap(([id, row]) =>
        this.rules[table].hide.filter((name) => Object.hasOwn(row, name)).map((name) => [table, id, name, row[name]]),
      ),
    );
  }

  /** Makes some changes, and returns them as writes. */
  change(count) {
    return Array.from({ length: count }, () => this.#changeOne());
  }

  /** Changes only what the role may not see. Which named ids are taken stays, since a clash shows that. */
  changeHidden(tries) {
    const seen = () => JSON.stringify([this.visible(), this.#takenIds()]);
    const before = seen();
    return Array.from({ length: tries }).flatMap(() => {
      const saved = new Map([...this.rows].map(([table, rows]) => [table, new Map(rows)]));
      const write = this.#changeOne();
      if (seen() === before) return [write];
      this.rows = saved;
      return [];
    });
  }

  #takenIds() {
    return TABLES.map((table) => [...this.rows.get(table)!.keys()].filter((id) => Number(id) < NAMED_IDS));
  }

  #linked(table) {
    return this.#linksToSelf ? table : TABLES.find((other) => other !== table)!;
  }

  #changeOne() {
    const { pick, chance, below } = this.#random;
    const [table, rowId] = [chance(0.1) ? 'closed' : pick(TABLES), String(below(IDS))];
    const rows = this.rows.get(table)!;
    const row = rows.get(rowId);
    if (row && chance(0.15)) {
      rows.delete(rowId);
      return { table, rowId, delete: true };
    }
    const names = [...COLUMNS, 'owner', 'level', `rare${below(3)}`].filter(() => chance(row ? 0.25 : 0.8));
    const cells = Object.fromEntries(names.map((column) => [column, this.#cell(column)]));
    rows.set(rowId, { ...row, ...cells });
    return row ? { table, rowId, set: cells } : { table, rowId, columns: cells };
  }

  #cell(column) {
    const { pick, chance, below } = this.#random;
    if (column === 'owner') return pick(['ann', 'ann', 'bo', 'red']);
    if (column === 'level') return below(3);
    // A stray text in a hidden row must not change how the visible numbers sort.
    return pick(this.#numeric.includes(column) && chance(0.9) ? NUMBERS : ANY_CELLS);
  }
}

export function only(row, keeps) {
  return Object.fromEntries(Object.entries(row).filter(([column]) => keeps(column)));
}
