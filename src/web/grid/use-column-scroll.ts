import {
  Virtualizer,
  type VirtualizerOptions,
  elementScroll,
  observeElementOffset,
  observeElementRect,
} from '@tanstack/virtual-core';
import type { RefObject } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { ColumnLayout, SizedColumn } from './use-column-layout.js';

export interface PlacedColumn extends SizedColumn {
  readonly index: number;
  readonly left: number;
}

export interface ColumnScroll {
  /** The columns in sight, and one more on either side. */
  readonly shown: readonly PlacedColumn[];
  readonly contentWidth: number;
  readonly reveal: (index: number) => void;
}

export function useColumnScroll(scroller: RefObject<HTMLElement | null>, layout: ColumnLayout): ColumnScroll {
  const [, setChanges] = useState(0);
  const options: VirtualizerOptions<HTMLElement, HTMLElement> = {
    horizontal: true,
    count: layout.columns.length,
    estimateSize: (index) => layout.columns[index]!.width,
    // The virtualizer reads the sizes again when it gets a new key function.
    getItemKey: useMemo(() => (index: number) => index, [layout]),
    paddingStart: layout.idWidth,
    scrollPaddingStart: layout.idWidth,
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
    shown: virtualizer.getVirtualItems().map(({ index, start }) => ({ ...layout.columns[index]!, index, left: start })),
    contentWidth: Math.max(virtualizer.getTotalSize(), layout.idWidth),
    reveal: (index) => index < layout.columns.length && virtualizer.scrollToIndex(index),
  };
}
