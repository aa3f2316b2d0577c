const WHOLE = new Intl.NumberFormat('en');
const FIGURE = new Intl.NumberFormat('en', { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const SMALL = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });
const HUGE = new Intl.NumberFormat('en', { notation: 'scientific', maximumSignificantDigits: 4 });

export function formatCount(count: number): string {
  return WHOLE.format(count);
}

export function countOf(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** A total, rounded for reading. Cells are never rounded. */
export function formatFigure(figure: number | null): string {
  if (figure === null) return '–';
  const size = Math.abs(figure);
  if (size >= 1e15 || (size > 0 && size < 1e-6)) return HUGE.format(figure);
  if (Number.isInteger(figure)) return WHOLE.format(figure);
  return (size < 1 ? SMALL : FIGURE).format(figure);
}
