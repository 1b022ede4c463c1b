import { createRequire } from 'node:module';
import type { ELK, ElkExtendedEdge, ElkNode, ElkPoint } from 'elkjs/lib/elk-api.js';
import type { AnyStateMachine } from 'xstate';
import { describeStatechart, type Region } from './describeStatechart.js';

const TITLE_HEIGHT = 34;
const CHARACTER_WIDTH = 7.4;
const INK = '#1c2430';
const LINE = '#7b8696';

const LAYERED = {
  'elk.algorithm': 'layered',
  // The machine lists its states in the order of the usual run.
  'elk.layered.cycleBreaking.strategy': 'MODEL_ORDER',
  'elk.layered.nodePlacement.strategy': 'NETWORK_SIMPLEX',
  'elk.spacing.edgeNode': '12',
  'elk.layered.spacing.edgeNodeBetweenLayers': '10',
  'elk.layered.spacing.edgeEdgeBetweenLayers': '8',
};
const OUTER = {
  ...LAYERED,
  'elk.direction': 'RIGHT',
  'elk.layered.spacing.edgeNodeBetweenLayers': '16',
  'elk.layered.spacing.nodeNodeBetweenLayers': '36',
  'elk.padding': '[top=8,left=8,bottom=8,right=8]',
};
const INNER = {
  ...LAYERED,
  'elk.direction': 'DOWN',
  'elk.layered.spacing.nodeNodeBetweenLayers': '18',
  'elk.spacing.nodeNode': '12',
  'elk.padding': `[top=${TITLE_HEIGHT},left=12,bottom=12,right=12]`,
};

function toElk({ states, arrows }: Region, isOuter: boolean): Omit<ElkNode, 'id'> {
  const paths = states.map(({ path }) => path);
  const width =
    Math.round(Math.max(...states.map(({ name }) => name.length)) * CHARACTER_WIDTH) + 30;
  return {
    layoutOptions: isOuter ? OUTER : INNER,
    children: states.map((state) => ({
      id: state.path,
      ...(state.states.length > 0 ? toElk(state, false) : { width, height: isOuter ? 84 : 26 }),
    })),
    edges: arrows.map(({ from, to }) => ({
      id: `${from}>${to}`,
      sources: [from],
      targets: [to],
      layoutOptions: {
        'elk.layered.priority.straightness':
          paths.indexOf(to) === paths.indexOf(from) + 1 ? '50' : '0',
      },
    })),
  };
}

const escape = (text: string): string =>
  text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const at = ({ x, y }: ElkPoint): string => `${Math.round(x)} ${Math.round(y)}`;

function drawArrow(
  { from, to, triggers }: Region['arrows'][number],
  edge: ElkExtendedEdge | undefined,
  isDashed: boolean,
): string {
  const points =
    edge?.sections?.flatMap((part) => [
      part.startPoint,
      ...(part.bendPoints ?? []),
      part.endPoint,
    ]) ?? [];
  const [before, tip] = points.slice(-2);
  if (!before || !tip) throw new Error(`the layout has no route from ${from} to ${to}`);
  const angle = Math.round((Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI);
  return (
    `<g class="arrow" data-from="${escape(from)}" data-to="${escape(to)}"><title>${escape(triggers.join('\n'))}</title>` +
    `<path d="M${points.map(at).join('L')}" fill="none" stroke="${LINE}" stroke-width="1.2"${isDashed ? ' stroke-dasharray="3 3"' : ''}/>` +
    `<polygon points="0,0 -7,-3.5 -7,3.5" transform="translate(${at(tip)}) rotate(${angle})" fill="${LINE}"/></g>`
  );
}

function drawRegion(region: Region, layout: ElkNode, isOuter: boolean): string[] {
  const boxes = region.states.flatMap((state, index) => {
    const box = layout.children?.[index] ?? { id: state.path };
    const { x = 0, y = 0, width = 0, height = 0 } = box;
    const middle = state.states.length > 0 ? TITLE_HEIGHT / 2 : height / 2;
    return [
      `<g class="state ${isOuter ? 'outer' : 'inner'}" data-path="${escape(state.path)}" transform="translate(${at({ x, y })})">`,
      `<rect width="${Math.round(width)}" height="${Math.round(height)}" rx="${isOuter ? 10 : 6}" fill="${isOuter ? '#f1f4f8' : '#fff'}" stroke="${LINE}"/>`,
      ...(state.path === region.initial
        ? [
            `<circle cx="${isOuter ? 14 : 10}" cy="${middle}" r="2.5" fill="${INK}"><title>initial</title></circle>`,
          ]
        : []),
      `<text x="${Math.round(width / 2)}" y="${middle + 4.5}" fill="${INK}"${isOuter ? ' font-weight="700"' : ''}>${escape(state.name)}</text>`,
      ...drawRegion(state, box, false),
      '</g>',
    ];
  });
  // Every state can go back to the start. Those arrows are dashed, so that the usual run stands out.
  return [
    ...boxes,
    ...region.arrows.map((arrow, index) =>
      drawArrow(arrow, layout.edges?.[index], isOuter && arrow.to === region.initial),
    ),
  ];
}

/** The machine as an SVG that stands by itself. The page restyles it and lights its parts by path. */
export async function drawStatechart(machine: AnyStateMachine): Promise<string> {
  const Elk = createRequire(import.meta.url)('elkjs/lib/elk.bundled.js') as new () => ELK;
  const region = describeStatechart(machine);
  const layout = await new Elk().layout<ElkNode>({ id: 'machine', ...toElk(region, true) });
  const size = at({ x: layout.width ?? 0, y: layout.height ?? 0 });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${size}" role="img" aria-label="The controller's statechart" font-family="system-ui, sans-serif" font-size="13" text-anchor="middle">`,
    '<rect class="paper" width="100%" height="100%" rx="10" fill="#fff"/>',
    ...drawRegion(region, layout, true),
    '</svg>\n',
  ].join('\n');
}
