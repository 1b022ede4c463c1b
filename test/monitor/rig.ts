import { expect } from 'vitest';
import { createProbe } from '../../src/monitor/checks/probe.js';
import { monitorSchema } from '../../src/monitor/config/index.js';
import { createCheck } from '../../src/monitor/engine/check.js';
import { createEngine } from '../../src/monitor/engine/engine.js';

const FRAME_MS = 100;
const NAVIGATION = { A: 'active', S: 'stopped', '?': 'unknown' };

/**
 * The engine with one check, named `it`, on a clock of 100 ms a character.
 *
 * Input: a digit is a message with that `data`, `-` is silence, and `x` is no publisher.
 * Levels: `.` OK, `w` WARN, `E` ERROR, `S` STALE. Heartbeats: `^` true, `_` false.
 * Reactions: `!` where one starts.
 */
export function createRig(check, { reaction = undefined, riseAfter = 0, isAutomatic = true } = {}) {
  const steps = [{ type: 'sleep', duration: 0 }];
  const { checks, reactions } = monitorSchema.parse({
    checks: [{ name: 'it', ...check }],
    reactions: [{ name: 'reaction', checks: ['it'], steps, rearm: 0, ...reaction }],
  });
  const listeners = new Set();
  const world = { now: 0, hasPublisher: true, navigation: 'unknown', decoded: 0, stampLag: 0 };
  const senses = {
    watch(_source, listener) {
      listeners.add(listener);
      return {
        problem: () => (world.hasPublisher ? undefined : 'it has no publisher'),
        publishers: () => (world.hasPublisher ? [{ deadline: Infinity, lease: Infinity }] : []),
        close: () => listeners.delete(listener),
      };
    },
    rosTime: () => world.now,
    navigation: () => world.navigation,
  };
  const engine = createEngine(reactions, { riseAfter, isAutomatic });
  engine.checks.push(createCheck(checks[0], () => createProbe(checks[0], senses), 0));

  function send(data, at = world.now) {
    const decode = () => (world.decoded++, { data });
    const sample = { at, takenAt: world.now, decode, stamp: () => at - world.stampLag };
    for (const listener of listeners) listener(sample);
  }

  function play(input, navigation = '') {
    const seen = { levels: '', safety: '', warning: '', reactions: '', events: '' };
    for (const [index, character] of [...input].entries()) {
      world.hasPublisher = character !== 'x';
      world.navigation = NAVIGATION[navigation[index] ?? '?'];
      if (/\d/.test(character)) send(Number(character));
      const { changed, due } = engine.step(world.now, world.navigation);
      for (const { trigger } of due) trigger.finish(world.now);
      seen.levels += { OK: '.', WARN: 'w', ERROR: 'E', STALE: 'S' }[engine.checks[0].reading.level];
      seen.safety += engine.heartbeats.safety.value ? '^' : '_';
      seen.warning += engine.heartbeats.warning.value ? '^' : '_';
      seen.reactions += due.length > 0 ? '!' : '-';
      seen.events += changed.length > 0 ? '!' : '-';
      world.now += FRAME_MS;
    }
    return seen;
  }

  return { engine, world, senses, listeners, send, play };
}

/** Plays the rows `input` and `navigation` of an aligned timeline, and expects the other rows. */
export function expectTimeline(rig, text) {
  const rows = text
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/));
  const { input, navigation, ...expected } = Object.fromEntries(rows);
  expect(rig.play(input, navigation)).toMatchObject(expected);
}
