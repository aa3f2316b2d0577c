import type { VNode } from 'preact';

/** Strokes on a square of 16 units. */
const PATHS = {
  ascending: 'M8 13V3M4 7l4-4 4 4',
  descending: 'M8 3v10M4 9l4 4 4-4',
  left: 'M13 8H3M7 4L3 8l4 4',
  right: 'M3 8h10M9 4l4 4-4 4',
  open: 'M4 6l4 4 4-4',
  closed: 'M6 4l4 4-4 4',
  chart: 'M3.5 13.5V8M8 13.5v-11M12.5 13.5V6',
  edit: 'M2.5 13.5l.7-3L11 2.7 13.3 5l-7.8 7.8z',
  expand: 'M9.5 2.5h4v4M13.5 2.5L9 7M6.5 13.5h-4v-4M2.5 13.5L7 9',
  group: 'M2 3.5h12M6 8h8M6 12.5h8M3 6.5v6',
  hide: 'M1.5 8S4 3.5 8 3.5 14.5 8 14.5 8 12 12.5 8 12.5 1.5 8 1.5 8zM3 13L13 3',
  link: 'M6.5 4.5H5a3.5 3.5 0 000 7h1.5M9.5 4.5H11a3.5 3.5 0 010 7H9.5M5.5 8h5',
  more: 'M3 7.5v1M8 7.5v1M13 7.5v1',
  pin: 'M5 2.5h6M6 2.5V7l-2 3h8l-2-3V2.5M8 10v4',
  print: 'M4.5 6V2.5h7V6M4.5 11.5H2V6h12v5.5h-2.5M4.5 9.5h7v4h-7z',
  undo: 'M5.5 3l-3 3 3 3M2.5 6H10a3.5 3.5 0 010 7H7',
  redo: 'M10.5 3l3 3-3 3M13.5 6H6a3.5 3.5 0 000 7h3',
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
