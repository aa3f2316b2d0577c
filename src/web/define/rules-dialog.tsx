import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { TableDefinition } from '../api/reads.js';
import { redefine } from '../api/writes.js';
import { Dialog, type DialogProps } from '../dialogs/dialog.js';
import { Field } from '../dialogs/field.js';
import { Icon } from '../parts/icon.js';
import { CheckFields, KeyFields, LinkFields } from './rule-fields.js';

export function RulesDialog({ screen, onClose }: DialogProps): VNode {
  const { server, query, tables } = screen;
  const [opened] = useState(() => rulesOf(screen.definition));
  const [rules, setRules] = useState(opened);
  const parent = tables.find(({ name }) => name !== query.table)?.name ?? query.table;

  async function run(): Promise<void> {
    await redefine(server, query.table, (present) => {
      if (JSON.stringify(rulesOf(present)) === JSON.stringify(opened)) return rules;
      throw new Error('Someone has just changed these rules. Close this, and open it again to see them.');
    }).finally(screen.refreshCatalog);
  }

  return (
    <Dialog title={`Rules of “${query.table}”`} size="medium" action={{ label: 'Save rules', run }} onClose={onClose}>
      <RuleList
        noun="key"
        meaning="No two rows may be equal in a key's columns."
        rules={rules.keys}
        blank={{ name: '', columns: [] }}
        onChange={(keys) => setRules({ ...rules, keys })}
        render={(rule, change) => <KeyFields screen={screen} rule={rule} change={change} />}
      />
      <RuleList
        noun="link"
        meaning="A link joins each row to a parent, which formulas can read as link.column."
        rules={rules.links}
        blank={{ name: '', columns: [], parent }}
        onChange={(links) => setRules({ ...rules, links })}
        render={(rule, change) => <LinkFields screen={screen} rule={rule} change={change} ownKeys={rules.keys} />}
      />
      <RuleList
        noun="check"
        meaning="A write is refused if it makes a check's condition false."
        rules={rules.checks}
        blank={{ name: '', expression: '' }}
        onChange={(checks) => setRules({ ...rules, checks })}
        render={(rule, change) => <CheckFields screen={screen} rule={rule} change={change} />}
      />
    </Dialog>
  );
}

function rulesOf({
  keys = [],
  links = [],
  checks = [],
}: TableDefinition): Required<Pick<TableDefinition, 'keys' | 'links' | 'checks'>> {
  return { keys, links, checks };
}

interface ListProps<Rule> {
  readonly noun: string;
  readonly meaning: string;
  readonly rules: readonly Rule[];
  readonly blank: NoInfer<Rule>;
  readonly onChange: (rules: Rule[]) => void;
  readonly render: (rule: Rule, change: (part: Partial<Rule>) => void) => VNode;
}

function RuleList<Rule extends { name: string }>({
  noun,
  meaning,
  rules,
  blank,
  onChange,
  render,
}: ListProps<Rule>): VNode {
  return (
    <section class="rules">
      <h3>
        {noun}s
        <button type="button" class="plain accent" onClick={() => onChange([...rules, blank])}>
          <Icon name="plus" /> Add a {noun}
        </button>
      </h3>
      <p>{meaning}</p>
      {rules.map((rule, at) => (
        <fieldset aria-label={`${noun} ${at + 1}`}>
          <Field
            label="Name"
            value={rule.name}
            isRequired
            onInput={(name) => onChange(rules.with(at, { ...rule, name }))}
          />
          {render(rule, (part) => onChange(rules.with(at, { ...rule, ...part })))}
          <button
            type="button"
            class="plain"
            aria-label={`Remove ${noun} ${at + 1}`}
            onClick={() => onChange(rules.toSpliced(at, 1))}
          >
            <Icon name="trash" />
          </button>
        </fieldset>
      ))}
    </section>
  );
}
