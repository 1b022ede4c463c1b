import uPlot from 'uplot';
import type { Speed } from '../../../formats/telemetry.js';
import type { SpeedRow } from '../view.js';

export const STREAMS = ['commanded', 'gated', 'measured'] as const;

const HEIGHT = 168;
/** Rows further apart are not joined: nothing is known of the time between. */
const GAP_MS = 1000;
const STROKES = {
  commanded: { width: 1.5, dash: [7, 5] },
  gated: { width: 3 },
  measured: { width: 2, dash: [2, 3] },
};

/** A limit far above anything that the robot does would only flatten the plot. */
const LIMIT_SHOWN_UP_TO = 3;
const NO_ROW = {
  commanded: null,
  gated: null,
  measured: null,
  limit: { linear: null, angular: null },
};

/** Times are milliseconds since 1970. The axis counts seconds from `origin`. */
export interface Picture {
  rows: SpeedRow[];
  part: keyof Speed;
  origin: number;
  start: number;
  end: number;
  stops: number[];
  playhead: number | undefined;
}

/** Each unbroken slow and hold. */
function restraintsIn(rows: readonly SpeedRow[]): { word: string; start: number; end: number }[] {
  const spans: ReturnType<typeof restraintsIn> = [];
  for (const [index, { time, permission }] of rows.entries()) {
    if (permission !== 'slow' && permission !== 'hold') continue;
    const end = rows[index + 1]?.time ?? time;
    const last = spans.at(-1);
    if (last && rows[index - 1]?.permission === permission) last.end = end;
    else spans.push({ word: permission, start: time, end });
  }
  return spans;
}

/** Returns the function that draws a picture into `holder`. */
export function createPlot(holder: HTMLElement): (picture: Picture) => void {
  let shown: Picture | undefined;
  let restraints: ReturnType<typeof restraintsIn> = [];
  const colour = (name: string) => (): string =>
    getComputedStyle(holder).getPropertyValue(`--${name}`);
  const seconds = (time: number): number => (time - (shown?.origin ?? 0)) / 1000;
  const axis = {
    stroke: colour('faint'),
    grid: { stroke: colour('edge'), width: 1 },
    ticks: { show: false },
    font: '11px system-ui, sans-serif',
  };

  function drawLabel({ ctx, bbox }: uPlot, x: number, label: string, room: number): void {
    Object.assign(ctx, {
      textAlign: 'center',
      textBaseline: 'bottom',
      font: `${11 * devicePixelRatio}px system-ui, sans-serif`,
    });
    if (ctx.measureText(label).width <= room) ctx.fillText(label, x, bbox.top);
  }

  function drawRule(plot: uPlot, time: number, style: string, label: string): void {
    const { ctx, bbox } = plot;
    const x = plot.valToPos(seconds(time), 'x', true);
    if (x < bbox.left || x > bbox.left + bbox.width) return;
    ctx.save();
    ctx.fillStyle = style;
    ctx.fillRect(x, bbox.top, devicePixelRatio, bbox.height);
    drawLabel(plot, x, label, Infinity);
    ctx.restore();
  }

  function drawRestraints(plot: uPlot): void {
    const { ctx, bbox } = plot;
    const xOf = (time: number): number =>
      Math.min(
        Math.max(plot.valToPos(seconds(time), 'x', true), bbox.left),
        bbox.left + bbox.width,
      );
    for (const { word, start, end } of restraints) {
      const [left, width] = [xOf(start), xOf(end) - xOf(start)];
      ctx.save();
      ctx.fillStyle = colour('warn')();
      drawLabel(plot, left + width / 2, word, width);
      ctx.globalAlpha = word === 'hold' ? 0.26 : 0.1;
      ctx.fillRect(left, bbox.top, width, bbox.height);
      ctx.restore();
    }
  }

  const plot = new uPlot(
    {
      width: holder.clientWidth,
      height: HEIGHT,
      padding: [14, 14, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, range: () => [seconds(shown?.start ?? 0), seconds(shown?.end ?? 1)] },
        y: { range: (_plot, min, max) => [Math.min(min * 1.1, -0.02), Math.max(max * 1.1, 0.2)] },
      },
      axes: [
        { ...axis, size: 22, values: (_plot, ticks) => ticks.map((tick) => `${tick} s`) },
        { ...axis, size: 38, space: 26 },
      ],
      series: [
        {},
        ...STREAMS.map((stream) => ({
          ...STROKES[stream],
          stroke: colour(stream),
          points: { show: false },
          paths: uPlot.paths.stepped?.({ align: 1 }),
        })),
        {
          width: 1.5,
          stroke: colour('limit'),
          points: { show: false },
          paths: uPlot.paths.stepped?.({ align: 1 }),
        },
      ],
      hooks: {
        drawClear: [drawRestraints],
        draw: [
          (self) => {
            for (const time of shown?.stops ?? []) drawRule(self, time, colour('bad')(), 'stop');
            if (shown?.playhead !== undefined) drawRule(self, shown.playhead, colour('ink')(), '');
          },
        ],
      },
    },
    [[], [], [], [], []],
    holder,
  );
  new ResizeObserver(() => plot.setSize({ width: holder.clientWidth, height: HEIGHT })).observe(
    holder,
  );
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () =>
    plot.redraw(true, true),
  );

  return (picture) => {
    shown = picture;
    const rows = picture.rows.flatMap((row, index): SpeedRow[] => {
      const isBeforeGap = (picture.rows[index + 1]?.time ?? row.time) - row.time > GAP_MS;
      return isBeforeGap ? [row, { time: row.time + 1, ...NO_ROW }] : [row];
    });
    restraints = restraintsIn(rows);
    const speeds = STREAMS.map((stream) => rows.map((row) => row[stream]?.[picture.part] ?? null));
    const fastest = speeds.flat().reduce<number>((most, each) => Math.max(most, each ?? 0), 0.5);
    const limits = rows.map(({ limit: { [picture.part]: limit } }) =>
      limit !== null && limit <= fastest * LIMIT_SHOWN_UP_TO ? limit : null,
    );
    plot.setData([rows.map(({ time }) => seconds(time)), ...speeds, limits]);
  };
}
