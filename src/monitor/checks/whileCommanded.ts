import type { Twist } from '../../ros/messages.js';
import type { CheckOf } from '../config/index.js';
import { standsUntil, unjudged, type Probe } from '../engine/probe.js';
import type { Sample, Senses, Source } from './senses.js';
import { limitOf } from './silence.js';

/** A command with no other after it counts for this long. */
const COMMAND_LASTS_MS = 500;
/** A message this long after the last command was not sent because of it. */
const AT_REST_AFTER_MS = 5000;

/** The gate must never wait for us to acknowledge a command. */
const ASIDE: Source['qos'] = { reliability: 'best_effort', durability: 'volatile', depth: 50 };

const NOT_COMMANDED = unjudged({ level: 'OK', reason: 'silent, and the robot is not commanded' });

function asksForMotion(sample: Sample): boolean {
  try {
    const message = sample.decode() as Twist & { twist?: Twist };
    const { linear, angular } = message.twist ?? message;
    return [linear, angular].some(({ x, y, z }) => x !== 0 || y !== 0 || z !== 0);
  } catch {
    return true;
  }
}

/**
 * For a source that may be silent at rest: only the time for which the robot was commanded since
 * its last message counts as silence. So the stop that follows does not clear the fault.
 */
export function whileCommanded(
  probe: Probe,
  config: CheckOf<'topic'>,
  commandTopic: string,
  senses: Senses,
): Probe {
  const timeout = limitOf(config.timeout);
  let unanswered = 0;
  let countedUntil = -Infinity;
  let movingUntil = -Infinity;
  let commandedAt = Infinity;
  /** It has shown that it publishes at rest too, so its silence always counts. */
  let isSteady = false;

  function count(now: number): void {
    if (movingUntil > countedUntil) unanswered += Math.min(now, movingUntil) - countedUntil;
    countedUntil = now;
  }

  const commands = senses.watch({ topic: commandTopic, qos: ASIDE, urgency: 'none' }, (sample) => {
    count(sample.takenAt);
    commandedAt = sample.takenAt;
    movingUntil = asksForMotion(sample) ? commandedAt + COMMAND_LASTS_MS : -Infinity;
  });
  const feed = senses.watch({ ...config, urgency: 'none' }, ({ at }) => {
    [unanswered, countedUntil] = [0, at];
    isSteady ||= at - commandedAt > AT_REST_AFTER_MS;
  });

  return {
    ...probe,
    read(now) {
      count(now);
      const reading = probe.read(now);
      // Until the commands can be heard, as with a misspelt topic, nothing is excused.
      if (commandedAt === Infinity && !commands.problem()) commandedAt = now;
      if (reading.code !== 'silent' && reading.code !== 'never_heard') return reading;
      if (isSteady || unanswered >= timeout) return standsUntil('it is heard', reading);
      return commandedAt < Infinity && !feed.problem() ? NOT_COMMANDED : reading;
    },
    acknowledge() {
      [unanswered, isSteady] = [0, false];
    },
    close() {
      probe.close?.();
      commands.close();
      feed.close();
    },
  };
}
