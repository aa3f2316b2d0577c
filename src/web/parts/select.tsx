import type { VNode } from 'preact';
import { TOTALS, type TotalKind } from '../api/live-queries.js';

type Choice<Value> = readonly [value: Value, text: string];

interface Props<Value> {
  readonly label: string;
  readonly value: Value;
  readonly choices: readonly Choice<Value>[];
  readonly onChange: (value: Value) => void;
}

/** Options go by position, since any string can be a name, the empty one too. */
export function Select<Value extends string | undefined>({ label, value, choices, onChange }: Props<Value>): VNode {
  // A link may name something that does not exist, or not yet.
  const all = choices.some(([choice]) => choice === value) ? choices : [...choices, [value, value ?? ''] as const];
  return (
    <label class="select">
      <span>{label}</span>
      <select
        aria-label={label}
        value={all.findIndex(([choice]) => choice === value)}
        onChange={({ currentTarget }) => onChange(all[currentTarget.selectedIndex]![0])}
      >
        {all.map(([, text], position) => (
          <option value={position}>{text === '' ? '""' : text}</option>
        ))}
      </select>
    </label>
  );
}

export function byName(items: readonly { readonly name: string }[]): Choice<string>[] {
  return items.map(({ name }) => [name, name]);
}

export function byLabel(columns: readonly { readonly name: string; readonly label: string }[]): [string, string][] {
  return columns.map(({ name, label }) => [name, label]);
}

export const TOTAL_CHOICES = Object.entries(TOTALS).map(([kind, { label }]) => [kind as TotalKind, label] as const);
