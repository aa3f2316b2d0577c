import {
  Virtualizer,
  type VirtualizerOptions,
  elementScroll,
  observeElementOffset,
  observeElementRect,
} from '@tanstack/virtual-core';
import type { RefObject } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { ColumnLayout, PlacedColumn } from './use-column-layout.js';

export interface ColumnScroll {
  readonly pinned: readonly PlacedColumn[];
  /** The other columns that are on screen, and one more on either side. */
  readonly scrolled: readonly PlacedColumn[];
  readonly reveal: (index: number) => void;
}

export function useColumnScroll(scroller: RefObject<HTMLElement | null>, layout: ColumnLayout): ColumnScroll {
  const [, setChanges] = useState(0);
  const { columns, pinnedCount, pinnedWidth } = layout;
  const options: VirtualizerOptions<HTMLElement, HTMLElement> = {
    horizontal: true,
    count: columns.length - pinnedCount,
    estimateSize: (index) => columns[pinnedCount + index]!.width,
    // The virtualizer reads the sizes again when it gets a new key function.
    getItemKey: useMemo(() => (index: number) => index, [layout]),
    paddingStart: pinnedWidth,
    scrollPaddingStart: pinnedWidth,
    overscan: 1,
    getScrollElement: () => scroller.current,
    scrollToFn: elementScroll,
    observeElementRect,
    observeElementOffset,
    onChange: () => setChanges((count) => count + 1),
  };
  const [virtualizer] = useState(() => new Virtualizer(options));
  virtualizer.setOptions(options);
  useLayoutEffect(() => virtualizer._didMount(), []);
  useLayoutEffect(() => virtualizer._willUpdate());

  return {
    pinned: columns.slice(0, pinnedCount),
    scrolled: virtualizer.getVirtualItems().flatMap(({ index }) => columns[pinnedCount + index] ?? []),
    reveal: (index) => columns[index]?.isPinned === false && virtualizer.scrollToIndex(index - pinnedCount),
  };
}
