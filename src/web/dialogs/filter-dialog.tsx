import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Select, byLabel } from '../parts/select.js';
import { TESTS, type Test, makeFilter, takesOperand } from '../values/filters.js';
import { Dialog, type DialogProps } from './dialog.js';
import { Field } from './field.js';

export function FilterDialog({ screen, onClose, column: first }: DialogProps & { readonly column?: string }): VNode {
  const [name, setName] = useState(first ?? screen.columns[0]?.name ?? '');
  const [test, setTest] = useState<Test>('eq');
  const [text, setText] = useState('');
  const column = screen.columns.find((candidate) => candidate.name === name) ?? { name, type: 'EMPTY' };
  const run = (): void => screen.addFilter(makeFilter(column, test, text));
  return (
    <Dialog title="Add a filter" action={{ label: 'Add filter', run }} onClose={onClose}>
      <Select label="Column" value={name} choices={byLabel(screen.columns)} onChange={setName} />
      <Select label="Test" value={test} choices={Object.entries(TESTS) as [Test, string][]} onChange={setTest} />
      {takesOperand(test) && <Field label="Value" value={text} onInput={setText} />}
      <p>Only you see this filter, until you save it as a view.</p>
    </Dialog>
  );
}
