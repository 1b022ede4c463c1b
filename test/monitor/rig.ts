import { expect } from 'vitest';
import { createStallDetector } from '../../src/interlock/stallDetector.js';
import { createProbe } from '../../src/monitor/checks/probe.js';
import { createWatchdogProbe } from '../../src/monitor/checks/watchdogProbe.js';
import { monitorSchema } from '../../src/monitor/config/index.js';
import { createCheck } from '../../src/monitor/engine/check.js';
import { createEngine } from '../../src/monitor/engine/engine.js';
import { createWatchdog } from '../../src/monitor/library/watchdog.js';

const FRAME_MS = 100;
const NAVIGATION = { A: 'active', H: 'held', B: 'starting', S: 'stopped', '?': 'unknown' };
const LEVELS = { OK: '.', WARN: 'w', ERROR: 'E', STALE: 'S' };
const NONE = { x: 0, y: 0, z: 0 };

/**
 * The engine with a check named `it`, on a clock of 100 ms a character.
 *
 * Input: a digit is a message with that `data`, `-` is silence, and `x` is no publisher.
 * Commands: the same, with that speed. Blackout: `z` the monitor is frozen, `p` the simulator paused.
 * Levels: `.` OK, `w` WARN, `E` ERROR, `S` STALE. Reactions: `!` where one starts.
 * Heartbeats, `own` and `watching`: `^` true, `_` false, `?` withheld. All show `z` while frozen.
 */
export function createRig(check, options = {}) {
  const { reaction = undefined, riseAfter = 0, isAutomatic = true, others = [] } = options;
  const steps = [{ type: 'sleep', duration: 0 }];
  const { checks, reactions } = monitorSchema.parse({
    checks: [{ name: 'it', ...check }, ...others],
    reactions: [{ name: 'reaction', checks: ['it'], steps, rearm: 0, ...reaction }],
  });
  const listeners = new Map();
  const unpublished = new Set();
  const gone = new Set();
  const world = { now: 0, navigation: 'unknown', decoded: 0, stampLag: 0, latched: false };
  const senses = {
    watch({ topic }, listener) {
      listeners.set(listener, topic);
      const publisher = () => ({
        id: 'one',
        deadline: Infinity,
        lease: Infinity,
        latched: world.latched,
      });
      return {
        problem: () => (unpublished.has(topic) ? 'it has no publisher' : undefined),
        publishers: () => (unpublished.has(topic) ? [] : [publisher()]),
        presenceOf: (id) => (gone.has(id) ? 'gone' : 'present'),
        isOrphaned: () => false,
        close: () => listeners.delete(listener),
      };
    },
    rosTime: () => world.now,
    navigation: () => world.navigation,
    ...options.senses,
  };

  function opener(config) {
    if (config.type !== 'watchdog') return () => createProbe(config, senses);
    const watchdog = createWatchdog(config.timeout * 1000);
    senses.watch({}, ({ at }) => (watchdog.start(at), watchdog.feed(at)));
    return () => createWatchdogProbe(config, watchdog);
  }
  const engine = createEngine(reactions, { riseAfter, isAutomatic });
  for (const config of checks) engine.add(createCheck(config, opener(config), 0));

  function publish(topic, message, at = world.now, publisher = 'one') {
    const decode = () => (world.decoded++, message);
    const stamp = () => at - world.stampLag;
    const sample = { at, takenAt: world.now, bytes: Buffer.alloc(20), decode, stamp, publisher };
    for (const [listener, its] of listeners) if (its === topic) listener(sample);
  }
  const send = (data, at = world.now) => publish(check.topic, { data }, at);

  /** Judges at `world.now`. */
  function step(circumstances = {}) {
    const result = engine.step(world.now, { navigation: world.navigation, ...circumstances });
    for (const { trigger } of result.due) trigger.finish(world.now);
    return result;
  }

  const show = (output) => {
    if (!output?.value) return '_';
    return output.isInDoubt ? '?' : '^';
  };

  function play(input, navigation = '', { blackout = '', commands = '' } = {}) {
    const rows = ['levels', 'safety', 'warning', 'own', 'watching', 'reactions', 'events'];
    const seen = Object.fromEntries(rows.map((row) => [row, '']));
    const stalls = createStallDetector(world.now);
    const queued = [];
    let pausedSince;
    for (const [index, character] of [...input].entries()) {
      unpublished[character === 'x' ? 'add' : 'delete'](check.topic);
      unpublished[commands[index] === 'x' ? 'add' : 'delete']('commands');
      world.navigation = NAVIGATION[navigation[index] ?? '?'];
      pausedSince = blackout[index] === 'p' ? (pausedSince ?? world.now - FRAME_MS) : undefined;
      if (/\d/.test(character)) queued.push(Number(character));
      if (blackout[index] === 'z') {
        for (const row of rows) seen[row] += 'z';
      } else {
        stalls.look(world.now);
        const stalledSince = stalls.backlogSince(world.now);
        if (/\d/.test(commands[index])) {
          publish('commands', { linear: { ...NONE, x: Number(commands[index]) }, angular: NONE });
        }
        for (const data of queued.splice(0)) send(data, stalledSince);
        const { changed, due } = step({ stalledSince, pausedSince });
        seen.levels += LEVELS[engine.checks[0].reading.level];
        seen.safety += show(engine.heartbeats.safety);
        seen.warning += show(engine.heartbeats.warning);
        seen.own += show(engine.outputs[2]);
        seen.watching += engine.isWatching() ? '^' : '_';
        seen.reactions += due.length > 0 ? '!' : '-';
        seen.events += changed.length > 0 ? '!' : '-';
      }
      world.now += FRAME_MS;
    }
    return seen;
  }

  return {
    engine,
    it: engine.checks[0],
    world,
    senses,
    unpublished,
    gone,
    publish,
    send,
    step,
    play,
  };
}

/** Plays the rows of an aligned timeline that are inputs, and expects the other rows. */
export function expectTimeline(rig, text) {
  const rows = text
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/));
  const { input, navigation, blackout, commands, ...expected } = Object.fromEntries(rows);
  expect(rig.play(input, navigation, { blackout, commands })).toMatchObject(expected);
}
