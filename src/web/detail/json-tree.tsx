import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Json } from '../../client/index.js';
import { countOf } from '../values/format.js';

const OPEN_LEVELS = 2;
const ENTRIES_AT_A_TIME = 50;

/** A branch is drawn only while it is open, so a large value costs little. */
export function JsonTree({ name, value, level = 0 }: { name?: string; value: Json; level?: number }): VNode {
  const [isOpen, setIsOpen] = useState(level < OPEN_LEVELS);
  const [limit, setLimit] = useState(ENTRIES_AT_A_TIME);
  const entries: [string, Json][] = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  const key = name !== undefined && <code class="key">{name}: </code>;
  if (entries.length === 0)
    return (
      <>
        {key}
        <code class={typeof value}>{JSON.stringify(value)}</code>
      </>
    );
  return (
    <details class="json" open={isOpen} onToggle={({ currentTarget }) => setIsOpen(currentTarget.open)}>
      <summary>
        {key}
        {countOf(entries.length, Array.isArray(value) ? 'item' : 'field')}
      </summary>
      {isOpen && (
        <ul>
          {entries.slice(0, limit).map(([entry, item]) => (
            <li key={entry}>
              <JsonTree name={entry} value={item} level={level + 1} />
            </li>
          ))}
          {entries.length > limit && (
            <button class="plain accent" onClick={() => setLimit(limit + ENTRIES_AT_A_TIME)}>
              Show more
            </button>
          )}
        </ul>
      )}
    </details>
  );
}
