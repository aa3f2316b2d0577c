import type { RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { ScrollScale } from './scroll-scale.js';

/** These two are also in grid.css. */
export const ROW_PX = 32;
const HEADER_AND_TOTALS_PX = 2 * 36;
const AT_REST_MS = 200;

export interface RowScroll {
  /** The pixels of rows above the viewport. */
  readonly top: number;
  readonly viewport: { readonly width: number; readonly height: number };
  /** The part of the viewport's height that shows rows. */
  readonly bodyHeight: number;
  /** The height to give the scrolled content. */
  readonly contentHeight: number;
  readonly scrollTo: (top: number) => void;
}

/** Scrolls any number of rows. Virtual-list libraries stop at the browser's cap on heights, short of a million. */
export function useRowScroll(scroller: RefObject<HTMLElement | null>, rowCount: number): RowScroll {
  const [viewport, setViewport] = useState({ width: 0, height: 0 });
  const [, setTop] = useState(0);
  const bodyHeight = Math.max(0, viewport.height - HEADER_AND_TOTALS_PX);
  const scale = new ScrollScale(rowCount * ROW_PX - bodyHeight);
  const { current: now } = useRef({ scale, top: 0, scrollTop: 0, isMoving: false });
  now.scale = scale;
  now.top = scale.clamp(now.top);

  function scrollTo(top: number): void {
    const element = scroller.current!;
    setTop((now.top = now.scale.clamp(top)));
    element.scrollTop = now.scale.scrollAt(now.top);
    now.scrollTop = element.scrollTop;
  }

  /** Not while it moves, since setting `scrollTop` stops a glide. */
  function putInStep(): void {
    if (!now.isMoving && scroller.current!.scrollTop === now.scrollTop) scrollTo(now.top);
  }

  useLayoutEffect(() => {
    const element = scroller.current!;
    let restTimer: ReturnType<typeof setTimeout> | undefined;
    const onScroll = (): void => {
      if (element.scrollTop === now.scrollTop) return;
      setTop((now.top = now.scale.topAfter(now.top, now.scrollTop, element.scrollTop)));
      now.scrollTop = element.scrollTop;
      now.isMoving = true;
      clearTimeout(restTimer);
      restTimer = setTimeout(() => {
        now.isMoving = false;
        if (now.scale.isScaled) putInStep();
      }, AT_REST_MS);
    };
    const observer = new ResizeObserver(([entry]) => setViewport(entry!.contentRect));
    observer.observe(element);
    element.addEventListener('scroll', onScroll);
    return () => {
      observer.disconnect();
      element.removeEventListener('scroll', onScroll);
      clearTimeout(restTimer);
    };
  }, []);
  useLayoutEffect(putInStep, [scale.maxTop]);

  return { top: now.top, viewport, bodyHeight, contentHeight: viewport.height + scale.maxScroll, scrollTo };
}
