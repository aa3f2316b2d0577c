import { type Keeper, prepare } from '../computed/column-maker.js';
import { evaluatorOf } from '../computed/evaluate.js';
import { StaleRows } from '../computed/stale-rows.js';
import type { KeyDefinition } from '../definitions/definition.js';
import type { Link, Links } from '../definitions/links.js';
import type { TablePlan } from '../definitions/table-plan.js';
import { quote } from '../errors.js';
import { type Formula, call, cell, constant, ownColumnsOf, sizeOfFormula } from '../formulas/formula.js';
import type { EqualityKey } from '../indexes/equality-key.js';
import type { Breach, Constraint } from './constraint.js';

const KINDS = { NUMBER: 'a number', TEXT: 'text', BOOLEAN: 'true or false', JSON: 'a list or an object' };

/** A rule that a row breaks where `holds` is false. */
interface Rule extends Pick<Breach, 'constraint' | 'columns' | 'message' | 'ownMessage'> {
  readonly holds: Formula;
}

/** `onStale` is told of each constraint that has rows to test. */
export function constraintsOf(
  plan: TablePlan,
  links: Links,
  keeper: Keeper,
  onStale: (constraint: Constraint) => void,
): Constraint[] {
  const { table, keys = [] } = plan.definition;
  const mustExist = [...links.toParents(table).values()].filter((link) => link.mustExist);
  const fromRule = (rule: Rule): Constraint => ruleConstraint(table, rule, keeper, onStale);
  return [
    ...columnRules(plan).map(fromRule),
    ...keys.map((key) => keyConstraint(table, key, keeper, onStale)),
    ...mustExist.map(parentRule).map(fromRule),
    ...plan.checks.map(checkRule).map(fromRule),
  ];
}

function columnRules({ columnsByName }: TablePlan): Rule[] {
  const rules: Rule[] = [];
  for (const { name: column, required, type } of columnsByName) {
    const isMissing = call('is null', cell(column));
    if (required) {
      rules.push({
        constraint: 'required',
        columns: [column],
        holds: call('not', isMissing),
        message: ({ subject, columns }) => `${subject} has no value in ${columns}, which is required.`,
      });
    }
    if (type) {
      rules.push({
        constraint: 'type',
        columns: [column],
        holds: call('or', isMissing, { kind: 'isType', column, type }),
        message: ({ subject, columns }) => `${subject} must have ${KINDS[type]} in ${columns}.`,
      });
    }
  }
  return rules;
}

function parentRule(link: Link): Rule {
  const { columns } = link.child;
  const hasParent = call('coalesce', { kind: 'lookup', link, value: constant(true) }, constant(false));
  return {
    constraint: link.name,
    columns,
    holds: call('or', ...columns.map((column) => call('is null', cell(column))), hasParent),
    message: (words) =>
      `${words.subject} must have a parent through link ${quote(link.name)}, but no row matches its ${words.columns}.`,
  };
}

function checkRule({ name, message, formula }: TablePlan['checks'][number]): Rule {
  return {
    constraint: name,
    columns: ownColumnsOf(formula),
    holds: formula,
    ownMessage: message,
    message: ({ subject }) => `${subject} fails the check ${quote(name)}.`,
  };
}

function ruleConstraint(table: string, rule: Rule, keeper: Keeper, onStale: (own: Constraint) => void): Constraint {
  const { store } = keeper.table(table);
  const { formula, workshop } = prepare(keeper, rule.holds);
  const evaluate = evaluatorOf(formula, store, { finderOf: workshop.finderOf, totalsOf: workshop.totalsOf });
  const breaks = (slot: number): boolean => evaluate(slot) === false;
  const constraint: Constraint = {
    store,
    stale: new StaleRows(store, formula, keeper.finderOf, () => onStale(constraint)),
    workPerRow: sizeOfFormula(formula),
    tester: () => breaks,
    breachAt: (slot) => ({ ...rule, table, store, slot }),
  };
  return constraint;
}

/** Of the rows that share a key, the one that had it before the commit holds it, or else the oldest. */
function keyConstraint(
  table: string,
  key: KeyDefinition,
  keeper: Keeper,
  onStale: (own: Constraint) => void,
): Constraint {
  const { name, columns, ignoreCase = false } = key;
  const finder = keeper.finderOf({ table, columns, ignoreCase });
  const { store } = finder;
  let holders = new Map<EqualityKey, number>();

  const constraint: Constraint = {
    store,
    stale: new StaleRows(store, call('coalesce', ...columns.map(cell)), keeper.finderOf, () => onStale(constraint)),
    workPerRow: 4 * columns.length,
    tester(suspects) {
      let changed: Set<number> | undefined;
      const precedes = (a: number, b: number): boolean => {
        changed ??= new Set(suspects);
        return changed.has(a) === changed.has(b) ? store.arrivals[a]! < store.arrivals[b]! : changed.has(b);
      };
      if (holders.size > 0) holders = new Map();
      return (slot) => {
        const value = finder.keyAt(slot);
        if (value === undefined || finder.countOf(value) === 1) return false;
        if (!holders.has(value)) {
          holders.set(
            value,
            finder.slotsOf(value).reduce((a, b) => (precedes(a, b) ? a : b)),
          );
        }
        return holders.get(value) !== slot;
      };
    },
    breachAt(slot) {
      const holder = holders.get(finder.keyAt(slot)!)!;
      const message: Breach['message'] = (words) => {
        const other = words.mayName(table, holder) ? `row ${quote(store.rowIdAt(holder))}` : 'another row';
        return `${words.subject} has the same ${words.columns} as ${other}, but the key ${quote(name)} must be unique.`;
      };
      return { constraint: name, table, store, slot, columns, message };
    },
  };
  return constraint;
}
