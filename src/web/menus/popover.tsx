import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Icon, type IconName } from '../parts/icon.js';

export interface PopoverProps {
  readonly anchor: Element;
  readonly onClose: () => void;
}

const MARGIN_PX = 8;

/** A panel under the element that opened it. As a modal dialog, it gets the focus and Escape from the browser. */
export function Popover(props: PopoverProps & { readonly label: string; readonly children: ComponentChildren }): VNode {
  const { anchor, label, onClose, children } = props;
  const dialog = useRef<HTMLDialogElement>(null);
  const [place] = useState(() => anchor.getBoundingClientRect());
  useLayoutEffect(() => {
    const element = dialog.current!;
    element.showModal();
    return () => element.close();
  }, []);
  return (
    <dialog
      ref={dialog}
      class="popover"
      aria-label={label}
      style={{ '--top': `${place.bottom + MARGIN_PX / 2}px`, '--left': `${place.left}px` }}
      onClose={({ currentTarget }) => currentTarget.isConnected && onClose()}
      // The contents fill the dialog, so only its backdrop can be the target.
      onClick={({ target, currentTarget }) => target === currentTarget && onClose()}
    >
      <div>{children}</div>
    </dialog>
  );
}

export function MenuItem(props: { icon: IconName; label: string; isDangerous?: boolean; onClick: () => void }): VNode {
  return (
    <button class={props.isDangerous ? 'item problem' : 'item'} onClick={props.onClick}>
      <Icon name={props.icon} /> {props.label}
    </button>
  );
}
