import { readIncident } from '../../src/tools/explain/readIncident.js';
import { measure } from '../../src/tools/drill/measure.js';
import { reportOf } from '../../src/tools/drill/report.js';
import { createTrialLog } from '../../src/tools/drill/trials.js';

const [BLANK] = (await readIncident('test/fixtures/released/incident.mcap')).snapshots;
const CONDITIONS = {
  '.': 'good',
  B: 'bad',
  S: 'stale',
  E: 'bad',
  U: 'unheard',
  t: 'bad',
  i: 'ignored',
};
const FRAME_MS = 500;

/**
 * The report of a drill in which each rule went through a timeline, at half a second a character: `.` healthy,
 * `B` bad, `S` silent, `E` not judged, `U` never heard, `t` bad but tolerated, `i` optional and unheard. `!` in `restarts` is a new
 * process. `behind` is the check and the code that the controller gives for each fault.
 */
export function drill(timelines, options = {}) {
  const { checks = [], behind = undefined, restarts = '', reaction = 'stop' } = options;
  const { motion = { commands: [], odometry: [] }, flaws = [], stops = () => [] } = options;
  const log = createTrialLog();
  const snapshots = [...Object.values(timelines)[0]].map((_, frame) => {
    const states = Object.entries(timelines).map(([name, line]) => [name, line[frame]]);
    const chain = behind ? [{ type: 'check', text: 'why', isOver: false, ...behind }] : [];
    const reasons = states
      .filter(([, state]) => 'BSEU'.includes(state))
      .map(([source]) => ({ source, text: source, chain, alongside: [] }));
    return {
      ...BLANK,
      time: frame * FRAME_MS,
      instance: String(restarts.lastIndexOf('!', frame)),
      reasons,
      cautions: [],
      permission: options.permission ?? 'stop',
      events: [],
      stops: stops(frame),
      gate: { ...BLANK.gate, mode: reasons.length > 0 ? 'closed' : 'autonomous' },
      inputs: states.map(([name, state]) => ({
        ...BLANK.inputs[0],
        name,
        topic: name === 'runaway' ? '' : `/${name}`,
        reaction,
        condition: CONDITIONS[state],
        problem: state === 'E' ? 'no such field' : null,
        age: 0,
        directions: options.directions ?? [],
      })),
    };
  });
  for (const snapshot of snapshots) log.see(snapshot, checks);
  const [first, last] = [snapshots[0], snapshots.at(-1)];
  const rest = { linear: 0.02, angular: 0.05 };
  return reportOf({
    first,
    last,
    rules: last.inputs,
    trials: log.trials.map((trial) => ({ ...trial, ...measure(trial, motion, rest, last.time) })),
    configuration: { parameters: { rest_budget: 0.5, ...options.parameters }, checks },
    flaws,
  });
}

const samples = (speedAt) =>
  Array.from({ length: 300 }, (_, at) => ({ time: at * 20, linear: speedAt(at * 20), angular: 0 }));

/** A base at 1 m/s, whose gate sends zero at `zeroAt` and which brakes from 1,000 ms on. */
export const braking = (deceleration, zeroAt = 1020) => ({
  commands: samples((time) => Number(time < zeroAt)),
  odometry: samples((time) => Math.max(0, 1 - (deceleration * Math.max(0, time - 1000)) / 1000)),
});
