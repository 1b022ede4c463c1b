import assert from 'node:assert/strict';
import { TELEMETRY_TOPIC } from '../../../src/formats/telemetry.js';
import { BEST_EFFORT } from '../../../src/ros/rosNode.js';
import { isMotion } from '../../../src/sim/rig/happening.js';
import { publishInputs } from '../../support/publishInputs.js';

/**
 * Starts the robot, Nav2 and the inputs, and gives the steps that tests of two replicas share.
 * A lossy link delivers requests seconds late and out of order: an old cancel can end a new goal, and
 * a PAUSE can overtake the cancel.
 */
export function createPair(rig, { isLossy = false } = {}) {
  const { observer, sandbox, node } = rig;
  const services = Object.fromEntries(
    ['stop', 'reset'].map((name) => [
      name,
      node.client('std_srvs/srv/Trigger', `safety_controller/${name}`),
    ]),
  );
  let snapshot;
  let outcome;
  node.subscribe(
    'std_msgs/msg/String',
    TELEMETRY_TOPIC,
    BEST_EFFORT,
    ({ data }) => (snapshot = JSON.parse(data)),
  );
  rig.startRobot();
  rig.startNav2();

  /** Resolves to whether the robot drives. */
  async function tryToDrive() {
    await sandbox.until(
      'an open gate',
      () => snapshot?.safeToNavigate && observer.state() === 'ACTIVE',
      60_000,
    );
    const since = Date.now();
    const goal = await rig.operator.goTo({ x: 900, y: 0 });
    outcome = goal ? undefined : 'rejected';
    void goal?.ended.then((ended) => (outcome = ended.outcome));
    await sandbox.until(
      'motion',
      () => outcome || observer.all('base', since).filter(isMotion).length > 5,
    );
    return !outcome;
  }

  return {
    settings: {
      peer_timeout: 2,
      stall_timeout: 4,
      rest_budget: 5,
      heartbeat_timeout: 30,
      update_timeout: 30,
      max_recovery_hold: 0.5,
      controller_server_timeout: 0,
      server_timeout: 0,
    },
    set: publishInputs(rig),
    snapshot: () => snapshot,
    call: (name) =>
      sandbox.until(`${name} to answer`, () =>
        services[name].call({}, 2000).catch(() => undefined),
      ),

    untilLeader: (name, replicas) =>
      sandbox.until(
        `${name} to lead ${replicas}`,
        () =>
          snapshot?.node === name &&
          snapshot.replicas.length === replicas &&
          snapshot.replicas.filter(({ leading }) => leading).length === 1,
        60_000,
      ),

    async drive() {
      for (let attempt = 0; attempt < (isLossy ? 4 : 1); attempt++) if (await tryToDrive()) return;
      assert.fail(`the goal was ${outcome}`);
    },

    /**
     * Zero, the goal ended, Nav2 down and up again, and no motion from the goal's end on. A live leader
     * relays until it hears of its successor, so call this only when it has been seen to stand by.
     */
    async expectFullStopAndRecovery(since) {
      const calledAt = Date.now();
      const seen = (type, test) => () => observer.all(type, since).find(test);
      const zero = await sandbox.until(
        'a zero',
        seen('base', (each) => !isMotion(each)),
      );
      await sandbox.until('the goal to end', () => outcome && observer.liveGoals().length === 0);
      if (!isLossy) assert.equal(outcome, 'canceled');
      const down = await sandbox.until(
        'Nav2 to go down',
        seen('server', ({ name, state }) => name === 'controller_server' && state === 'inactive'),
      );
      await sandbox.until(
        'the recovery',
        seen('state', ({ state, at }) => state === 'ACTIVE' && at > down.at),
        60_000,
      );
      const end = observer.all('goal').findLast(({ action }) => action === 'navigate_to_pose');
      assert.ok(end.at >= since, `the goal was ${outcome} ${since - end.at} ms before the trigger`);
      assert.deepEqual(
        observer.all('base', Math.max(zero.at, end.at, calledAt)).filter(isMotion),
        [],
      );
      assert.deepEqual(observer.liveGoals(), []);
    },
  };
}
