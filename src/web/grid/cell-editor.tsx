import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Json } from '../../client/index.js';
import { messageOf } from '../api/request-error.js';
import type { CellEdit } from '../api/writes.js';
import { editableText, parseCell } from '../values/cell-text.js';
import type { PlacedColumn } from './use-column-scroll.js';

/** A cell as it was when its editor opened. */
export interface OpenCell {
  readonly rowId: string;
  readonly column: PlacedColumn;
  readonly before: Json | undefined;
}

interface Props {
  readonly cell: OpenCell;
  readonly y: number;
  /** Near the bottom, the editor grows upward. */
  readonly opensUp: boolean;
  readonly isReadOnly: boolean;
  /** Gets no edit if nothing is to be saved. */
  readonly onDone: (edit: CellEdit | undefined) => void;
}

const MOST_LINES = 6;
const CHARACTERS_PER_LINE = 30;

/** It lies over the grid and not in its row, so that the typed text outlives a row that moves away or is deleted. */
export function CellEditor({ cell: { rowId, column, before }, y, opensUp, isReadOnly, onDone }: Props): VNode {
  const input = useRef<HTMLTextAreaElement>(null);
  const isDone = useRef(false);
  // A text area turns every line end into a line feed, which must not count as an edit.
  const original = editableText(before, column.type).replace(/\r\n?/g, '\n');
  const [text, setText] = useState(original);
  const [problem, setProblem] = useState<string>();
  useLayoutEffect(() => {
    input.current!.focus({ preventScroll: true });
    input.current!.select();
  }, []);

  function finish(saves: boolean): void {
    if (isDone.current) return;
    const typed = input.current!.value;
    try {
      const isEdit = saves && typed !== original;
      const edit = isEdit ? { rowId, column: column.name, before, after: parseCell(typed, column.type) } : undefined;
      isDone.current = true;
      onDone(edit);
    } catch (error) {
      setProblem(messageOf(error));
    }
  }

  function onKeyDown(event: KeyboardEvent): void {
    const saves = event.key === 'Tab' || (event.key === 'Enter' && !event.shiftKey);
    if (event.isComposing || (!saves && event.key !== 'Escape')) return;
    event.preventDefault();
    finish(saves);
  }

  const lines = text.split('\n').reduce((sum, line) => sum + Math.ceil((line.length || 1) / CHARACTERS_PER_LINE), 0);
  return (
    <div
      class={opensUp ? 'editor up' : 'editor'}
      style={{ top: `${y}px`, '--left': `${column.left}px`, '--width': `${column.width}px` }}
    >
      <textarea
        ref={input}
        aria-label={`${column.name} of row ${rowId}`}
        aria-invalid={problem !== undefined}
        rows={Math.min(lines, MOST_LINES)}
        readOnly={isReadOnly}
        spellcheck={false}
        value={text}
        onInput={(event) => {
          setText(event.currentTarget.value);
          setProblem(undefined);
        }}
        onKeyDown={onKeyDown}
        // Going to another window, as to copy something, is not the end of an edit.
        onBlur={() => document.hasFocus() && finish(true)}
      />
      {problem === undefined ? (
        <p>{isReadOnly ? 'Read-only. Esc closes.' : `Row ${rowId} · Enter saves, Esc cancels`}</p>
      ) : (
        <p role="alert">{problem}</p>
      )}
    </div>
  );
}
