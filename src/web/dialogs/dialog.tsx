import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../api/request-error.js';
import type { Screen } from '../state/screen.js';

export interface DialogProps {
  readonly screen: Screen;
  readonly onClose: () => void;
}

export interface Action {
  readonly label: string;
  readonly isDangerous?: boolean;
  /** The dialog shows what this throws, and otherwise closes, unless the answer is `stay`. */
  readonly run: () => void | 'stay' | Promise<void | 'stay'>;
}

interface Props {
  readonly title: string;
  readonly action?: Action;
  /** A second, less usual way out, such as removing what the dialog edits. */
  readonly otherAction?: Action;
  readonly closeLabel?: string;
  readonly size?: 'medium' | 'wide';
  readonly onClose: () => void;
  readonly children: ComponentChildren;
}

/** A modal form. The browser keeps the focus inside it, and gives it back afterwards. */
export function Dialog({ title, action, otherAction, closeLabel = 'Cancel', size, onClose, children }: Props): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const [isBusy, setIsBusy] = useState(false);
  const [problem, setProblem] = useState<string>();
  useLayoutEffect(() => {
    const element = dialog.current!;
    element.showModal();
    return () => element.close();
  }, []);

  async function submit(chosen: Action | undefined): Promise<void> {
    if (!chosen || isBusy) return;
    setIsBusy(true);
    setProblem(undefined);
    try {
      if ((await chosen.run()) !== 'stay') onClose();
    } catch (error) {
      setProblem(messageOf(error));
    }
    setIsBusy(false);
  }

  /** A write under way cannot be taken back, so neither Escape nor a dropped file may hide its outcome. */
  function holdWhileBusy(event: Event): void {
    if (!isBusy) return;
    event.preventDefault();
    event.stopPropagation();
  }

  return (
    <dialog
      ref={dialog}
      class={size}
      aria-labelledby={titleId}
      onCancel={holdWhileBusy}
      onDragOver={holdWhileBusy}
      onDrop={holdWhileBusy}
      onClose={({ currentTarget }) => currentTarget.isConnected && onClose()}
    >
      <form
        onSubmit={(event) => {
          event.preventDefault();
          void submit(action);
        }}
      >
        <h2 id={titleId}>{title}</h2>
        <div class="fields">{children}</div>
        {problem !== undefined && (
          <p class="problem" role="alert">
            {problem}
          </p>
        )}
        <div class="actions">
          {otherAction && (
            <button type="button" class="other problem" disabled={isBusy} onClick={() => void submit(otherAction)}>
              {otherAction.label}
            </button>
          )}
          <button type="button" disabled={isBusy} onClick={onClose}>
            {closeLabel}
          </button>
          {action && (
            <button class={action.isDangerous ? 'danger' : 'primary'} aria-disabled={isBusy}>
              {action.label}
            </button>
          )}
        </div>
      </form>
    </dialog>
  );
}
