/** Browsers cap an element's height, Firefox near 17 million pixels, and lose precision before that. */
const MOST_SCROLL_PX = 6_000_000;
/** Near either end the scale is one to one, so that a scroll in small steps and the rows end together. */
const EDGE_PX = 100_000;
/** A wheel or a finger moves less than this between two events, and a dragged scrollbar more. */
const LONGEST_STEP_PX = 2500;

/** Maps between an element's `scrollTop` and `top`, the pixels of rows that lie above the viewport. */
export class ScrollScale {
  readonly maxTop: number;
  readonly maxScroll: number;

  constructor(maxTop: number) {
    this.maxTop = Math.max(0, maxTop);
    this.maxScroll = Math.min(this.maxTop, MOST_SCROLL_PX);
  }

  get isScaled(): boolean {
    return this.maxTop > this.maxScroll;
  }

  clamp(top: number): number {
    return Math.min(Math.max(top, 0), this.maxTop);
  }

  scrollAt(top: number): number {
    return rescale(top, this.maxTop, this.maxScroll);
  }

  /** Small steps move the rows pixel for pixel, and the element must be put back in step afterwards. */
  topAfter(top: number, scrollBefore: number, scroll: number): number {
    if (scroll <= 0) return 0;
    if (scroll >= this.maxScroll - 1) return this.maxTop;
    const step = scroll - scrollBefore;
    const isStep = this.isScaled && Math.abs(step) <= LONGEST_STEP_PX;
    return this.clamp(isStep ? top + step : rescale(scroll, this.maxScroll, this.maxTop));
  }
}

function rescale(position: number, from: number, to: number): number {
  if (from === to || position <= EDGE_PX) return position;
  if (position >= from - EDGE_PX) return to - (from - position);
  return EDGE_PX + ((position - EDGE_PX) * (to - 2 * EDGE_PX)) / (from - 2 * EDGE_PX);
}
