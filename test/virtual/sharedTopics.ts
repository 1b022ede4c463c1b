import fc from 'fast-check';
import { SCANNER } from './world.js';

/** Distances. Between `bad` and `good` lies what `clears_when` does not yet accept. */
export const VALUES = { bad: 0.5, between: 1.5, good: 3 };
export const CREEP = 0.2;
export const LIMIT_PER_METRE = 0.2;
const PERIOD_MS = 400;

const optionally = (...values) => fc.constantFrom(undefined, ...values);
const withoutBlanks = (keys) => Object.fromEntries(Object.entries(keys).filter(([, it]) => it));
const ruleOn = (topic, keys) =>
  fc.record(keys).map((chosen) => ({ [topic]: withoutBlanks({ topic, ...chosen }) }));
const fault_when = fc.constant('msg.distance < 1');

const events = ruleOn('events', {
  fault_when,
  reaction: fc.constantFrom('stop', 'hold'),
  latch: fc.boolean(),
  per: optionally('msg.id'),
}).map(({ events }) => ({ events: { ...events, if_silent: 'ok', timeout: 0, clear_time: 0 } }));

const bumper = ruleOn('ring', { fault_when, latch: fc.constant(true), per: fc.constant('msg.id') });

const ring = ruleOn('ring', {
  fault_when,
  per: fc.constant('msg.id'),
  reaction: fc.constant('hold'),
  tolerate: optionally(0.6),
  clears_when: optionally('msg.distance > 2'),
  direction: optionally(['forward'], ['backward'], ['turning']),
  muted_by: optionally(['zone']),
});

const zone = ruleOn('zone', {
  fault_when,
  reaction: fc.constant('slow'),
  max_linear_speed: fc.constant(CREEP),
});

const crowd = ruleOn('crowd', {
  reaction: fc.constant('slow'),
  max_linear_speed: fc.constant(`${LIMIT_PER_METRE} * msg.distance`),
});

/** Rules whose topics have several sources, or whose keys make a fault depend on more than its last message. */
export const sharedRules = fc.oneof(
  fc.constant({}),
  events,
  events,
  bumper,
  fc.tuple(ring, zone).map(([a, b]) => ({ ...a, ...b })),
  fc.tuple(ring, zone).map(([a, b]) => ({ ...a, ...b })),
  crowd,
);

/** `who` is a source, and on the topic of events also a publisher. */
export const sharedTopicEvent = fc.record({
  type: fc.constant('source'),
  topic: fc.nat(1),
  who: fc.constantFrom('left', 'right'),
  act: fc.constantFrom(
    ...['bad', 'bad', 'good', 'good', 'between', 'silent'],
    ...['blip', 'blip in a flood', 'blip that is overtaken'],
  ),
});

/** The robot's side of those rules. `said` gets every message, as it is sent. */
export function startSharedTopics(world, rules, hasHistory) {
  const said = [];
  const topics = Object.keys(rules);
  const modes = new Map();
  const publishers = new Map();

  function publisherOf(topic, who) {
    const key = topic === 'events' ? who : topic;
    const isPanel = key === 'left' && hasHistory;
    if (!publishers.has(key)) {
      const qos = { reliable: true, latched: isPanel, depth: 10 };
      publishers.set(key, world.robot.publisher(SCANNER, topic, qos));
    }
    return publishers.get(key);
  }

  function say(topic, who, value, lateBy = 0) {
    const publisher = publisherOf(topic, who);
    const message = { id: who, distance: VALUES[value], clear: [] };
    said.push({ topic, who, value, message, publisher, at: world.clock.now, lateBy });
    publisher.publish(message, lateBy);
  }

  for (const topic of topics.filter((each) => each !== 'events'))
    for (const who of topic === 'ring' ? ['left', 'right'] : ['left']) {
      const stream = { topic, who, value: 'good' };
      modes.set(`${topic} ${who}`, stream);
      const send = () => stream.value === 'silent' || say(topic, who, stream.value);
      world.clock.schedule(11, send, null, PERIOD_MS);
    }
  if ('events' in rules) {
    // Pressed and released long before any controller starts.
    for (const value of hasHistory ? ['bad', 'good'] : ['good']) say('events', 'left', value);
    said.length = 0;
    world.clock.wallOffset += 60_000;
  }

  function play({ topic: index, who: wanted, act }) {
    const topic = topics[index % topics.length];
    if (!topic) return;
    const who = topic === 'events' || topic === 'ring' ? wanted : 'left';
    const stream = modes.get(`${topic} ${who}`);
    if (stream) stream.value = act.startsWith('blip') ? 'good' : act;
    if (act in VALUES) return say(topic, who, act);
    if (act === 'silent') {
      if (stream || !publishers.has(who)) return;
      publishers.get(who).close();
      publishers.get(who).hasLeft = true;
      return publishers.delete(who);
    }
    say(topic, who, 'bad', act === 'blip that is overtaken' ? 200 : 0);
    for (let count = act === 'blip in a flood' ? 30 : 1; count > 0; count--)
      say(topic, who, 'good');
  }

  return {
    said,
    play,
    heal() {
      for (const topic of topics.keys())
        for (const who of ['left', 'right']) play({ topic, who, act: 'good' });
    },
  };
}
