import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Icon } from './icon.js';

/** Takes files that are dropped anywhere on the page. Left alone, the browser would open them in its place. */
export function DropZone({ canWrite, onDrop }: { canWrite: boolean; onDrop: (files: File[]) => void }): VNode | null {
  const [isOver, setIsOver] = useState(false);
  const drop = useRef(onDrop);
  drop.current = onDrop;
  useEffect(() => {
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setIsOver(event.type === 'dragover');
      if (event.type === 'drop') drop.current([...event.dataTransfer.files]);
    };
    const types = ['dragover', 'dragleave', 'drop'] as const;
    for (const type of types) addEventListener(type, onDrag);
    return () => types.forEach((type) => removeEventListener(type, onDrag));
  }, []);
  if (!isOver) return null;
  return (
    <div class="drop-zone">
      <Icon name={canWrite ? 'upload' : 'lock'} />
      {canWrite ? 'Drop the file to import it' : 'You may only read'}
    </div>
  );
}
