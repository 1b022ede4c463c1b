import type { Rig } from '../../src/sim/rig/rig.js';
import { HEALTHY_INPUTS, INPUT_TOPICS, type InputTopic } from '../../src/sim/rig/happening.js';

const PERIOD_MS = 100;

/** Controller settings for tests that are about neither ages nor flapping. A test process can stall for seconds. */
export const PATIENT_WITH_INPUTS = {
  stall_timeout: 60,
  update_timeout: 60,
  heartbeat_timeout: 60,
  max_recovery_hold: 0.5,
  controller_server_timeout: 0,
  server_timeout: 0,
  'rules.monitor_watching.reaction': 'report',
};

/** `null` is silence. */
export type InputValues = Partial<Record<InputTopic, string | boolean | null>>;

/** Publishes the controller's inputs, healthy unless told otherwise. The returned function changes them, and gives the time. */
export function publishInputs(
  { node, sandbox }: Rig,
  initial: InputValues = {},
): (changes: InputValues) => number {
  const values = { ...HEALTHY_INPUTS, ...initial };
  const publishers = INPUT_TOPICS.map((topic) => ({
    topic,
    publisher: node.publisher(`std_msgs/msg/${topic === 'robot_state' ? 'String' : 'Bool'}`, topic),
  }));

  function publish(): void {
    for (const { topic, publisher } of publishers)
      if (values[topic] !== null) publisher.publish({ data: values[topic] });
  }

  sandbox.every(PERIOD_MS, publish);
  return (changes) => {
    const changedAt = Date.now();
    Object.assign(values, changes);
    publish();
    return changedAt;
  };
}
