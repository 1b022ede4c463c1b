import { controllerSchema } from '../../config/controllerSchema.js';
import { specOf } from '../../config/parameter.js';
import type { MeasuredTrial, Report, Signal } from './report.js';
import { speedPlot } from './speedPlot.js';
import { describeRestBudget, figuresOf, signalsOf, verdictOf } from './words.js';

const STYLE = `
body { font: 10pt/1.35 system-ui, sans-serif; color: #111; background: #fff; max-width: 190mm; margin: 1.5em auto; padding: 0 1em }
h1 { font-size: 17pt; margin: 0 } h2 { font-size: 12pt; margin: 1.3em 0 .3em; break-after: avoid }
p, ul { margin: .3em 0 } small { color: #444 } td, li, p { overflow-wrap: anywhere }
.verdict { border: 2px solid; padding: .5em .8em; margin: .8em 0; font-weight: bold }
.yes { color: #14602a } .no { color: #a31515 }
table { border-collapse: collapse; width: 100%; table-layout: fixed } tbody { break-inside: avoid; border-top: 1px solid #bbb }
td, th { text-align: left; vertical-align: top; padding: .3em .6em .3em 0 }
svg { width: 100%; display: block } svg text { font-size: 11px } path { fill: none; stroke-width: 1.6 }
.axis { stroke: #999; stroke-width: 1 } .sent { stroke: #b35900; stroke-dasharray: 4 2 } .measured { stroke: #14408c }
.settings { columns: 2; font: 8.5pt/1.4 monospace; list-style: none; padding: 0 }
.settings li { break-inside: avoid; padding-left: 1.5em; text-indent: -1.5em }
footer { margin-top: 2em; break-inside: avoid }
@page { margin: 14mm } @media print { body { margin: 0; padding: 0 } }`;

const escaped = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const list = (items: readonly string[], kind = ''): string =>
  `<ul class="${kind}">${items.map((item) => `<li>${escaped(item)}</li>`).join('')}</ul>`;

const HOW = { trip: '', silence: ', on silence', error: ', on an error', late: ', while late' };

const trialCells = (trial: MeasuredTrial): string =>
  `<td><b>${trial.reaction}${HOW[trial.how]}</b>: ${escaped(figuresOf(trial).join(', '))}` +
  `<br><small>${new Date(trial.at).toISOString().slice(11, 19)} ${escaped(trial.text)}</small></td>` +
  `<td>${trial.wasShut ? '' : speedPlot(trial)}</td>`;

/** A heartbeat trips with each of its checks, so only the trial that tells most is shown. */
function worstOf(trials: readonly MeasuredTrial[]): MeasuredTrial | undefined {
  const worth = ({ failure, how, wasShut, stoppingDistance, timeToRest }: MeasuredTrial): number =>
    (failure ? 1e4 : 0) +
    (how === 'trip' ? 1e3 : 0) +
    (wasShut ? 0 : 1e2) +
    (stoppingDistance ?? 0) +
    (timeToRest ?? 0) / 10;
  return trials.toSorted((a, b) => worth(b) - worth(a))[0];
}

function signalRows(signal: Signal & { title: string }): string {
  const { title, topic, reaction, proved, required, trials, whyNotProved } = signal;
  const [mark, kind] = proved ? ['proved', 'yes'] : ['not proved', required ? 'no' : ''];
  const shown = worstOf(trials);
  const count = trials.length > 1 ? `<br><small>the worst of ${trials.length} trials</small>` : '';
  return (
    `<tbody><tr><td><b>${escaped(title)}</b><br><small>${escaped([reaction, topic].filter(Boolean).join(' · '))}</small></td>` +
    `<td><b class="${kind}">${mark}</b>${count}</td>` +
    `${shown ? trialCells(shown) : `<td colspan="2">${escaped(whyNotProved ?? '')}</td>`}</tr></tbody>`
  );
}

function notProved(report: Report): string[] {
  const missing = signalsOf(report).filter(({ proved }) => !proved);
  return [
    ...report.flaws,
    ...missing.map(
      ({ title, required, whyNotProved }) =>
        `The ${title}${required ? '' : ' (optional)'}: ${whyNotProved}.`,
    ),
    ...report.limits,
  ];
}

function settings({ configuration: { parameters = {}, checks } }: Report): string {
  const isUsual = (name: string, value: unknown): boolean =>
    JSON.stringify(value) === JSON.stringify(specOf(controllerSchema, name)?.default);
  const isBlank = (value: unknown): boolean =>
    ['""', 'false', '[]'].includes(JSON.stringify(value));
  const inLine = (name: string, keys: [string, unknown][]): string =>
    `${name}: ${keys.map(([key, value]) => `${key} ${JSON.stringify(value)}`.trim()).join(', ')}`;
  const groups = new Map<string, [string, unknown][]>();
  for (const [name, value] of Object.entries(parameters)) {
    if (isUsual(name, value)) continue;
    const [, group = name, key = ''] = /^(rules\..+)\.(\w+)$/.exec(name) ?? [];
    groups.set(group, [...(groups.get(group) ?? []), [key, value]]);
  }
  const changed = [...groups].map(([name, keys]) => inLine(name, keys));
  const described = checks.map(({ name, ...keys }) =>
    inLine(
      name,
      Object.entries(keys).filter(([, value]) => !isBlank(value)),
    ),
  );
  return `<p>The controller's rules, and its parameters that are not at their defaults:</p>${list(changed, 'settings')}
${checks.length > 0 ? `<p>The monitor's checks:</p>${list(described, 'settings')}` : ''}`;
}

/** One page that needs nothing else, and runs nothing. */
export function pageOf(report: Report): string {
  const time = (iso: string): string => iso.slice(0, 19).replace('T', ' ');
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Drill of ${escaped(report.controller)}</title>
<style>${STYLE}</style>
<h1>Drill of ${escaped(report.controller)}</h1>
<p>${time(report.start)} to ${time(report.end)} UTC. Fingerprint of the configuration: <code>${report.fingerprint ?? 'unknown'}</code></p>
<p class="verdict ${report.passed ? 'yes' : 'no'}">${escaped(verdictOf(report))}</p>
<p>${escaped(describeRestBudget(report))}</p>
<h2>What was not proved</h2>
${list(notProved(report))}
<h2>Signals</h2>
<p><small>Proved means tripped, answered by the controller, and released. In the plots, dashed is what the base was sent, and solid its odometry.</small></p>
<table><colgroup><col style="width:24%"><col style="width:12%"><col style="width:36%"><col></colgroup>
${signalsOf(report).map(signalRows).join('\n')}
</table>
<h2>Configuration</h2>
${settings(report)}
<footer><p>This is a record of one test. It does not replace a risk assessment, or safety-rated hardware.</p>
<p>Robot: ____________________ &nbsp; Load and floor: ____________________ &nbsp; Tested by: ____________________</p></footer>
</html>
`;
}
