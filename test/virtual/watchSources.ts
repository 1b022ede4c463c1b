import { decodeCommand } from '../../src/ros/twistCodec.js';
import { CREEP, LIMIT_PER_METRE, VALUES } from './sharedTopics.js';

const AGE_LIMIT_MS = 1500;
/** A timer's resolution, and the bus's latency. */
const SLACK_MS = 3;
const COMMAND_TOPICS = ['cmd_vel', 'teleop'];

/**
 * Invariant 9, across every restart and takeover: a fault ends only on later evidence about the same
 * thing. It judges by what the robot said, not by what one controller heard, and shares no logic with them.
 */
export function watchSources(world, rules, said, requests, violations) {
  const { clock, bus, parameters } = world;
  const check = (holds, text) => holds || violations.push(`${text}, at ${clock.now} ms`);
  const isAwake = (process) => !process.isDead && !process.isFrozen;
  const hasWoken = (process) => clock.now - process.wokeAt < 300;
  let command;

  function soleLeader() {
    const [name, ...others] = bus.serving('safety_controller/reset');
    const { process } = world.controllers.findLast((each) => each.name === name) ?? {};
    return others.length === 0 && process && isAwake(process) && !hasWoken(process) && process;
  }

  // Nobody answers for a message that came while they did not listen.
  for (const topic of Object.keys(rules))
    bus.tap(topic, () => {
      const each = said.at(-1);
      if (each) each.listeners = bus.listenersOf(topic, each.lateBy > 0);
    });

  const { onDelivery, afterEach } = { ...bus, ...clock };
  bus.onDelivery = (subscriber, message, info, deliver) => {
    const { topic, process } = subscriber;
    if (COMMAND_TOPICS.includes(topic)) command = { process };
    const heard = topic in rules && said.findLast((each) => each.message === message);
    if (heard && process === soleLeader() && info.trueTime + heard.lateBy + 1 >= clock.now)
      heard.leader = process;
    onDelivery(subscriber, message, info, deliver);
    command = undefined;
  };

  const isKnownTo = (process) => (each) =>
    clock.now > each.at + each.lateBy + SLACK_MS &&
    (each.leader !== undefined || each.listeners?.includes(process));
  const from = (topic, who) => said.filter((each) => each.topic === topic && each.who === who);
  const wasResetAfter = (time) => requests.some(({ name, at }) => name === 'reset' && at >= time);

  function isEventInFault(who, process) {
    const { per } = rules.events;
    const all = per ? from('events', who) : said.filter(({ topic }) => topic === 'events');
    return all.filter(isKnownTo(process)).some((bad) => {
      const later = all.slice(all.indexOf(bad) + 1).filter(({ value }) => value !== 'bad');
      const isSame = (each) => per || each.publisher === bad.publisher || bad.publisher.hasLeft;
      return bad.value === 'bad' && !later.some(isSame);
    });
  }

  function isRingInFault(who, process) {
    const { tolerate = 0, clears_when } = rules.ring;
    const all = from('ring', who);
    const ends = ({ value }) => value === 'good' || (value === 'between' && !clears_when);
    const spell = all.slice(all.findLastIndex(ends) + 1);
    const hasTripped = spell.some((first, index) => {
      const next = spell.slice(index).findIndex(({ at }) => at >= first.at + tolerate * 1000);
      const run = spell.slice(index, index + next + 1);
      const isOneLeaders = run.every(({ leader }) => leader && leader === first.leader);
      const isKnown = tolerate > 0 || clears_when ? isOneLeaders : true;
      return (
        next >= 0 && isKnown && run.every((it) => it.value === 'bad' && isKnownTo(process)(it))
      );
    });
    const last = all.at(-1);
    const isMissing = last?.isMissed && !wasResetAfter(last.at);
    return hasTripped || isMissing;
  }

  function isLatched(topic, process) {
    const isLatching = ({ topic: its, value, at }) =>
      its === topic && value === 'bad' && !wasResetAfter(at);
    return rules[topic].latch && said.filter(isLatching).some(isKnownTo(process));
  }

  /** Whether it may be muted: the zone's last word, or one that is on its way, is a fresh fault. */
  function mayBeMuted() {
    const zone = from('zone', 'left');
    const recent = zone.slice(zone.findLastIndex(({ at }) => at < clock.now - SLACK_MS));
    return recent.some(
      ({ value, at }) => value === 'bad' && clock.now - at < AGE_LIMIT_MS + SLACK_MS,
    );
  }

  /** The highest distance that may still count, since a ramp down takes up to the rest budget. */
  function highestLately(topic) {
    const all = from(topic, 'left');
    const since = clock.now - parameters.rest_budget * 1000;
    const lately = all.slice(
      Math.max(
        0,
        all.findLastIndex(({ at }) => at < since),
      ),
    );
    return Math.max(...lately.map(({ value }) => VALUES[value]));
  }

  function judge(process, x, turn) {
    for (const topic of Object.keys(rules))
      check(!isLatched(topic, process), `9: motion though ${topic} has latched`);
    for (const who of ['left', 'right']) {
      if (rules.events) check(!isEventInFault(who, process), `9: motion against the ${who} event`);
      if (!rules.ring) continue;
      const [direction] = rules.ring.direction ?? [];
      const isBarred = { forward: x > 0, backward: x < 0, turning: turn !== 0 }[direction] ?? true;
      const isMuted = rules.ring.muted_by && mayBeMuted();
      check(
        !isBarred || isMuted || !isRingInFault(who, process),
        `9: motion against the ${who} of the ring`,
      );
    }
    if (hasWoken(process)) return;
    if (rules.zone && highestLately('zone') === VALUES.bad)
      check(Math.abs(x) <= CREEP, '1: the limit of the zone was passed');
    if (!rules.crowd) return;
    check(
      Math.abs(x) <= LIMIT_PER_METRE * highestLately('crowd') + 1e-9,
      '1: the limit of the crowd was passed',
    );
    check(
      clock.now - from('crowd', 'left').at(-1).at < AGE_LIMIT_MS + SLACK_MS,
      '1: motion with no limit to read',
    );
  }

  bus.tap('cmd_vel_filtered', (bytes) => {
    const [x, , , , , turn] = decodeCommand(bytes, 'twist').velocity;
    // This bus has no urgent queue, so after a freeze too short to notice a command can come before a fault.
    const isAhead = clock.now - command?.process.wokeAt <= SLACK_MS;
    if (command && x !== 0 && !isAhead) judge(command.process, x, turn);
  });

  clock.afterEach = () => {
    afterEach();
    if (!rules.ring) return;
    for (const who of ['left', 'right']) {
      const last = said.findLast((each) => each.topic === 'ring' && each.who === who);
      const isOverdue = last?.leader && clock.now - last.at > AGE_LIMIT_MS + 60;
      if (isOverdue && !last.isMissed) last.isMissed = last.leader === soleLeader();
    }
  };
}
