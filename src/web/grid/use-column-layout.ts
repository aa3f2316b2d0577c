import { useMemo, useState } from 'preact/hooks';
import type { Row } from '../../client/index.js';
import type { Column } from '../api/reads.js';
import { textOf } from '../values/cell-text.js';

export interface SizedColumn extends Column {
  readonly width: number;
  /** The decimal places that the column's numbers are lined up to. */
  readonly decimals: number;
}

export interface ColumnLayout {
  readonly idWidth: number;
  readonly columns: readonly SizedColumn[];
}

const CELL_PADDING_PX = 28;
/** For a header's sort mark, and for the id's delete button. */
const ICON_PX = 24;
const WIDEST_PX = 340;
const NARROWEST_PX = 80;
/** A total is longer than the cells that it sums. */
const NARROWEST_NUMBER_PX = 128;
const MOST_DECIMALS = 6;
const MEASURED_CHARACTERS = 60;

/** Fits columns to the longest text seen in them. They never narrow, so that scrolling does not shake them. */
export function useColumnLayout(columns: readonly Column[], rows: readonly Row[], viewportWidth: number): ColumnLayout {
  const [samples] = useState(() => new Samples());
  useMemo(() => samples.add(rows), [rows]);
  return useMemo(() => {
    const widestId = Math.max(NARROWEST_PX, Math.min(WIDEST_PX, viewportWidth / 4));
    const idWidth = Math.floor(fit(widthOf(samples.id) + ICON_PX, NARROWEST_PX, widestId));
    const sized = columns.map((column) => {
      const { text, decimals } = samples.byColumn.get(column.name) ?? { text: '', decimals: 0 };
      const isNumber = column.type === 'NUMBER';
      const content = Math.max(widthOf(text), widthOf(column.name) + ICON_PX);
      const width = fit(content, isNumber ? NARROWEST_NUMBER_PX : NARROWEST_PX, WIDEST_PX);
      return { ...column, width, decimals: isNumber && decimals <= MOST_DECIMALS ? decimals : 0 };
    });
    const spare = sized.reduce((left, { width }) => left - width, viewportWidth - idWidth);
    const extra = Math.min(Math.max(0, Math.floor(spare / sized.length)), WIDEST_PX / 2);
    return { idWidth, columns: sized.map((column) => ({ ...column, width: column.width + extra })) };
  }, [columns, samples.revision, viewportWidth]);
}

/** The zeros that line a number up with the others of its column. */
export function paddingOf(text: string, decimals: number): string {
  const missing = decimals - decimalsOf(text);
  return missing > 0 ? `${text.includes('.') ? '' : '.'}${'0'.repeat(missing)}` : '';
}

class Samples {
  readonly byColumn = new Map<string, { text: string; decimals: number }>();
  id = '';
  revision = 0;

  add(rows: readonly Row[]): void {
    for (const { rowId, columns } of rows) {
      if (rowId.length > this.id.length) {
        this.id = rowId;
        this.revision++;
      }
      for (const [name, cell] of Object.entries(columns)) {
        const seen = this.byColumn.get(name) ?? { text: '', decimals: 0 };
        const text = textOf(cell).slice(0, MEASURED_CHARACTERS);
        const decimals = Math.max(seen.decimals, typeof cell === 'number' ? decimalsOf(text) : 0);
        if (text.length <= seen.text.length && decimals === seen.decimals) continue;
        this.byColumn.set(name, { text: text.length > seen.text.length ? text : seen.text, decimals });
        this.revision++;
      }
    }
  }
}

function decimalsOf(number: string): number {
  return number.includes('e') ? Infinity : (number.split('.')[1]?.length ?? 0);
}

function fit(contentWidth: number, least: number, most: number): number {
  return Math.min(Math.max(Math.ceil(contentWidth) + CELL_PADDING_PX, least), most);
}

let ruler: CanvasRenderingContext2D | undefined;

/** In the header's heavier weight, which leaves a little room for texts that are shorter but wider. */
function widthOf(text: string): number {
  if (!ruler) {
    const { fontSize, fontFamily } = getComputedStyle(document.body);
    ruler = document.createElement('canvas').getContext('2d')!;
    ruler.font = `600 ${fontSize} ${fontFamily}`;
  }
  return ruler.measureText(text.slice(0, MEASURED_CHARACTERS)).width;
}
