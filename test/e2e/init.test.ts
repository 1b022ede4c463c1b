import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'vitest';
import { BEST_EFFORT, LATCHED } from '../../src/ros/rosNode.js';
import { checkFiles } from '../../src/tools/check/checkFiles.js';
import { sandboxFor } from '../support/index.js';

describe.concurrent('init', () => {
  test('writes files for a robot in a namespace, and the commands that it prints run them', async (context) => {
    const { expect } = context;
    const sandbox = await sandboxFor(context);
    const base = await sandbox.node('base', '/robot1');
    const scan = base.publisher('sensor_msgs/msg/LaserScan', 'scan', BEST_EFFORT);
    base.subscribe('geometry_msgs/msg/Twist', 'cmd_vel', BEST_EFFORT, () => {});
    base.publisher('std_msgs/msg/Bool', 'hardware/e_stop', LATCHED).publish({ data: false });
    base.publisher('std_msgs/msg/Bool', 'front_bumper', LATCHED).publish({ data: true });
    sandbox.every(200, () => scan.publish({}));

    const init = sandbox.start(['init', 'my robot']);
    expect((await init.exited).code).toBe(0);
    expect(init.stdout()).toMatch(/Preset: husarion\n.*Sensors measured: scan\n.*: front_bumper\n/);
    const folder = join(sandbox.home, 'my robot');
    const files = readdirSync(folder).map((name) => join(folder, name));
    expect(checkFiles(files, {})).toMatchObject({ warnings: [], refusals: [] });

    const status = {};
    base.subscribe(
      'diagnostic_msgs/msg/DiagnosticStatus',
      'safety_controller/status',
      LATCHED,
      ({ values }) => {
        for (const { key, value } of values) status[key] = value;
      },
    );
    for (const [, args] of init.stdout().matchAll(/^ +safety-controller (.*)$/gm))
      sandbox.spawn(['sh', '-c', `exec "$SAFETY_CONTROLLER_BIN" ${args}`]);
    await sandbox.until(
      () => `the controller to hear the e-stop and the monitor: ${JSON.stringify(status)}`,
      () => status.emergency_stop === 'false' && /true|false/.test(status.safety_heartbeat),
      60_000,
    );
    expect(status.enforce).toBe('false');

    const again = sandbox.start(['init', 'my robot']);
    expect((await again.exited).code).toBe(1);
    expect(again.stderr()).toContain('overwrites nothing');
  });

  test('writes nothing for an empty graph', async (context) => {
    const sandbox = await sandboxFor(context);
    const init = sandbox.start(['init', 'empty']);
    context.expect((await init.exited).code).toBe(1);
    context
      .expect(init.stderr())
      .toContain(`no robot was found in / on ROS domain ${sandbox.domainId}`);
    context.expect(readdirSync(join(sandbox.home, 'empty'))).toEqual([]);
  });
});
