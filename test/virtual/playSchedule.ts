import fc from 'fast-check';
import { MIDDLEWARES } from './profiles.js';
import { sharedRules, sharedTopicEvent, startSharedTopics } from './sharedTopics.js';
import { watchRecords } from './watchRecords.js';
import { watchRequests } from './watchRequests.js';
import { watchSources } from './watchSources.js';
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

const requests = fc.array(fc.constantFrom('stop', 'hold', 'reset', 'resume'), {
  minLength: 1,
  maxLength: 3,
});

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
  { weight: 3, arbitrary: step('goal') },
  step('drive by hand'),
  {
    weight: 5,
    arbitrary: step('freeze', {
      replica,
      length: fc.oneof(pause, fc.nat(2000)),
      timersFirst: fc.boolean(),
    }),
  },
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
  { weight: 3, arbitrary: step('restart', { replica, after: fc.constantFrom(0, 0, 1000) }) },
  { weight: 7, arbitrary: sharedTopicEvent },
  {
    weight: 2,
    arbitrary: step('requests in a freeze', { replica, names: requests, length: fc.nat(900) }),
  },
  {
    weight: 5,
    arbitrary: step('requests', {
      names: requests,
      waitsForReply: fc.boolean(),
    }),
  },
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
  hasStandby: fc.boolean(),
  shared: sharedRules,
  hasHistory: fc.boolean(),
  isSteered: fc.constantFrom(false, false, false, true),
  events: fc.array(fc.tuple(event, pause), { minLength: 1, maxLength: 10, size: 'max' }),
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
  world.sharedTopics.heal();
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
  switch (event.fault ?? event.type) {
    case 'input':
      return world.set(event.topic, event.mode);
    case 'signal':
      return world.signals[event.rule % world.signals.length]?.(event.mode);
    case 'source':
      return world.sharedTopics.play(event);
    case 'requests in a freeze':
      apply(world, { ...event, type: 'freeze' }, replicas);
      return world.requests.send({ ...event, waitsForReply: true });
    case 'requests':
      return world.requests.send(event);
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
    case 'restart':
      if (replicas[index].process.isDead) return;
      replicas[index].process.isDead = true;
      return clock.schedule(
        event.after,
        () => (replicas[index] = world.start(...REPLICAS[index])),
        null,
      );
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
  shared,
  hasHistory,
  isSteered,
  events,
}) {
  const world = createWorld({
    middleware,
    rules: { ...rules, ...shared },
    angular_is_steering_angle: isSteered,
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
    world.requests = watchRequests(world, violations);
    world.sharedTopics = startSharedTopics(world, shared, hasHistory);
    watchRules(world, rules, world.requests.sent, violations);
    watchSources(world, shared, world.sharedTopics.said, world.requests.sent, violations);
    const records = watchRecords(world, violations);
    world.signals = Object.keys(rules).map((name) => startSignal(world, name));
    world.operator = createOperator(world);
    const replicas = REPLICAS.slice(0, hasStandby ? 2 : 1).map((each) => world.start(...each));
    await world.drive();
    for (const [event, wait] of events) {
      await apply(world, event, replicas);
      await world.run(wait);
    }

    const isRunning = ({ process }) => !process.isFrozen && !process.isDead;
    await world.run(4000, () => replicas.every(isRunning));
    // Whatever a stop has wrongly ended shows only when the robot is asked to drive.
    if (await world.run(hasStandby ? 5000 : 3000, () => world.permission !== 'stop'))
      world.nav2.sendGoal();
    await world.run(500);
    world.requests.judgeReleases();
    records.judge(
      events.map(([event]) => event),
      { ...rules, ...shared },
    );

    healInputs(world);
    healNav2(world);
    // A failure looks like a command, and a controller that does not run reads no log.
    const isMuddled = events.some(([{ fault, replica }]) => fault || replica !== undefined);
    if (!isMuddled && (await world.operator.isOverruled()))
      violations.push("Nav2 was brought up against its operator's command");
    if (await world.operator.finish()) violations.push('the controller crashed the manager');
    // A late fault may still come, and a replica that has just started may not serve yet.
    const isReleased = async () => {
      await world.run(300);
      const replies = await world.requests.send({
        names: ['reset', 'resume'],
        waitsForReply: true,
      });
      return replies.every(({ success }) => success);
    };
    for (let tries = 0; tries < 8 && !(await isReleased()); tries++);
    const isReady = () =>
      world.permission === (shared.crowd && !topSpeed ? 'slow' : 'drive') && !world.isEscalated;
    if (!(await world.run(15_000, isReady)))
      violations.push(
        `not ready again within 15 s: ${world.state}, ${replicas.flatMap((each) => each.snapshot().reasons).map(({ text }) => text)}`,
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
