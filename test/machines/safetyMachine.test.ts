import { initialTransition, transition } from 'xstate';
import { getAdjacencyMap, getStateNodes } from 'xstate/graph';
import { beforeAll, expect, test } from 'vitest';
import { safetyMachine } from '../../machines/safetyMachine.js';

const FACT_VALUES = {
  leading: [false, true],
  surveyed: [false, true],
  permission: ['denied', 'recovering', 'granted'],
  restraint: ['none', 'slow', 'hold'],
  nav2: ['down', 'withheld', 'partly up', 'up', 'unmanaged'],
  nav2Reachable: [false, true],
  goalsLive: [false, true],
  command: ['moving', 'idle', 'settled'],
};
const input = { settleTime: 300 };
const nodes = [safetyMachine.root, ...getStateNodes(safetyMachine)];
const transitionsOf = (node) => [...[...node.transitions.values()].flat(), ...(node.always ?? [])];
const pathOf = ({ value }) =>
  typeof value === 'string' ? value : Object.entries(value).flat().join('.');
const isIn = (snapshot, state) => pathOf(snapshot).startsWith(state);

/** Every input that can come next: any one fact changed, and each timer and effect that is running. */
function eventsFrom({ context: { facts }, _nodes }) {
  const own = _nodes
    .flatMap((node) => [...node.transitions.keys()])
    .filter((type) => type.startsWith('xstate.'));
  return [
    ...Object.entries(FACT_VALUES).flatMap(([key, values]) =>
      values
        .filter((value) => value !== facts[key])
        .map((value) => ({ type: 'facts', facts: { ...facts, [key]: value } })),
    ),
    { type: 'goalSuspected' },
    { type: 'takeover' },
    ...own.flatMap((type) =>
      (type.endsWith('bringUp') ? ['tried', 'busy'] : [undefined]).map((output) => ({
        type,
        output,
      })),
    ),
  ];
}

const taken = new Set();
const steps = [];

beforeAll(() => {
  // XState reads a transition's actions only when it takes it.
  for (const each of nodes.flatMap(transitionsOf)) {
    const { actions } = each;
    Object.defineProperty(each, 'actions', { get: () => (taken.add(each), actions) });
  }
  const graph = getAdjacencyMap(safetyMachine, {
    input,
    events: eventsFrom,
    // The two counters only lengthen a delay.
    // Nothing before the last steps of an activation reads the restraint.
    serializeState(state) {
      const { restraint, ...facts } = state.context.facts;
      const isRead = /^ACTIVE|settling|waitingForQuiet/.test(pathOf(state));
      return [pathOf(state), isRead && restraint, ...Object.values(facts)].join();
    },
  });
  for (const { state: from, transitions } of Object.values(graph)) {
    for (const { event, state: to } of Object.values(transitions))
      steps.push({ from, event, to, facts: to.context.facts });
  }
}, 300_000);

/** Checks the steps that `applies` picks, and that there are some. */
function forEvery(applies, holds) {
  const picked = steps.filter(applies);
  expect(picked.length).toBeGreaterThan(0);
  const broken = picked.filter((step) => !holds(step));
  expect(
    broken
      .slice(0, 3)
      .map(({ from, event, to, facts }) => [pathOf(from), event.type, pathOf(to), facts]),
  ).toEqual([]);
}
const effectsOf = ({ from, event }) =>
  transition(safetyMachine, from, event)[1].map(({ type }) => type);
const enters =
  (state) =>
  ({ from, to }) =>
    !isIn(from, state) && isIn(to, state);
const leaves =
  (state) =>
  ({ from, to }) =>
    isIn(from, state) && !isIn(to, state);

test('the walk reaches every state and takes every transition', () => {
  const reached = new Set(steps.flatMap(({ to }) => to._nodes));
  expect(nodes.filter((node) => !reached.has(node)).map(({ id }) => id)).toEqual([]);
  expect(
    nodes
      .flatMap(transitionsOf)
      .filter((each) => !taken.has(each))
      .map(({ source, eventType }) => `${source.id} on "${eventType}"`),
  ).toEqual([]);
});

test('it starts with the gate shut', () => {
  const [first, effects] = initialTransition(safetyMachine, input);
  expect([pathOf(first), effects]).toEqual(['STARTING.standingBy', []]);
});

