import type { Input, InputRule } from '../interlock/input.js';
import type { Endpoint } from '../ros/graph.js';
import { followTopic } from '../ros/followTopic.js';
import type { RosNode } from '../ros/rosNode.js';
import type { Interlock } from '../interlock/interlock.js';
import { BOOL, encodeBool, encodeString, STRING } from '../ros/stdMessages.js';
import type { Traffic } from '../formats/telemetry.js';

export interface WatchedInput {
  rule: InputRule;
  /** Looks at who publishes it. */
  refresh: () => void;
}

export interface InputListeners {
  interlock: Interlock;
  assess: () => void;
  record: (traffic: Traffic) => void;
}

/** Subscribes to an input, and has the controller assess whatever may be a fault. */
export function watchInput(
  node: RosNode,
  input: Input,
  { interlock, assess, record }: InputListeners,
): WatchedInput {
  const { rule } = input;
  const type = typeof rule.wanted === 'string' ? STRING : BOOL;
  const resolved = node.resolve(rule.topic);

  const topic = followTopic(
    node,
    type,
    rule.topic,
    ({ data: value }, { publisher, sentAt }) => {
      const now = performance.now();
      interlock.hear(input, { value, publisher, sentAt, arrivedAt: Date.now() }, now);
      // Good news while driving changes nothing before the next tick.
      const isRoutine = value === rule.wanted && interlock.gate.mode() === 'autonomous';
      if (!isRoutine || interlock.isOutdated(now)) assess();
      record({
        topic: resolved,
        type,
        bytes: typeof value === 'string' ? encodeString(value) : encodeBool(value),
      });
    },
    { urgent: true },
  );

  function problemWith(publishers: Endpoint[], now: number): string | undefined {
    const stranger = publishers.find((publisher) => publisher.type !== type);
    if (stranger)
      return `${stranger.node} publishes ${rule.topic} as ${stranger.type}, not ${type}`;
    if (rule.ageLimit() > 0 || input.read(now).condition !== 'unheard') return undefined;
    // DDS keeps the last value for late subscribers only on a reliable link.
    const forgetful = publishers.find(({ latched, reliable }) => !latched || !reliable);
    return (
      forgetful &&
      `without an age limit its QoS must be reliable and transient local, which that of ${forgetful.node} is not`
    );
  }

  return {
    rule,
    refresh() {
      const publishers = topic.refresh();
      const now = performance.now();
      input.seePublishers(
        publishers.map(({ id }) => id),
        problemWith(publishers, now),
        now,
      );
      if (input.fault(now)) assess();
    },
  };
}
