import type { VNode } from 'preact';

/** Strokes on a square of 16 units. */
const PATHS = {
  ascending: 'M8 13V3M4 7l4-4 4 4',
  descending: 'M8 3v10M4 9l4 4 4-4',
  check: 'M3 8.5l3.5 3.5L13 4.5',
  close: 'M4 4l8 8M12 4l-8 8',
  code: 'M5.5 4L2 8l3.5 4M10.5 4L14 8l-3.5 4',
  download: 'M8 2v8M5 7l3 3 3-3M2.5 11v2.5h11V11',
  upload: 'M8 10V2M5 5l3-3 3 3M2.5 11v2.5h11V11',
  filter: 'M2 4h12M4.5 8h7M7 12h2',
  jump: 'M3 3v4a2 2 0 002 2h8M10 6l3 3-3 3',
  lock: 'M3.5 7h9v7h-9zM5.5 7V4.5a2.5 2.5 0 015 0V7',
  plus: 'M8 3v10M3 8h10',
  save: 'M4 2h8v12l-4-3-4 3z',
  search: 'M7 2.5a4.5 4.5 0 100 9 4.5 4.5 0 000-9zM10.5 10.5L14 14',
  table: 'M2 3h12v10H2zM2 6.5h12M6 6.5V13',
  trash: 'M3 4.5h10M6.5 2.5h3M4.5 4.5l.5 9h6l.5-9',
  warning: 'M8 2l6.5 11.5h-13zM8 6.5v3M8 11.5v.1',
} as const;

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { readonly name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
