import { expect, onTestFinished, test } from 'vitest';
import { controllerSchema } from '../../src/config/controllerSchema.js';
import { defaultsOf } from '../../src/config/parameter.js';
import { createVelocityTopics } from '../../src/controller/velocityTopics.js';
import { TWIST_TYPES } from '../../src/ros/twistCodec.js';
import { createBus } from '../virtual/bus.js';
import { createClock } from '../virtual/clock.js';

test("the monitor, which listens to the gate's output, neither counts as its base nor pins its type", async () => {
  const clock = createClock();
  onTestFinished(clock.restore);
  const bus = createBus(clock);
  const node = bus.createNode('safety_controller');
  const topics = createVelocityTopics(node, defaultsOf(controllerSchema), {});
  async function typeAfter(listener, type) {
    bus.createNode(listener).subscribe(type, 'cmd_vel_filtered', {}, () => {});
    for (let round = 0; round < 2; round++) {
      await clock.run(1000);
      for (const poll of Object.values(topics.polls).flat()) poll();
    }
    await clock.run(1000);
    return node.graph.publishersOf('cmd_vel_filtered')[0].type;
  }

  expect(await typeAfter('safety_monitor', TWIST_TYPES.twist)).toBe(TWIST_TYPES.twist);
  expect(topics.hasListener()).toBe(false);
  expect(await typeAfter('base', TWIST_TYPES.twist_stamped)).toBe(TWIST_TYPES.twist_stamped);
  expect(topics.problems(0)).toEqual([]);
});
