import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  type ChartConfiguration,
  LineController,
  LineElement,
  LinearScale,
  PointElement,
  Tooltip,
} from 'chart.js';
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Filter } from '../../client/index.js';
import type { Point, Shape } from './series.js';

Chart.register(
  BarController,
  BarElement,
  CategoryScale,
  LineController,
  LineElement,
  LinearScale,
  PointElement,
  Tooltip,
);

interface Props {
  readonly shape: Shape;
  readonly points: readonly Point[];
  readonly display: (figure: number | null) => string;
  readonly onPick: (filter: Filter) => void;
}

const BAR_PX = 26;
const AXIS_PX = 40;
const UPRIGHT_PX = 380;
const LABEL_CHARACTERS = 20;
const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

/** Give it a key by `shape`. The buttons inside the canvas are for keyboards and screen readers. */
export function Plot(props: Props): VNode {
  const { shape, points, display, onPick } = props;
  const canvas = useRef<HTMLCanvasElement>(null);
  const chart = useRef<Chart<'bar' | 'line'> | undefined>(undefined);
  const [, setSchemeChanges] = useState(0);

  useLayoutEffect(() => {
    const config = configOf(props);
    const shown = (chart.current ??= new Chart(canvas.current!, config));
    shown.data = config.data;
    shown.options = config.options!;
    shown.update();
  });
  useEffect(() => {
    const scheme = matchMedia('(prefers-color-scheme: dark)');
    const redraw = (): void => setSchemeChanges((count) => count + 1);
    scheme.addEventListener('change', redraw);
    return () => {
      scheme.removeEventListener('change', redraw);
      chart.current?.destroy();
    };
  }, []);

  function highlight(index: number): void {
    chart.current!.tooltip!.setActiveElements([{ datasetIndex: 0, index }], { x: 0, y: 0 });
    chart.current!.update();
  }
  return (
    <div
      class={`plot ${shape}`}
      style={{ height: `${shape === 'bars' ? points.length * BAR_PX + AXIS_PX : UPRIGHT_PX}px` }}
    >
      <canvas ref={canvas} role="group" aria-label={shape}>
        {points.map(({ label, figure, filter }, index) => (
          <button key={index} class="point" onFocus={() => highlight(index)} onClick={() => onPick(filter)}>
            {`${label}: ${display(figure)}`}
          </button>
        ))}
      </canvas>
    </div>
  );
}

function configOf({ shape, points, display, onPick }: Props): ChartConfiguration<'bar' | 'line'> {
  const theme = getComputedStyle(document.body);
  const colour = (name: string): string => theme.getPropertyValue(`--${name}`).trim();
  const ticks = { color: colour('muted'), font: { family: theme.fontFamily, size: 12 }, maxRotation: 0 };
  const isSideways = shape === 'bars';
  const names = {
    grid: { display: false },
    border: { color: colour('border') },
    ticks: isSideways ? { ...ticks, color: colour('text'), autoSkip: false } : { ...ticks, autoSkipPadding: 18 },
  };
  const figures = {
    beginAtZero: shape !== 'line',
    position: isSideways ? ('top' as const) : ('left' as const),
    grid: { color: colour('line') },
    border: { display: false },
    ticks: {
      ...ticks,
      maxTicksLimit: 6,
      precision: points.every(({ figure }) => Number.isInteger(figure ?? 0)) ? 0 : undefined,
      callback: (figure: string | number): string => COMPACT.format(Number(figure)),
    },
  };
  const look =
    shape === 'line'
      ? {
          borderColor: colour('accent'),
          backgroundColor: colour('accent-wash'),
          borderWidth: 2,
          pointRadius: points.length > 30 ? 0 : 3,
          spanGaps: true,
        }
      : {
          backgroundColor: points.map(({ figure }) => colour((figure ?? 0) < 0 ? 'danger' : 'accent')),
          borderRadius: 2,
          categoryPercentage: isSideways ? 0.8 : 1,
        };
  return {
    type: shape === 'line' ? 'line' : 'bar',
    data: {
      labels: points.map(({ label, tick = label }) =>
        tick.length > LABEL_CHARACTERS ? `${tick.slice(0, LABEL_CHARACTERS - 1)}…` : tick,
      ),
      datasets: [{ ...look, data: points.map(({ figure }) => figure) }],
    },
    options: {
      maintainAspectRatio: false,
      // A chart that ticks five times a second would never come to rest.
      animation: false,
      indexAxis: isSideways ? 'y' : 'x',
      interaction: { mode: 'index', axis: isSideways ? 'y' : 'x', intersect: false },
      scales: isSideways ? { x: figures, y: names } : { x: names, y: figures },
      onClick: (_event, [picked]) => picked && onPick(points[picked.index]!.filter),
      plugins: {
        tooltip: {
          displayColors: false,
          callbacks: {
            title: ([item]) => points[item?.dataIndex ?? 0]?.label.slice(0, 3 * LABEL_CHARACTERS),
            label: ({ dataIndex }) => display(points[dataIndex]?.figure ?? null),
          },
        },
      },
    },
  };
}
