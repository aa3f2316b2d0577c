import type { ComponentChildren, VNode } from 'preact';
import { Icon, type IconName } from './icon.js';

interface Props {
  readonly icon: IconName;
  readonly title: string;
  readonly text: string;
  readonly isError?: boolean;
  /** What the user can do about it. */
  readonly children?: ComponentChildren;
}

/** Stands where rows would be. */
export function Message({ icon, title, text, isError, children }: Props): VNode {
  return (
    <div class="message" role={isError ? 'alert' : undefined}>
      <Icon name={icon} />
      <h2>{title}</h2>
      <p>{text}</p>
      <div class="actions">{children}</div>
    </div>
  );
}
