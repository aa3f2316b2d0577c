import type { VNode } from 'preact';
import type { CheckDefinition, KeyDefinition, LinkDefinition } from '../api/reads.js';
import { Field, Tick } from '../dialogs/field.js';
import { Select, byLabel, byName } from '../parts/select.js';
import type { Screen } from '../state/screen.js';

export interface RuleProps<Rule> {
  readonly screen: Screen;
  readonly rule: Rule;
  readonly change: (part: Partial<Rule>) => void;
}

const actions = (cascade: string): (readonly [LinkDefinition['onDelete'], string])[] => [
  ['NONE', 'Leave these rows'],
  ['CLEAR', 'Clear their link'],
  ['RESTRICT', 'Refuse'],
  ['CASCADE', cascade],
];

export function KeyFields({ screen, rule, change }: RuleProps<KeyDefinition>): VNode {
  return (
    <>
      <ColumnSelects screen={screen} rule={rule} change={change} canAdd />
      <Tick label="Ignore case" isOn={rule.ignoreCase} onChange={(isOn) => change({ ignoreCase: isOn || undefined })} />
    </>
  );
}

/** `ownKeys` are the table's keys as they are being edited, for a link to the table itself. */
export function LinkFields({
  screen,
  rule,
  change,
  ownKeys,
}: RuleProps<LinkDefinition> & { ownKeys: readonly KeyDefinition[] }): VNode {
  const { tables, query } = screen;
  const keys =
    rule.parent === query.table ? ownKeys : (tables.find(({ name }) => name === rule.parent)?.definition.keys ?? []);
  const width = keys.find(({ name }) => name === rule.parentKey)?.columns.length ?? 1;
  return (
    <>
      <Select
        label="Parent table"
        value={rule.parent}
        choices={byName(tables)}
        onChange={(parent) => change({ parent, parentKey: undefined })}
      />
      <Select<string | undefined>
        label="Parent's key"
        value={rule.parentKey}
        choices={[[undefined, 'Row id'], ...byName(keys)]}
        onChange={(parentKey) => change({ parentKey })}
      />
      <ColumnSelects screen={screen} rule={rule} change={change} canAdd={rule.columns.length < width} />
      <Field
        label="Children's name"
        value={rule.children ?? ''}
        placeholder={query.table}
        onInput={(name) => change({ children: name || undefined })}
      />
      <Select
        label="On delete"
        value={rule.onDelete ?? 'NONE'}
        choices={actions('Delete these rows')}
        onChange={(onDelete) => change({ onDelete })}
      />
      <Select
        label="On a new key"
        value={rule.onUpdate ?? 'NONE'}
        choices={actions('Follow the key')}
        onChange={(onUpdate) => change({ onUpdate })}
      />
      <Tick label="Must exist" isOn={rule.mustExist} onChange={(isOn) => change({ mustExist: isOn || undefined })} />
    </>
  );
}

export function CheckFields({ rule, change }: RuleProps<CheckDefinition>): VNode {
  return (
    <>
      <Field
        label="Condition"
        isCode
        isRequired
        value={rule.expression}
        placeholder="price > 0"
        onInput={(expression) => change({ expression })}
      />
      <Field
        label="Message"
        value={rule.message ?? ''}
        placeholder="Shown when it is broken"
        onInput={(text) => change({ message: text || undefined })}
      />
    </>
  );
}

function ColumnSelects({
  screen,
  rule: { columns },
  change,
  canAdd,
}: RuleProps<{ columns: string[] }> & { canAdd: boolean }): VNode {
  return (
    <>
      {(canAdd ? [...columns, undefined] : columns).map((name, at) => (
        <Select<string | undefined>
          label={at === 0 ? 'Column' : 'And column'}
          value={name}
          choices={[[undefined, 'None'], ...byLabel(screen.columns)]}
          onChange={(picked) =>
            change({ columns: columns.toSpliced(at, 1, ...(picked === undefined ? [] : [picked])) })
          }
        />
      ))}
    </>
  );
}
