import { describe, test } from 'vitest';
import { isMotion } from '../../../src/sim/rig/happening.js';
import { rigFor } from '../../support/index.js';
import { createPair } from './pair.js';

// How soon the zero comes is a benchmark; here the timeout only has to outlast a busy machine's pauses.
describe.concurrent('two replicas', () => {
  test.for(['SIGKILL', 'SIGSTOP'])(
    'after %s of the leader the standby stops the robot and leads, until the leader is back',
    async (signal, context) => {
      const rig = await rigFor(context);
      const { observer, sandbox } = rig;
      const pair = createPair(rig);
      const leader = rig.startController(pair.settings);
      const standby = rig.startController(
        { ...pair.settings, priority: -1, latch_file: 'spare.json' },
        ['-r', '__node:=spare'],
      );
      await pair.untilLeader('/safety_controller', 2);
      await pair.drive();

      let since = Date.now();
      leader.signal(signal);
      await pair.expectFullStopAndRecovery(since);
      context.expect(standby.output()).toMatch('Stop 1: /spare took over from /safety_controller');
      await pair.drive();

      // The one that comes back leaves the goal alone, and leads from the next stop on.
      if (signal === 'SIGSTOP') leader.signal('SIGCONT');
      else rig.startController(pair.settings);
      await pair.untilLeader('/spare', 2);
      context.expect(standby.output()).not.toMatch('Stop 2');
      context.expect(leader.output()).not.toMatch('Stop 1');
      since = pair.set({ 'safety/heartbeat': false });
      await pair.untilLeader('/safety_controller', 2);
      pair.set({ 'safety/heartbeat': true });
      await pair.expectFullStopAndRecovery(since);
      await pair.drive();

      // A latch outlives the replica that set it, with no file in common.
      await pair.call('stop');
      await sandbox.until('the latch', () => observer.reason().includes('latched'));
      since = Date.now();
      sandbox.processes
        .findLast((each) => each !== standby && each.title === 'the controller')
        .signal('SIGKILL');
      await pair.untilLeader('/spare', 1);
      await rig.untilState('INACTIVE');
      context.expect(pair.snapshot().reasons.map(({ source }) => source)).toContain('latch');
      context.expect(observer.all('base', since).filter(isMotion)).toEqual([]);
    },
  );
});
