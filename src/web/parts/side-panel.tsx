import type { ComponentChildren, VNode } from 'preact';
import { Icon } from './icon.js';

interface Props {
  readonly label: string;
  readonly title: ComponentChildren;
  readonly onClose: () => void;
  readonly children: ComponentChildren;
}

export function SidePanel({ label, title, onClose, children }: Props): VNode {
  return (
    <aside class="panel" aria-label={label}>
      <header>
        {title}
        <button class="plain" aria-label={`Close the ${label.toLowerCase()}`} onClick={onClose}>
          <Icon name="close" />
        </button>
      </header>
      {children}
    </aside>
  );
}
