import fc from 'fast-check';
import { MIDDLEWARES } from './profiles.js';
import { createOperator } from './virtualOperator.js';
import { watchRules } from './watchRules.js';
import { createWorld, INPUTS, SCANNER } from './world.js';
import { watchInvariants } from './watchInvariants.js';

const step = (type, fields = {}) => fc.record({ type: fc.constant(type), ...fields });
const topic = fc.constantFrom(...Object.keys(INPUTS));
const server = fc.nat(2);
const replica = fc.nat(1);
// Most pauses are short, so that faults land inside activations and stops; a few outlast every timeout.
const pause = fc.oneof(
  { weight: 12, arbitrary: fc.nat(400) },
  { weight: 3, arbitrary: fc.nat(1800) },
  { weight: 1, arbitrary: fc.constant(3500) },
);

const event = fc.oneof(
  { weight: 4, arbitrary: step('input', { topic, mode: fc.constantFrom('bad', 'silent') }) },
  {
    weight: 5,
    arbitrary: step('signal', {
      rule: fc.nat(2),
      mode: fc.constantFrom('bad', 'bad', 'silent', 'good'),
    }),
  },
  { weight: 4, arbitrary: step('heal inputs') },
  step('goal'),
  step('drive by hand'),
  step('freeze', { replica, length: pause, timersFirst: fc.boolean() }),
  step('inputs die in a freeze', { replica, timersFirst: fc.boolean() }),
  step('set the wall clock', { by: fc.constantFrom(-3_600_000, 3_600_000) }),
  step('server fault', {
    server,
    fault: fc.constantFrom('refuses', 'loses replies', 'hangs', 'dies'),
  }),
  step('nav2 fault', {
    fault: fc.constantFrom('ignores cancel', 'manager blocked', 'operator activates'),
    server,
  }),
  step('heal nav2'),
  step('operator', { command: fc.constantFrom('PAUSE', 'PAUSE', 'RESET', 'RESUME', 'SHUTDOWN') }),
  step('controller', { what: fc.constantFrom('stop service', 'hold service', 'restart'), replica }),
);

const rule = fc.record({
  reaction: fc.constantFrom('report', 'slow', 'slow', 'hold', 'hold', 'stop'),
  max_linear_speed: fc.constantFrom(0.1, 0.25),
  if_silent: fc.constantFrom('stale', 'ok'),
  clear_time: fc.constantFrom(0, 0.3),
  latch: fc.constantFrom(false, false, false, true),
  allows_manual: fc.boolean(),
});

const toTable = (rules) =>
  Object.fromEntries(
    rules.map((keys, index) => [
      `signal${index}`,
      {
        ...keys,
        topic: `signal${index}`,
        healthy_while: 'msg.clear[0]',
        max_linear_speed: keys.reaction === 'slow' ? keys.max_linear_speed : 0,
      },
    ]),
  );

export const schedule = fc.record({
  middleware: fc.constantFrom(...MIDDLEWARES),
  rules: fc.array(rule, { maxLength: 3 }).map(toTable),
  topSpeed: fc.constantFrom(0, 0, 0.4),
  bonded: fc.boolean(),
  ramp: fc.constantFrom(0, 0, 1),
  hasStandby: fc.constantFrom(false, false, false, false, false, false, false, true),
  events: fc.array(fc.tuple(event, pause), { minLength: 1, maxLength: 8 }),
});

const REPLICAS = [
  ['safety_controller', {}],
  ['safety_controller_standby', { priority: -1 }],
];

function startSignal({ robot, clock }, topic) {
  const publisher = robot.publisher(SCANNER, topic, { reliable: false });
  let mode = 'good';
  const send = () => mode === 'silent' || publisher.publish({ clear: [mode === 'good'] });
  clock.schedule(7, send, null, 1000);
  return (next) => ((mode = next), send());
}

function healInputs(world) {
  for (const set of world.signals) set('good');
  for (const name of Object.keys(INPUTS)) world.set(name, 'good');
}

function healNav2({ nav2, clock }) {
  nav2.ignoresCancel = false;
  clock.wake(nav2.manager, true);
  nav2.servers.forEach((each, index) => {
    each.fault = undefined;
    clock.wake(each.process, true);
    nav2.respawn(index);
  });
}

