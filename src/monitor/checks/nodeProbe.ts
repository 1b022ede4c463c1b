import { isTransitional, stateOfId } from '../../nav2/serverState.js';
import type { MessageOf } from '../../ros/messages.js';
import type { CheckOf } from '../config/index.js';
import { isPaused } from '../engine/navigation.js';
import {
  error,
  HEALTHY,
  inSeconds,
  late,
  stale,
  warning,
  type Probe,
  type Reading,
} from '../engine/probe.js';
import { createPauseExcuse } from './pauseExcuse.js';
import type { Feed, Senses, Source } from './senses.js';

const EVENT = 'lifecycle_msgs/msg/TransitionEvent';
const EVENT_QOS: Source['qos'] = { reliability: 'reliable', durability: 'volatile', depth: 10 };
const ASK_EVERY_MS = 250;
/** After a transition's event, for the manager to ask its own question. */
const HUSH_MS = { settled: 1000, inTransition: 10_000 };
/** Three questions in a row have had no answer. */
const LOST_AFTER_MS = 3 * ASK_EVERY_MS;
/** The controller stops within this when one of its servers goes down. */
const NOTICE_MS = 250;
const PAUSED: Reading = { level: 'OK', reason: 'paused by the controller' };

/**
 * Presence in the graph, and the lifecycle state. On Fast DDS a reply to our get_state can cost a
 * manager the reply to its own, and it then abandons its command. So while a manager may be at
 * work, the state is taken from the node's transition events alone.
 */
export function createNodeProbe(config: CheckOf<'node'>, senses: Senses): Probe {
  const { node, state: wanted } = config;
  const timeout = config.timeout * 1000;
  const mayBePaused = config.pausable && wanted === 'active';
  const pause = createPauseExcuse();
  let seenAt: number | undefined;
  /** Its last word, and the earliest that it can have said so. */
  let known: { state: string; at: number } | undefined;
  let events: { of: string; feed: Feed } | undefined;
  let isAsking = false;
  let nextAskAt = -Infinity;
  let movedAt = -Infinity;
  let pausedAt = -Infinity;
  /** It ceased to answer while it should have. A stop does not end that. */
  let isHung = false;
  /** Until then a controller may yet be heard, and say that the pause is its own. */
  let controllerDueAt: number | undefined;
  let hasBeenUp = false;

  function learn(state: string, at: number): void {
    if (at >= (known?.at ?? at)) [known, isHung] = [{ state, at }, false];
  }

  function followEvents(fullName: string): void {
    events?.feed.close();
    const topic = `${fullName}/transition_event`;
    const source = { topic, message_type: EVENT, qos: EVENT_QOS, urgency: 'none' } as const;
    const feed = senses.watch({ ...source, duty_cycle: config.duty_cycle }, (sample) => {
      const state = stateOfId((sample.decode() as MessageOf<typeof EVENT>).goal_state.id);
      movedAt = sample.takenAt;
      learn(state, movedAt);
      const settled = Math.min(HUSH_MS.settled, timeout / 2);
      nextAskAt = movedAt + (isTransitional(state) ? HUSH_MS.inTransition : settled);
    });
    events = { of: fullName, feed };
  }

  function ask(fullName: string, now: number): void {
    [isAsking, nextAskAt] = [true, now + Math.min(ASK_EVERY_MS, timeout / 4)];
    void senses
      .lifecycleState(fullName, timeout / 2)
      .then(
        (state) => learn(state, now),
        () => {}, // The age of its last word tells of it.
      )
      .then(() => (isAsking = false));
  }

  function judgeState(now: number): Reading {
    if (!known) return stale('no_answer', `${node} has not answered get_state`);
    if (now - Math.max(known.at, pausedAt) > timeout || isHung) {
      const length = inSeconds(now - known.at);
      return late(stale('no_answer', `${node} has not answered get_state for ${length}`, length));
    }
    if (known.state === wanted) return HEALTHY;
    return error('node_state', `${node} is ${known.state}, not ${wanted}`, known.state);
  }

  /** Either way the heartbeats stay down, but only one of the two is the server's fault. */
  function unlessTooEarly(fault: Reading, now: number): Reading {
    const isControllerDue = mayBePaused && now < (controllerDueAt ?? now);
    if (fault.code !== 'node_state' || !isControllerDue) return fault;
    if (hasBeenUp && !senses.findNode('safety_controller', now)) return fault;
    return { ...fault, level: 'STALE', reason: `${fault.reason}, and no controller is heard yet` };
  }

  return {
    patience: timeout,
    read(now) {
      controllerDueAt ??= now + (config.grace ?? config.timeout) * 1000;
      const fullName = senses.findNode(node, now);
      if (fullName) seenAt = now;
      if (seenAt === undefined || now - seenAt > timeout) {
        known = undefined;
        return stale('node_absent', `${node} is not in the graph`);
      }
      if (!wanted) return HEALTHY;
      if (fullName && fullName !== events?.of) followEvents(fullName);

      const navigation = mayBePaused ? senses.navigation(now) : 'unknown';
      if (navigation !== 'unknown') controllerDueAt = -Infinity;
      if (isPaused(navigation)) pausedAt = now;
      const isQuiet = isPaused(navigation) && known !== undefined && !isHung;
      if (fullName && !isQuiet && !isAsking && now >= nextAskAt) ask(fullName, now);

      const reading = judgeState(now);
      // A word from the pause says nothing about the time after it.
      const isOfPause = now - pausedAt <= timeout && (known?.at ?? -Infinity) <= pausedAt;
      const isNews = navigation !== 'unknown' && now - movedAt < NOTICE_MS;
      const isExcused = pause.excuses(
        reading !== HEALTHY,
        isOfPause || isNews ? 'stopped' : navigation,
      );
      hasBeenUp ||= reading === HEALTHY;
      isHung ||= reading.isLate === true;
      if (isHung || known?.state === 'finalized' || reading === HEALTHY) return reading;
      if (!isExcused) return pause.explain(unlessTooEarly(reading, now));
      return known && known.state !== 'unconfigured' ? PAUSED : warning(reading.reason);
    },
    dueAt: () => (isAsking ? Infinity : nextAskAt),
    hasLostServer: (now) =>
      mayBePaused && now - Math.max(known?.at ?? -Infinity, pausedAt) > LOST_AFTER_MS,
    acknowledge: () => pause.acknowledge(),
    values: () => ({ ...(known && { state: known.state }) }),
    close: () => events?.feed.close(),
  };
}
