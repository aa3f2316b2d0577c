import { useMemo, useState } from 'preact/hooks';
import type { Screen } from '../state/screen.js';
import { ROW_ID, type TableColumn } from '../values/columns.js';
import { type Display, displayOf, isTimeFormat } from '../values/display.js';
import { Samples } from './samples.js';
import type { LineSource } from './use-lines.js';

export interface PlacedColumn extends TableColumn {
  readonly index: number;
  readonly left: number;
  readonly width: number;
  readonly isPinned: boolean;
  readonly isTime: boolean;
  readonly display: Display;
  readonly displayFigure: Display;
}

export interface ColumnLayout {
  readonly columns: readonly PlacedColumn[];
  readonly pinnedCount: number;
  readonly pinnedWidth: number;
  readonly width: number;
}

/** A column whose edge is being dragged. */
export interface Resizing {
  readonly name: string;
  readonly width: number;
}

const PADDING_PX = 26;
/** For a header's menu button, and for the button beside a row's id. */
const ICON_PX = 28;
/** For a group's arrow and count. */
const GROUP_MARKS_PX = 76;
export const INDENT_PX = 16;
const FITTED_PX = { least: 76, most: 320 };
const RESIZED_PX = { least: 48, most: 1200 };
const MOST_STRETCH_PX = 120;
/** Pinned columns past this share of the width scroll with the rest, which could otherwise never be seen. */
const PINNED_SHARE = 0.7;
const MEASURED_CHARACTERS = 60;

export function clampWidth(width: number, { least, most }: typeof RESIZED_PX = RESIZED_PX): number {
  return Math.min(Math.max(Math.ceil(width), least), most);
}

/** Fits each column to what has been seen in it, unless the user has given it a width. */
export function useColumnLayout(
  { state, group }: Screen,
  source: LineSource,
  viewportWidth: number,
  resizing: Resizing | undefined,
): ColumnLayout {
  const [samples] = useState(() => new Samples());
  useMemo(() => samples.forgetFigures(), [state.total, state.pivotColumn]);
  useMemo(() => samples.addLines(source.result?.lines ?? []), [source.result]);
  useMemo(() => samples.addFigures(source.totals.result), [source.totals.result]);

  const fitted = useMemo(
    () => source.columns.map((column, index) => fit(column, samples, index === 0 ? group.length : 0)),
    [source.columns, samples.revision],
  );
  return useMemo(() => {
    const widths = new Map(Object.entries(state.widths ?? {}));
    if (resizing) widths.set(resizing.name, resizing.width);
    const spare = fitted.reduce((left, { width }) => left - width, viewportWidth);
    const stretch = Math.min(Math.max(0, Math.floor(spare / Math.max(1, fitted.length - 1))), MOST_STRETCH_PX);
    const layout = { columns: [] as PlacedColumn[], pinnedCount: 0, pinnedWidth: 0, width: 0 };
    for (const [index, column] of fitted.entries()) {
      const own = index > 0 ? column.width + stretch : Math.min(column.width, Math.max(viewportWidth * 0.45, 100));
      const width = clampWidth(widths.get(column.name) ?? own);
      const fitsPinned = index === layout.pinnedCount && layout.width + width <= viewportWidth * PINNED_SHARE;
      const isPinned = index === 0 || (fitsPinned && state.pin?.includes(column.name) === true);
      layout.columns.push({ ...column, index, left: layout.width, width, isPinned });
      layout.width += width;
      if (isPinned) [layout.pinnedCount, layout.pinnedWidth] = [index + 1, layout.width];
    }
    return layout;
  }, [fitted, viewportWidth, resizing, JSON.stringify([state.widths, state.pin])]);
}

function fit(column: TableColumn, samples: Samples, levels: number): Omit<PlacedColumn, 'index' | 'left' | 'isPinned'> {
  const { longest, largest, largestFigure, decimals, hasFractionalFigure } = samples.of(column.name);
  const display = displayOf(column, decimals);
  // Totals look like the cells above them, but an average of whole numbers needs decimals.
  const displayFigure = decimals === 0 && hasFractionalFigure ? displayOf(column, 2) : display;
  const isTime = samples.isTime(column.name) || isTimeFormat(column.format);
  const content = Math.max(
    widthOf(column.label, 600) + ICON_PX,
    ...[display(longest), display(largest)].map(
      (text) => widthOf(text, 400) * 1.05 + (column.name === ROW_ID.name ? ICON_PX : 0),
    ),
    isTime ? 0 : widthOf(displayFigure(largestFigure), 600),
    levels > 0 ? widthOf(samples.longestGroup, 600) + GROUP_MARKS_PX + (levels - 1) * INDENT_PX : 0,
  );
  return { ...column, isTime, display, displayFigure, width: clampWidth(content + PADDING_PX, FITTED_PX) };
}

let ruler: { context: CanvasRenderingContext2D; font: string } | undefined;

function widthOf(text: string, weight: number): number {
  if (!ruler) {
    const { fontSize, fontFamily } = getComputedStyle(document.body);
    ruler = { context: document.createElement('canvas').getContext('2d')!, font: `${fontSize} ${fontFamily}` };
  }
  ruler.context.font = `${weight} ${ruler.font}`;
  // Digits are all as wide as a zero in the grid, which a canvas cannot be told.
  return ruler.context.measureText(text.slice(0, MEASURED_CHARACTERS).replace(/\d/g, '0')).width;
}
