import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Screen } from '../state/screen.js';
import { Icon } from './icon.js';

/** Each search costs the server an index, so it waits for a pause in the typing. */
const PAUSE_MS = 200;

export function SearchBox({ screen }: { readonly screen: Screen }): VNode {
  const { search = '' } = screen.state;
  const input = useRef<HTMLInputElement>(null);
  const [draft, setDraft] = useState<string>();

  useLayoutEffect(() => {
    if (draft === undefined) return undefined;
    const timer = setTimeout(() => {
      screen.update({ search: draft || undefined }, search === '' ? 'push' : 'replace');
      setDraft(undefined);
    }, PAUSE_MS);
    return () => clearTimeout(timer);
  }, [draft]);

  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      if (event.key !== '/' || (event.target as Element).closest('input, textarea, select, dialog')) return;
      event.preventDefault();
      input.current!.focus();
    };
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);

  return (
    <label class="box search">
      <Icon name="search" />
      <input
        ref={input}
        type="search"
        aria-label="Search"
        aria-keyshortcuts="/"
        placeholder="Search rows"
        value={draft ?? search}
        onInput={({ currentTarget }) => setDraft(currentTarget.value)}
      />
    </label>
  );
}
