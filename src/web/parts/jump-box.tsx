import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { findRow, findValue } from '../api/reads.js';
import { messageOf } from '../api/request-error.js';
import type { Screen } from '../state/screen.js';
import { Icon } from './icon.js';

/** Goes to a value of the first sort key, or in an unsorted view to a row's id. */
export function JumpBox({ screen, onFound }: { readonly screen: Screen; onFound: (row: number) => void }): VNode {
  const { server, query, notify } = screen;
  const [text, setText] = useState('');
  const column = screen.order[0]?.column;

  async function jump(): Promise<void> {
    const row = await (column === undefined ? findRow : findValue)(server, query, text);
    if (row !== null) onFound(row);
    else if (column === undefined) notify(`No row of this view has the id "${text}". Sort to jump to a value.`);
    else notify(`No row of this view has a ${column} at or after "${text}".`);
  }

  return (
    <form
      class="box jump"
      onSubmit={(event) => {
        event.preventDefault();
        if (text !== '') jump().catch((error: unknown) => notify(messageOf(error)));
      }}
    >
      <Icon name="jump" />
      <input
        aria-label="Jump to"
        placeholder={`Jump to ${column ?? 'row id'}`}
        enterKeyHint="go"
        value={text}
        onInput={({ currentTarget }) => setText(currentTarget.value)}
      />
    </form>
  );
}
