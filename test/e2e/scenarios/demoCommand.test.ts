import { existsSync, readFileSync } from 'node:fs';
import { describe, test } from 'vitest';
import { PATIENT_WITH_INPUTS, sandboxFor } from '../../support/index.js';
import { toRosArgs } from '../../../src/sim/rig/rig.js';

const childrenOf = ({ pid }) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim().split(' ');

describe.concurrent('the demo', () => {
  test('fails a controller that lets no manual command through', async (context) => {
    const sandbox = await sandboxFor(context);
    const demo = sandbox.start([
      'demo',
      '--scenario',
      'manual',
      ...toRosArgs({ ...PATIENT_WITH_INPUTS, manual_cmd_vel_topic: 'elsewhere' }),
    ]);

    context.expect((await demo.exited).code).toBe(1);
    context.expect(demo.stdout()).toMatch(/ok {2}no motion reached the base after the zero/);
    context.expect(demo.stdout()).toMatch(/never {2}the joystick moves the robot +FAIL/);
    context.expect(demo.stdout()).toContain('0 of 1 held. Failed: manual.');
  });

  test('takes keys, prints the timeline of a stop, and leaves no process behind after Ctrl-C', async (context) => {
    const sandbox = await sandboxFor(context);
    const keyboard = `${sandbox.home}/keys`;
    await sandbox.spawn(['mkfifo', keyboard]).exited;
    const args = ['demo', '--port', '0', ...toRosArgs(PATIENT_WITH_INPUTS)];
    const demo = sandbox.spawn([
      'sh',
      '-c',
      'exec "$SAFETY_CONTROLLER_BIN" "$@" <> keys',
      'sh',
      ...args,
    ]);
    const untilPrinted = (pattern) =>
      sandbox.until(String(pattern), () => pattern.test(demo.stdout()), 60_000);

    await untilPrinted(/http:\/\/[^]*the robot moves/);
    await sandbox.spawn(['sh', '-c', 'printf e > keys']).exited;
    await untilPrinted(/estop is true[^]*ms {2}zero velocity is sent to the base/);
    await sandbox.spawn(['sh', '-c', 'printf e > keys']).exited;
    await untilPrinted(/estop is false[^]*the controller is ACTIVE/);

    const children = childrenOf(demo);
    demo.signal('SIGINT');
    context.expect((await demo.exited).code).toBe(0);
    context.expect(children).toHaveLength(6);
    context.expect(children.filter((pid) => existsSync(`/proc/${pid}`))).toEqual([]);
  });

  test('says which of its parts ended, and why', async (context) => {
    const sandbox = await sandboxFor(context);
    const demo = sandbox.start(['demo', '--scenario', 'all', '--ros-args', '-p', 'settle_tim:=1']);
    context.expect((await demo.exited).code).toBe(1);
    context
      .expect(demo.stderr())
      .toMatch(/the controller ended unexpectedly[^]*Did you mean "settle_time"/);
  });
});