test('it is ACTIVE only as the leader, with permission, and with Nav2 really up', () => {
  forEvery(
    ({ to }) => isIn(to, 'ACTIVE'),
    ({ facts }) =>
      facts.leading && facts.permission === 'granted' && ['up', 'unmanaged'].includes(facts.nav2),
  );
});

test('the gate opens only after settling, with no goal live', () => {
  forEvery(
    enters('ACTIVE'),
    (step) =>
      /settling|waitingForQuiet/.test(pathOf(step.from)) &&
      step.facts.command === 'settled' &&
      !step.facts.goalsLive,
  );
});

test('the gate opens in ACTIVE unless it is held, and nowhere else, and closes on every way out', () => {
  expect(
    nodes
      .filter(({ config }) => JSON.stringify({ ...config, states: undefined }).includes('openGate'))
      .map(({ key }) => key),
  ).toEqual(['slowed', 'driving']);
  forEvery(
    (step) =>
      pathOf(step.from) !== pathOf(step.to) &&
      (isIn(step.from, 'ACTIVE') || isIn(step.to, 'ACTIVE')),
    (step) =>
      effectsOf(step).includes('openGate') === /^ACTIVE.(slowed|driving)/.test(pathOf(step.to)),
  );
  forEvery(leaves('ACTIVE'), (step) => effectsOf(step)[0] === 'closeGate');
});

test('a slow or a hold only chooses the child of ACTIVE, and leaves the goal and Nav2 alone', () => {
  const CHILDREN = { none: 'ACTIVE.driving', slow: 'ACTIVE.slowed', hold: 'ACTIVE.held' };
  forEvery(
    ({ to }) => isIn(to, 'ACTIVE'),
    ({ to, facts }) => pathOf(to) === CHILDREN[facts.restraint],
  );
  forEvery(
    ({ from, facts }) => isIn(from, 'ACTIVE') && from.context.facts.restraint !== facts.restraint,
    (step) => isIn(step.to, 'ACTIVE') && effectsOf(step).every((type) => type === 'openGate'),
  );
});

test('a fault in ACTIVE or ACTIVATING starts the stop in the same step, with the cancel', () => {
  forEvery(
    ({ from, facts }) => isIn(from, 'ACTIV') && facts.leading && facts.permission !== 'granted',
    ({ to }) => pathOf(to) === 'DEACTIVATING.cancelling',
  );
});

test('a stop ends only when Nav2 is seen to be down and no goal is live, even if permission is back', () => {
  forEvery(
    (step) => leaves('DEACTIVATING')(step) && step.facts.leading,
    ({ from, facts }) =>
      /verifying|backingOff/.test(pathOf(from)) &&
      ['down', 'withheld', 'unmanaged'].includes(facts.nav2) &&
      !facts.goalsLive,
  );
});

test('it never rests in INACTIVE beside a live goal, or beside an active server without permission', () => {
  forEvery(
    ({ to }) => isIn(to, 'INACTIVE'),
    ({ facts }) =>
      !facts.goalsLive &&
      (facts.permission !== 'denied' || ['down', 'withheld', 'unmanaged'].includes(facts.nav2)),
  );
});

test('a Nav2 that is withheld is waited for in INACTIVE, and never brought up', () => {
  forEvery(
    ({ facts }) => facts.nav2 === 'withheld',
    ({ to }) => !isIn(to, 'ACTIV') && pathOf(to) !== 'INACTIVE.arming',
  );
});

test('a goal is cancelled in every state of the leader but ACTIVE', () => {
  forEvery(
    ({ event, facts }) =>
      event.type === 'goalSuspected' && facts.surveyed && facts.command === 'settled',
    (step) =>
      effectsOf(step).includes('cancelStrayGoals') ===
      (step.facts.leading && !isIn(step.from, 'ACTIVE')),
  );
});

test('a takeover is always a full stop, and a standby does nothing', () => {
  forEvery(
    ({ event, facts }) => event.type === 'takeover' && facts.leading,
    ({ to }) => pathOf(to) === 'DEACTIVATING.cancelling',
  );
  forEvery(
    ({ facts }) => !facts.leading,
    ({ to }) => pathOf(to) === 'STARTING.standingBy',
  );
});

test('every step of a stop ends by a timer or by an effect that has a deadline', () => {
  const stopSteps = Object.values(safetyMachine.states.DEACTIVATING.states);
  expect(stopSteps.filter(({ after, invoke }) => after.length + invoke.length === 0)).toEqual([]);
});
