import { describe, test } from 'vitest';
import { createAutonomyGuard } from '../../../src/guard/autonomyGuard.js';
import { LATCHED } from '../../../src/ros/rosNode.js';
import { BOOL, stageFor } from './stageFor.js';

describe.concurrent('on this middleware', () => {
  test('a word lasts as long as its own publisher', async (context) => {
    const stage = await stageFor(context);
    const { node, sandbox } = stage;
    const driver = node.publisher(BOOL, 'button', LATCHED);
    driver.publish({ data: false });
    node.publisher(BOOL, 'button', LATCHED);
    const bumper = node.publisher(BOOL, 'bumper', LATCHED);
    sandbox.every(100, () => bumper.publish({ data: false }));
    stage.start({ estop_topics: ['button', 'bumper'], estop_timeout: 0, heartbeat_timeout: 2 });

    /** Says one thing from a new publisher, which stops the robot. */
    async function interject(topic, data) {
      await stage.drive();
      const publisher = node.publisher(BOOL, topic, LATCHED);
      publisher.publish({ data });
      await stage.untilState('INACTIVE');
      stage.coast();
      return publisher;
    }

    // One false heartbeat holds past its age limit, for as long as its sender stays.
    const dissenter = await interject('safety/heartbeat', false);
    const saidAt = Date.now();
    await sandbox.until('two age limits', () => Date.now() - saidAt > 4000);
    await stage.untilReason(/^safety_heartbeat is false/);
    dissenter.close();

    // A tool presses the e-stop and exits, and the driver keeps saying false.
    (await interject('bumper', true)).close();

    // The button's driver exits, and its successor has never spoken.
    await stage.drive();
    const from = stage.base.length;
    driver.close();
    await stage.untilReason(/button has lost its publisher/);
    context.expect(await stage.motionAfterZero(from)).toEqual([]);
  });

  test("a guard on the verdict follows a user's rule, and blocks in its hold", async (context) => {
    const stage = await stageFor(context);
    const { node, sandbox } = stage;
    const person = node.publisher(BOOL, 'person', LATCHED);
    person.publish({ data: false });
    const guard = createAutonomyGuard(node.rclNode, {
      state_topic: '',
      mode_topic: '',
      verdict_topic: 'safety_controller/safe_to_navigate',
      verdict_timeout: 30,
    });
    sandbox.defer(() => guard.close());
    stage.start({
      'rules.person.topic': 'person',
      'rules.person.fault_when': 'msg.data',
      'rules.person.timeout': 0,
      'rules.person.reaction': 'hold',
    });
    await guard.guardedWait(30);

    person.publish({ data: true });
    await sandbox.until('the guard to block', () => guard.getBlockingReason());
    context.expect(guard.getBlockingReason()).toBe('/safety_controller/safe_to_navigate is false');
    person.publish({ data: false });
    await guard.guardedWait(30);
    const states = stage.states.map(({ data }) => data);
    context.expect(states.slice(states.indexOf('ACTIVE'))).not.toContain('DEACTIVATING');
  });
});
