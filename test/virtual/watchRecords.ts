import { decodeString } from '../../src/ros/stdMessages.js';

/** A leader's freeze that is shorter than this, with all of a tick to spare, keeps the goal. */
const HARMLESS_FREEZE_MS = 440;

/** Judges invariant 11, that one event is one record under its own cause, and that no stop is for nothing. */
export function watchRecords(world, violations) {
  let timesAbleToDrive = 0;
  let wasAble = false;
  // Without a word from a replica that has died or frozen, nobody knows that its time is over.
  world.bus.tap('safety_controller/state', (bytes) => {
    const isAble = decodeString(bytes) === 'ACTIVE';
    if (isAble && !wasAble) timesAbleToDrive++;
    wasAble = isAble;
  });

  return {
    judge(events, rules) {
      const stops = world.bus.logs
        .map(({ text }) => text)
        .filter((text) => /^Stop \d+:/.test(text));
      const any = (test) => events.some(test);
      const mayHaveDrivenByHand = any(({ topic }) => topic === 'autonomous_mode');
      if (stops.length > timesAbleToDrive && !mayHaveDrivenByHand)
        violations.push(`11: more records than stops: ${stops.join(' | ')}`);

      const hasCeased = any(
        ({ type, mode, act }) => [mode, act].includes('silent') || /die|wall clock/.test(type),
      );
      const blamed = stops.find((text) => /^Stop \d+: [^;]* is stale/.test(text));
      if (blamed && !hasCeased)
        violations.push(`11: silence is blamed, though nothing ceased: ${blamed}`);

      const freezes = events.filter(({ type }) => type === 'freeze');
      const leadersFrozenFor = freezes
        .filter(({ replica }) => replica === 0 || world.controllers.length === 1)
        .reduce((sum, { length }) => sum + length, 0);
      const isGentle = ({ type, names }) =>
        ['heal inputs', 'goal', 'drive by hand'].includes(type) ||
        (type === 'freeze' && leadersFrozenFor < HARMLESS_FREEZE_MS) ||
        (type === 'requests' && !names.includes('stop')) ||
        (['signal', 'source'].includes(type) &&
          Object.values(rules).every(({ reaction = 'stop' }) => reaction !== 'stop'));
      const needless = stops.find((text) => !text.includes('max_blind_hold'));
      if (needless && events.every(isGentle)) violations.push(`a needless stop: ${needless}`);
    },
  };
}
