import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Json } from '../../client/index.js';
import { messageOf } from '../api/request-error.js';
import type { CellEdit } from '../api/row-writes.js';
import type { Screen } from '../state/screen.js';
import { type Parent, useParents } from '../state/use-parents.js';
import { cellOf, editableText, parseCell, readNumber, textOf } from '../values/cell-text.js';
import type { TableColumn } from '../values/columns.js';
import type { OpenCell } from './use-cell-edits.js';

export interface Outcome {
  readonly edits: readonly CellEdit[];
  readonly typed: string;
  /** Where the cursor goes next. */
  readonly step?: { readonly rows: number; readonly columns: number };
}

interface Props {
  readonly screen: Screen;
  readonly cell: OpenCell;
  readonly column: TableColumn;
  readonly onDone: (outcome: Outcome) => void;
}

const MOST_LINES = 6;
const CHARACTERS_PER_LINE = 30;

export function CellEditor({ screen, cell: { row, typed, problem: refusal }, column, onDone }: Props): VNode {
  const input = useRef<HTMLTextAreaElement>(null);
  const isDone = useRef(false);
  const isReadOnly = !screen.canWrite || column.isComputed;
  const link = isReadOnly ? undefined : column.link;
  // A text area turns every line end into a line feed, which must not count as an edit.
  const original = editableText(cellOf(row, column.name) ?? undefined, column.type).replace(/\r\n?/g, '\n');
  const [text, setText] = useState(typed ?? original);
  const [problem, setProblem] = useState(refusal);
  const parents = useParents(screen, link, text === original ? '' : text);
  const [chosen, setChosen] = useState(-1);
  useLayoutEffect(() => {
    input.current!.focus({ preventScroll: true });
    input.current!.setSelectionRange(typed === undefined || refusal ? 0 : text.length, text.length);
  }, []);

  function editOf(name: string, after: Json | undefined): CellEdit {
    return { rowId: row.rowId, column: name, before: cellOf(row, name), after };
  }

  /** A row id is text, but a column of numbers should stay one. Links match by text either way. */
  function editsFor({ values }: Parent): CellEdit[] {
    return link!.columns.map((name, at) => {
      const number = readNumber(textOf(values[at]));
      const holdsNumbers = screen.columns.some((other) => other.name === name && other.type === 'NUMBER');
      return editOf(name, holdsNumbers && String(number) === values[at] ? number : values[at]);
    });
  }

  function finish(saves: boolean, step?: Outcome['step'], parent: Parent | undefined = parents[chosen]): void {
    if (isDone.current) return;
    const { value } = input.current!;
    try {
      const typedEdits = (): CellEdit[] =>
        value === original ? [] : [editOf(column.name, parseCell(value, column.type))];
      const edits = saves ? (parent ? editsFor(parent) : typedEdits()) : [];
      isDone.current = true;
      onDone({ edits, typed: parent ? editableText(edits[0]?.after, column.type) : value, step });
    } catch (error) {
      setProblem(messageOf(error));
    }
  }

  function onKeyDown(event: KeyboardEvent): void {
    const { key, shiftKey, isComposing } = event;
    const rows = key === 'ArrowDown' ? 1 : key === 'ArrowUp' ? -1 : 0;
    if (isComposing) return;
    if (key === 'Escape') finish(false);
    else if (key === 'Tab') finish(true, { rows: 0, columns: shiftKey ? -1 : 1 });
    else if (key === 'Enter' && !shiftKey) finish(true, { rows: 1, columns: 0 });
    else if (rows !== 0 && link) setChosen(Math.min(Math.max(chosen + rows, -1), parents.length - 1));
    else if (rows !== 0 && typed !== undefined && !text.includes('\n')) finish(true, { rows, columns: 0 });
    else return;
    event.preventDefault();
  }

  const lines = text.split('\n').reduce((sum, line) => sum + Math.ceil((line.length || 1) / CHARACTERS_PER_LINE), 0);
  const hint = link ? `Type to search ${link.parent} · ↓ picks` : `Row ${row.rowId} · Enter saves, Esc cancels`;
  return (
    <>
      <textarea
        ref={input}
        aria-label={`${column.label} of row ${row.rowId}`}
        aria-invalid={problem !== undefined}
        aria-activedescendant={parents[chosen] && `parent-${chosen}`}
        rows={Math.min(lines, MOST_LINES)}
        readOnly={isReadOnly}
        spellcheck={false}
        value={text}
        onInput={(event) => {
          setText(event.currentTarget.value);
          setProblem(undefined);
          setChosen(-1);
        }}
        onKeyDown={onKeyDown}
        // Going to another window, as to copy something, is not the end of an edit. Nor is a refused text sent again.
        onBlur={() => document.hasFocus() && finish(problem === undefined || problem !== refusal)}
      />
      {problem === undefined ? (
        <p>{isReadOnly ? `${column.isComputed ? 'Computed' : 'Read-only'}. Esc closes.` : hint}</p>
      ) : (
        <p role="alert">{problem}</p>
      )}
      {parents.length > 0 && (
        <ul role="listbox" aria-label={link!.parent} onMouseDown={(event) => event.preventDefault()}>
          {parents.map((parent, at) => (
            <li
              id={`parent-${at}`}
              role="option"
              aria-selected={at === chosen}
              onClick={() => finish(true, undefined, parent)}
            >
              <strong>{parent.values.map(textOf).join(', ')}</strong> {parent.summary}
            </li>
          ))}
        </ul>
      )}
    </>
  );
}
