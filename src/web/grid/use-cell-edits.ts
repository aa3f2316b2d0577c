import { useRef, useState } from 'preact/hooks';
import type { Row } from '../../client/index.js';
import { codeOf, messageOf } from '../api/request-error.js';
import { type CellEdit, stepOf } from '../api/row-writes.js';
import { type UnsavedEdit, explainFailure } from '../dialogs/unsaved-edit-dialog.js';
import type { Screen } from '../state/screen.js';

/** A cell whose editor is open, with its row as it was then. */
export interface OpenCell {
  readonly row: Row;
  readonly column: string;
  /** Where the row was. */
  readonly index: number;
  /** Takes the place of the cell's own text. */
  readonly typed?: string;
  readonly problem?: string;
}

export interface CellEdits {
  readonly openCell: OpenCell | undefined;
  readonly open: (cell: OpenCell | undefined) => void;
  /** The first edit is of the cell itself. Others are of the rest of its link's columns. */
  readonly save: (cell: OpenCell, edits: readonly CellEdit[]) => void;
}

const FIXABLE = ['CONSTRAINT_FAILED', 'BAD_USER_INPUT', 'FORBIDDEN'];

/** The editor closes without waiting for the server, and opens again with the message if a rule is broken. */
export function useCellEdits(screen: Screen, onUnsaved: (unsaved: UnsavedEdit) => void): CellEdits {
  const [openCell, setOpenCell] = useState<OpenCell>();
  const isOpen = useRef(false);
  function open(cell: OpenCell | undefined): void {
    isOpen.current = cell !== undefined;
    setOpenCell(cell);
  }
  return {
    openCell,
    open,
    save(cell, edits) {
      screen.history.run(stepOf('the edit', { edits })).catch(async (error: unknown) => {
        if (FIXABLE.includes(codeOf(error) ?? '') && !isOpen.current) open({ ...cell, problem: messageOf(error) });
        else onUnsaved(await explainFailure(screen, edits, error));
      });
    },
  };
}
