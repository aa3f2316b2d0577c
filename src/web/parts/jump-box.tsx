import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { findRow, findValue } from '../api/reads.js';
import { codeOf, messageOf } from '../api/request-error.js';
import type { Screen } from '../state/screen.js';
import { readNumber } from '../values/cell-text.js';
import { labelOf } from '../values/columns.js';
import { Icon } from './icon.js';

/** Goes to a value of the first sort key, or in an unsorted view to a row's id. */
export function JumpBox({ screen, onFound }: { readonly screen: Screen; onFound: (row: number) => void }): VNode {
  const { server, query, notify } = screen;
  const [text, setText] = useState('');
  const [key] = screen.order;
  const label = key && labelOf(screen.columns, key.column);

  async function jump(): Promise<void> {
    const isNumeric = screen.columns.some(({ name, type }) => name === key?.column && type === 'NUMBER');
    const value = isNumeric && (key?.compare ?? 'AUTO') === 'AUTO' ? (readNumber(text) ?? text) : text;
    try {
      const row = await (key ? findValue(server, query, value) : findRow(server, query, text));
      if (row !== null) onFound(row);
      else if (key) notify(`No row of this view has a ${label} at or after "${text}".`);
      else notify(`No row of this view has the id "${text}". Sort to jump to a value.`);
    } catch (error) {
      const isMisfit = key && codeOf(error) === 'BAD_USER_INPUT' && (isNumeric || key.compare === 'NUMBER');
      notify(
        isMisfit
          ? `The rows are sorted by ${label}, so type a number. To find text, use the search box.`
          : messageOf(error),
      );
    }
  }

  return (
    <form
      class="box jump"
      onSubmit={(event) => {
        event.preventDefault();
        if (text !== '') void jump();
      }}
    >
      <Icon name="jump" />
      <input
        aria-label="Jump to"
        placeholder={`Jump to ${label ?? 'row id'}`}
        enterKeyHint="go"
        value={text}
        onInput={({ currentTarget }) => setText(currentTarget.value)}
      />
    </form>
  );
}
