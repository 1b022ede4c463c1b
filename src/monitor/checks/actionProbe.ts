import { isLive } from '../../ros/goalStatus.js';
import type { MessageOf } from '../../ros/messages.js';
import type { CheckOf } from '../config/index.js';
import {
  error,
  HEALTHY,
  inSeconds,
  stale,
  standsUntil,
  unjudged,
  warning,
  type Probe,
} from '../engine/probe.js';
import { createPauseExcuse } from './pauseExcuse.js';
import type { Senses } from './senses.js';
import { limitOf, urgencyFor } from './silence.js';

const ACCEPTED = 1;

/** Follows every goal of an action, whoever sent it, by its status and feedback topics. */
export function createActionProbe(config: CheckOf<'action'>, senses: Senses): Probe {
  const { action, duty_cycle } = config;
  const [feedbackTimeout, maxDuration] = [config.feedback_timeout, config.max_duration].map(
    limitOf,
  ) as [number, number];
  const topics = `${senses.resolve(action)}/_action`;
  let goals = new Map<string, { since: number; progressAt: number; isQueued: boolean }>();
  let servers: string[] = [];
  /** Since the start, or the last stall. The stop ends the goal, which shows nothing. */
  let hasFeedback = false;
  const pause = createPauseExcuse();

  const status = senses.watch({ topic: `${topics}/status`, duty_cycle }, (sample) => {
    const { status_list } = sample.decode() as MessageOf<'action_msgs/msg/GoalStatusArray'>;
    const live = status_list.filter((goal) => isLive(goal.status));
    servers = status.publishers().map(({ id }) => id);
    goals = new Map(
      live.map((goal) => {
        const id = Buffer.from(goal.goal_info.goal_id.uuid).toString('hex');
        const known = goals.get(id);
        const progressAt = known && !known.isQueued ? known.progressAt : sample.takenAt;
        const isQueued = goal.status === ACCEPTED;
        return [id, { since: known?.since ?? sample.takenAt, progressAt, isQueued }];
      }),
    );
  });

  const urgency = urgencyFor(feedbackTimeout);
  // The goal's id is the first 16 bytes after the CDR header, so feedback is never decoded.
  const feedback = config.feedback_timeout
    ? senses.watch({ topic: `${topics}/feedback`, duty_cycle, urgency }, ({ bytes, at }) => {
        const goal = goals.get(bytes.toString('hex', 4, 20));
        if (goal) goal.progressAt = Math.max(goal.progressAt, at);
        hasFeedback = true;
      })
    : undefined;

  return {
    patience: 0,
    read(now) {
      const publishers = status.publishers();
      // A server that dies never reports the end of its goals.
      if (!publishers.some(({ id }) => servers.includes(id))) goals.clear();
      const navigation = senses.navigation(now);
      // A server that is not configured has no action.
      const isExcused = pause.excuses(publishers.length === 0, navigation);
      if (publishers.length === 0) {
        const reason = `${action} has no server`;
        return isExcused ? unjudged(warning(reason)) : pause.explain(stale('node_absent', reason));
      }
      for (const { since, progressAt, isQueued } of goals.values()) {
        if (now - since > maxDuration) {
          const reason = `a goal of ${action} has run for more than ${inSeconds(maxDuration)}`;
          return error('took_too_long', reason, inSeconds(now - since));
        }
        if (isQueued || now - progressAt <= feedbackTimeout) continue;
        const why = feedback?.problem();
        const length = inSeconds(now - progressAt);
        const what = `a goal of ${action} has had no feedback for ${length}`;
        const fault = error('no_progress', why ? `${what}: ${why}` : what, length);
        hasFeedback = false;
        return navigation === 'active' ? standsUntil('feedback comes', fault) : fault;
      }
      return hasFeedback || !feedback ? HEALTHY : unjudged(HEALTHY);
    },
    acknowledge: () => pause.acknowledge(),
    isTiming: () => goals.size > 0,
    skip(from, to) {
      for (const goal of goals.values()) {
        goal.since = Math.min(goal.since + to - from, to);
        goal.progressAt = Math.min(goal.progressAt + to - from, to);
      }
    },
    values: () => ({ goals: String(goals.size) }),
    close() {
      status.close();
      feedback?.close();
    },
  };
}