function apply(world, event, replicas) {
  const { nav2, clock } = world;
  const target = nav2.servers[event.server];
  const index = event.replica % replicas.length;
  switch (event.fault ?? event.what ?? event.type) {
    case 'input':
      return world.set(event.topic, event.mode);
    case 'signal':
      return world.signals[event.rule % world.signals.length]?.(event.mode);
    case 'hold service':
      return world.call('hold');
    case 'heal inputs':
      return healInputs(world);
    case 'heal nav2':
      return healNav2(world);
    case 'operator':
      return world.parameters.lifecycle_mode === 'auto' && world.operator.give(event.command);
    case 'goal':
      return nav2.sendGoal();
    case 'drive by hand':
      return world.driveByHand();
    case 'set the wall clock':
      return (clock.wallOffset += event.by);
    case 'freeze': {
      const { process } = replicas[index];
      process.isFrozen = true;
      return clock.schedule(event.length, () => clock.wake(process, event.timersFirst), null);
    }
    case 'inputs die in a freeze':
      apply(world, { ...event, type: 'freeze', length: 1000 }, replicas);
      healInputs(world);
      for (const name of Object.keys(INPUTS)) world.set(name, 'silent');
      return world.run(2000);
    case 'hangs':
      return (target.process.isFrozen = true);
    case 'dies':
      return target.kill();
    case 'ignores cancel':
      return (nav2.ignoresCancel = true);
    case 'manager blocked':
      return (nav2.manager.isFrozen = true);
    case 'operator activates':
      return void target.change('activate', 'operator');
    case 'stop service':
      return world.call('stop');
    case 'restart':
      replicas[index].process.isDead = true;
      return (replicas[index] = world.start(...REPLICAS[index]));
    default:
      target.fault = event.fault;
  }
}

/** Drives, plays the faults, mends everything, and returns what went wrong. */
export async function playSchedule({
  middleware,
  rules,
  topSpeed,
  bonded,
  ramp,
  hasStandby,
  events,
}) {
  const world = createWorld({
    middleware,
    rules,
    max_linear_speed: topSpeed,
    resume_acceleration: 2,
    bonded,
    stop_deceleration: ramp,
    manual_cmd_vel_topic: 'teleop',
    nav2_stop_timeout: 2,
    max_recovery_hold: 1,
  });
  try {
    const violations = watchInvariants(world);
    const ofRules = watchRules(world, rules, violations);
    world.signals = Object.keys(rules).map((name) => startSignal(world, name));
    world.operator = createOperator(world);
    const replicas = REPLICAS.slice(0, hasStandby ? 2 : 1).map((each) => world.start(...each));
    await world.drive();
    for (const [event, wait] of events) {
      await apply(world, event, replicas);
      await world.run(wait);
    }

    const isGentle = ([{ type, rule }]) =>
      ['heal inputs', 'goal', 'drive by hand'].includes(type) ||
      (type === 'signal' && Object.values(rules)[rule % world.signals.length]?.reaction !== 'stop');
    const stops = world.bus.logs.filter(({ text }) => text.startsWith('Stop'));
    if (events.every(isGentle) && stops.some(({ text }) => !text.includes('max_blind_hold')))
      violations.push(`a needless stop: ${stops[0].text}`);

    await world.run(4000, () => replicas.every(({ process }) => !process.isFrozen));
    healInputs(world);
    healNav2(world);
    // A failure looks like a command, and a controller that does not run reads no log.
    const isMuddled = events.some(([{ fault, replica }]) => fault || replica !== undefined);
    if (!isMuddled && (await world.operator.isOverruled()))
      violations.push("Nav2 was brought up against its operator's command");
    if (await world.operator.finish()) violations.push('the controller crashed the manager');
    ofRules.noteReset();
    await world.call('reset');
    await world.call('resume');
    const isReady = () => world.permission === 'drive' && !world.isEscalated;
    if (!(await world.run(15_000, isReady)))
      violations.push(
        `not ready again within 15 s: ${world.state}, ${replicas[0].snapshot().reasons.map(({ text }) => text)}`,
      );

    const hadNav2Fault = events.some(([{ fault }]) => fault);
    if (!hadNav2Fault && world.nav2.resetsByController > 0)
      violations.push('the controller made the manager reset Nav2');
    return [
      ...violations.slice(0, 3),
      ...world.bus.logs
        .filter(({ text }) => text.includes('controller failed'))
        .map(({ text }) => text),
    ];
  } finally {
    world.close();
  }
}
