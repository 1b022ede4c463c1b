import { summarise } from '../summarise.js';

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [760, 250, 60, 170, 34, 36];
const STYLES = ['#0072b2', '#d55e00', '#009e73', '#cc79a7'].map(
  (colour, index) =>
    `stroke="${colour}" stroke-dasharray="${['none', 'none', '6 3', '2 3'][index]}"`,
);
/** The axis is in nines: 1 is the 90th percentile, 2 the 99th. */
const NINES = 3;

export interface Panel {
  title: string;
  series: Record<string, readonly number[] | undefined>;
}

/** Latency against percentile, both logarithmic so that the tail shows, as an SVG. */
export function drawDistributions(panels: readonly Panel[]): string {
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT * panels.length}" font-family="sans-serif" font-size="12">
<rect width="100%" height="100%" fill="white"/>
${panels.map((panel, index) => `<g transform="translate(0 ${index * HEIGHT})">\n${drawPanel(panel)}\n</g>`).join('\n')}
</svg>\n`;
}

function drawPanel({ title, series }: Panel): string {
  const x = (nines: number): number => Math.round(LEFT + (nines / NINES) * (WIDTH - LEFT - RIGHT));
  const y = (micros: number): number =>
    Math.round(HEIGHT - BOTTOM - (Math.log10(micros / 100) / 2.2) * (HEIGHT - TOP - BOTTOM));
  const grid = [
    ...[0.1, 0.3, 1, 3, 10].map(
      (ms) =>
        `<path d="M${x(0)} ${y(ms * 1000)}H${x(NINES)}" stroke="#ddd"/><text x="${LEFT - 6}" y="${y(ms * 1000) + 4}" text-anchor="end">${ms} ms</text>`,
    ),
    ...[50, 90, 99, 99.9].map((percent) => {
      const at = x(-Math.log10(1 - percent / 100));
      return `<path d="M${at} ${TOP}V${y(100)}" stroke="#ddd"/><text x="${at}" y="${y(100) + 16}" text-anchor="middle">p${percent}</text>`;
    }),
  ];
  const curves = Object.entries(series).flatMap(([name, samples], index) => {
    if (!samples) return [];
    const summary = summarise(samples);
    const points = Array.from({ length: 61 }, (_, step) => (step * NINES) / 60).map(
      (nines) => `${x(nines)},${y(summary.at(1 - 10 ** -nines))}`,
    );
    const row = TOP + 10 + index * 20;
    return `<g fill="none" stroke-width="2" ${STYLES[index]}><polyline points="${points.join(' ')}"/><path d="M${x(NINES) + 12} ${row}h26"/></g><text x="${x(NINES) + 44}" y="${row + 4}">${name}</text>`;
  });
  return [`<text x="${LEFT}" y="20" font-weight="bold">${title}</text>`, ...grid, ...curves].join(
    '\n',
  );
}
