import type { TestContext } from 'vitest';
import type { RigOptions, Settings } from '../../../src/sim/rig/rig.js';
import { isMotion } from '../../../src/sim/rig/happening.js';
import { PATIENT_WITH_INPUTS, publishInputs, rigFor } from '../../support/index.js';

export const FAR = { x: 50, y: 0 };
const STOP_TIMEOUT_MS = 3000;
export const QUICK_TO_ESCALATE = { nav2_stop_timeout: STOP_TIMEOUT_MS / 1000 };

/** A robot and a controller, and the steps and judgements that every Nav2 fault is put through. Nav2 is the test's to start. */
export async function createTrial(
  context: TestContext,
  options: RigOptions,
  settings: Settings = {},
) {
  const { expect } = context;
  const rig = await rigFor(context, options);
  const { sandbox, observer, operator } = rig;
  const setInputs = publishInputs(rig);
  rig.startRobot();
  const startController = (rosArgs = []) =>
    rig.startController(
      {
        nav2_stop_timeout: 15,
        rest_budget: 2,
        ...PATIENT_WITH_INPUTS,
        ...settings,
      },
      rosArgs,
    );

  const untilZero = (since: number) =>
    sandbox.until('a zero at the base', () =>
      observer.all('base', since).find((each) => !isMotion(each)),
    );
  const untilRest = () => sandbox.until('the robot to rest', () => !isMotion(observer.robot()));

  const trial = {
    ...rig,
    controller: startController(),
    restartController: (rosArgs) => (trial.controller = startController(rosArgs)),
    setInputs,
    untilZero,
    untilRest,

    async drive(send = () => operator.goTo(FAR)) {
      await rig.untilState('ACTIVE');
      const goal = await send();
      expect(goal, 'the goal is accepted').toBeDefined();
      await sandbox.until('full speed', () => observer.robot().velocity.linear > 0.45);
      return goal;
    },

    /** Presses the e-stop. The zero must not have waited for Nav2, so it comes before any cancel or transition. */
    async stop() {
      const since = setInputs({ estop: true });
      const zero = await untilZero(since);
      await untilRest();
      const reactions = [
        ...observer.all('goal', since).filter(({ status }) => status === 'canceling'),
        ...observer.all('server', since).filter(({ state }) => state === 'deactivating'),
      ];
      expect(
        reactions.filter(({ at }) => at < zero.at),
        'before the zero',
      ).toEqual([]);
      return zero.at;
    },

    untilServers: (state: string, servers = rig.managedServers) =>
      sandbox.until(`${servers.join(', ')} to be ${state}`, async () =>
        (await Promise.all(servers.map((server) => operator.stateOf(server)))).every(
          (each) => each === state,
        ),
      ),

    untilBlamed: (pattern: RegExp, since = 0) =>
      sandbox.until(
        () => `the status to match ${pattern}; it says: ${observer.reason()}`,
        () => observer.all('reason', since).find(({ text }) => pattern.test(text)),
      ),

    /** At the stop timeout, and not before. */
    async untilEscalated(stoppedAt: number, culprit: string) {
      const raised = await sandbox.until('escalate', () =>
        observer.all('escalate').find(({ isRaised }) => isRaised),
      );
      expect(raised.at - stoppedAt).toBeGreaterThan(STOP_TIMEOUT_MS - 100);
      await trial.untilBlamed(new RegExp(`did not stop[^;]*${culprit}`));
    },

    expectNoEscalation: () =>
      expect(observer.all('escalate').filter(({ isRaised }) => isRaised)).toEqual([]),

    /** The gate stayed shut since that time, the same controller gets back to ACTIVE, and only a new goal moves the robot. */
    async recover(stoppedAt: number) {
      const releasedAt = setInputs({ estop: false });
      await sandbox.until(
        () => `recovery; the controller is ${observer.state()} (${observer.reason()})`,
        () =>
          observer.state() === 'ACTIVE' &&
          observer.all('state', stoppedAt).some(({ state }) => state === 'ACTIVE'),
        45_000,
      );
      await trial.untilServers('active');
      await sandbox.until('escalate to fall', () => !observer.isEscalated());
      expect(observer.all('base', stoppedAt).filter(isMotion), 'motion at the base').toEqual([]);
      expect(
        observer.all('goal', releasedAt).filter(({ status }) => status === 'executing'),
        'resumed goals',
      ).toEqual([]);
      await trial.drive();
      expect(trial.controller.isRunning()).toBe(true);
    },

    /** Waits until a server has entered a state so often, and expects the pauses to have grown. */
    async expectBackOff(server: string, state: string, since: number) {
      const attempts = () =>
        observer
          .all('server', since)
          .filter((each) => each.name === server && each.state === state);
      const firstLongPause = () =>
        attempts().findIndex(({ at }, index, all) => at - all[index - 1]?.at >= 2000);
      await sandbox.until(
        `${server} to be retried after a long pause`,
        () => attempts().length >= 4 && firstLongPause() > 0,
      );
      // Pauses of 0.5, 1 and 2 s, and each round may ask through the manager and directly.
      expect(firstLongPause()).toBeLessThanOrEqual(6);
    },
  };
  return trial;
}
