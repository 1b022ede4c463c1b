import { describe, expect, test } from 'vitest';
import { createDuplicateFilter } from '../../src/ros/duplicates.js';
import { followTopic } from '../../src/ros/followTopic.js';
import { BEST_EFFORT, LATCHED, RELIABLE } from '../../src/ros/rosNode.js';
import { createBus } from '../virtual/bus.js';
import { createClock, createProcess } from '../virtual/clock.js';
import { MIDDLEWARES } from '../virtual/profiles.js';

const TYPE = 'std_msgs/msg/String';

/** Each publisher says its own name. */
function follow(middleware, { onTestFinished }) {
  const clock = createClock();
  onTestFinished(clock.restore);
  const bus = createBus(clock, middleware);
  const process = createProcess();
  const heard = [];
  const ids = new Map();
  const seen = new Map();
  const topic = followTopic(bus.createNode('listener', process), TYPE, 'topic', (name, info) => {
    heard.push(name);
    ids.set(name, info.publisher);
  });
  function refresh() {
    topic.refresh();
    for (const [name, id] of ids) seen.set(name, new Set(seen.get(name)).add(topic.presenceOf(id)));
  }
  clock.schedule(250, refresh, process, 250);

  return {
    clock,
    process,
    heard,
    run: clock.run,
    presenceOf: (name) => topic.presenceOf(ids.get(name)),
    wasAlwaysPresent: (name) => [...seen.get(name)].join() === 'present',
    join(name, qos, period = undefined) {
      const publisher = bus.createNode(name).publisher(TYPE, 'topic', qos);
      const speak = () => publisher.publish(name);
      const timer = period && setInterval(speak, period);
      return { speak, leave: () => (clearInterval(timer), publisher.close()) };
    },
  };
}

describe.for(MIDDLEWARES)('on %s', (middleware) => {
  test.for([LATCHED, RELIABLE, BEST_EFFORT])(
    'each message comes once: %j',
    async (qos, context) => {
      const { join, run, heard } = follow(middleware, context);
      const driver = join('driver', qos);
      for (let count = 0; count < 10; count++) {
        driver.speak();
        driver.speak();
        await run(300);
      }
      expect(heard).toHaveLength(20);
    },
  );

  test.for([
    ['before', LATCHED],
    ['after', LATCHED],
    ['before', RELIABLE],
    ['after', RELIABLE],
  ])(
    'a silent successor, up %s it spoke, is not taken for it: %j',
    async ([when, qos], context) => {
      const { join, run, presenceOf, wasAlwaysPresent } = follow(middleware, context);
      if (when === 'before') join('successor', qos);
      const driver = join('driver', qos);
      driver.speak();
      await run(3000);
      if (when === 'after') join('successor', qos);
      await run(3000);
      expect(wasAlwaysPresent('driver')).toBe(true);
      driver.leave();
      await run(when === 'after' ? 250 : 1250);
      expect(presenceOf('driver')).not.toBe('present');
    },
  );

  test.for([
    [LATCHED, undefined],
    [RELIABLE, 500],
    [BEST_EFFORT, 100],
  ])('tools come and go, and the driver stays: %j', async ([qos, period], context) => {
    const { join, run, presenceOf, wasAlwaysPresent } = follow(middleware, context);
    join('driver', qos, period).speak();
    for (const lifetime of [30_000, 0, 100, 600]) {
      const tool = join(`tool ${lifetime}`, RELIABLE);
      tool.speak();
      await run(lifetime);
      if (lifetime > 0) expect(presenceOf(`tool ${lifetime}`)).toBe('present');
      tool.leave();
      await run(1500);
      expect(presenceOf(`tool ${lifetime}`)).toBe('gone');
    }
    expect(wasAlwaysPresent('driver')).toBe(true);
  });

  test('a latched word from one who was never listed does not last', async (context) => {
    const { join, run, presenceOf } = follow(middleware, context);
    join('silent', LATCHED);
    await run(1000);
    const tool = join('tool', LATCHED);
    tool.speak();
    tool.leave();
    await run(1500);
    expect(presenceOf('tool')).not.toBe('present');
    await run(20_000);
    expect(presenceOf('tool')).toBe('gone');
  });

  test.for(['before', 'after'])(
    'a backlog does not bring back one who has left, with a successor up %s',
    async (when, context) => {
      const { join, run, presenceOf, clock, process } = follow(middleware, context);
      if (when === 'before') join('successor', RELIABLE);
      const driver = join('driver', RELIABLE, 100);
      await run(3000);
      if (when === 'after') join('successor', RELIABLE);
      process.isFrozen = true;
      await run(500);
      driver.leave();
      await run(500);
      clock.wake(process, true);
      await run(1500);
      expect(presenceOf('driver')).not.toBe('present');
    },
  );

  test('one who cannot be asked is never given up while it may be there', async (context) => {
    const { join, run, presenceOf } = follow(middleware, context);
    const bystander = join('bystander', RELIABLE);
    const button = join('button', RELIABLE);
    button.speak();
    await run(3000);
    bystander.leave();
    await run(60_000);
    expect(presenceOf('button')).not.toBe('gone');
    button.speak();
    await run(300);
    expect(presenceOf('button')).toBe('present');
  });
});

test.for([
  ['one subscription lags', 'a1 a2 b1 b2 b3 a3', '1 2 3'],
  ['one loses a message, which must not come after a later one', 'a2 b1 b2 b3', '2 3'],
  ['the clock is set back', 'a8 a2 b8 b2 a3 b3', '8 2 3'],
  ['the clock is set back, and the first subscription loses that message', 'a8 b8 b2', '8 2'],
])('without sequence numbers, stamps tell copies apart: %s', ([, arrivals, expected]) => {
  const placeOf = createDuplicateFilter();
  const passed = arrivals
    .split(' ')
    .filter(([via, stamp]) => placeOf({ sequence: 0, sentAt: Number(stamp) }, via) === 'latest');
  expect(passed.map(([, stamp]) => stamp).join(' ')).toBe(expected);
});
