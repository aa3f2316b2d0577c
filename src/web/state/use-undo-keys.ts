import { useEffect } from 'preact/hooks';
import { messageOf } from '../api/request-error.js';
import type { Direction } from './history.js';
import type { Screen } from './screen.js';

export function stepThroughHistory({ history, notify }: Screen, direction: Direction): void {
  history.go(direction).then(notify, (error: unknown) => notify(messageOf(error)));
}

/** The browser has one undo list for all of a page's fields, and would take back what was last typed in any of them. */
export function useUndoKeys(screen: Screen): void {
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      const key = event.key?.toLowerCase();
      if (!(event.ctrlKey || event.metaKey) || (key !== 'z' && key !== 'y')) return;
      if ((event.target as Element).closest('input, textarea, dialog')) return;
      event.preventDefault();
      stepThroughHistory(screen, key === 'y' || event.shiftKey ? 'redo' : 'undo');
    };
    const onBeforeInput = (event: InputEvent): void => {
      if (event.inputType.startsWith('history') && event.target !== document.activeElement) event.preventDefault();
    };
    addEventListener('keydown', onKeyDown);
    addEventListener('beforeinput', onBeforeInput);
    return () => {
      removeEventListener('keydown', onKeyDown);
      removeEventListener('beforeinput', onBeforeInput);
    };
  }, [screen.history]);
}
