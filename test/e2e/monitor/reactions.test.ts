import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';
import { expect, test } from 'vitest';
import { parameter } from '../../../src/config/parameter.js';
import { serveAction } from '../../../src/ros/serveAction.js';
import { serveParameters } from '../../../src/ros/serveParameters.js';
import { record } from '../../support/index.js';
import { launchMonitor } from './launchMonitor.js';

const AWKWARD = '$(touch made); "x"\r\nBcc: other@example.invalid';

test('a fault runs every kind of step in order, and a failed step names its cause', async (context) => {
  const { box, node, start, stream, reaches, write } = await launchMonitor(context);
  const done = [];
  const mails = [];
  const smtp = new SMTPServer({
    disabledCommands: ['STARTTLS', 'AUTH'],
    disableReverseLookup: true,
    onData: (data, { envelope }, accept) =>
      text(data).then((body) => [
        mails.push({ body, to: envelope.rcptTo.map((it) => it.address) }),
        accept(),
      ]),
  });
  await once(smtp.listen(0, '127.0.0.1'), 'listening');
  box.defer(() => smtp.close());

  const poses = record(node, 'geometry_msgs/msg/PoseWithCovarianceStamped', 'initialpose');
  node.serve('std_srvs/srv/SetBool', 'brake', ({ data }) => {
    done.push(`brake ${data}`);
    return { success: data, message: 'it is stuck' };
  });
  const action = serveAction(node, 'nav2_msgs/action/Wait', 'wait', {
    accepts: () => true,
    onGoal: (goal) => [done.push(`wait ${goal.request.time.sec}`), goal.end('succeeded')],
  });
  box.defer(() => action.close());
  const values = { speed: 1.5 };
  serveParameters(
    node,
    { speed: parameter.double(1.5, '', { live: 'any' }) },
    values,
    () => values,
    () => done.push(`speed ${values.speed}`),
  );
  const beat = ['heartbeat', '--ros-args', '-r', '__node:=driver'];
  const driver = box.start(beat);
  await box.until('the driver', () => node.graph.nodes().includes('/driver'));
  const respawned = driver.exited.then(() => box.start(beat));

  write('note.sh', '#!/bin/sh\nprintf %s "$MONITOR_CHECK $1" > noted');
  write(
    'mine.mjs',
    `import { writeFileSync } from 'node:fs';
    export const save = ({ message, options }) => writeFileSync(options.file, message.data);`,
  );
  let data = 'fine';
  await stream('std_msgs/msg/String', 'mood', () => ({ data }));
  const monitor = start(`checks:
  - {name: mood, type: expression, topic: mood, healthy_while: msg.data == 'fine'}
reactions:
  - name: all
    checks: [mood]
    steps:
      - {type: publish, topic: initialpose, message: {pose: {pose: {position: {x: 18}}, covariance: [0.5]}}}
      - {type: publish, topic: initialpose, message: {poze: 1}}
      - {type: call, service: brake, request: {data: true}}
      - {type: call, service: brake, request: {data: false}}
      - {type: call, service: absent, timeout: 0.1}
      - {type: action, action: wait, goal: {time: {sec: 3}}, wait: true}
      - {type: set_parameter, node: robot, parameter: speed, value: 1}
      - {type: sleep, duration: 0.01}
      - {type: set_parameter, node: robot, parameter: speed, restore: true}
      - {type: command, command: [./note.sh, '$HOME; x']}
      - {type: command, command: [sleep, '60'], timeout: 0.1}
      - {type: module, path: mine.mjs, export: save, options: {file: saved}}
      - {type: restart, node: driver, timeout: 25}
      - {type: email, server: 127.0.0.1, port: ${smtp.server.address().port}, from: robot@example.invalid, to: [team@example.invalid], message: 'It said {}', args: [msg.data]}
      - {type: log, message: 'finished with {check}'}`);
  await reaches('mood', 'OK');
  data = AWKWARD;
  await box.until('the last step', () => monitor.output().includes('finished with mood'), 60_000);

  expect(poses).toHaveLength(1);
  expect([poses[0].pose.pose.position.x, poses[0].pose.covariance[0]]).toEqual([18, 0.5]);
  expect(done).toEqual(['brake true', 'brake false', 'wait 3', 'speed 1', 'speed 1.5']);
  expect(readFileSync(join(box.home, 'noted'), 'utf8')).toBe('mood $HOME; x');
  expect(readFileSync(join(box.home, 'saved'), 'utf8')).toBe(AWKWARD);
  expect(existsSync(join(box.home, 'made'))).toBe(false);
  expect((await respawned).isRunning()).toBe(true);
  expect(mails).toMatchObject([{ to: ['team@example.invalid'] }]);
  expect(mails[0].body).toMatch(/Subject: mood is ERROR[^]*\r\n\r\nIt said \$\(touch made\)/);
  expect(monitor.output().match(/(?<=all, ).*/g)).toEqual([
    expect.stringMatching(/step 2 .* no field "poze". Did you mean "pose"/),
    'step 4 (call), failed: /brake refused: it is stuck',
    'step 5 (call), failed: /absent has no server',
    'step 11 (command), failed: sleep did not finish within 0.10 s',
  ]);
});

test('scripts and modules give levels, and none of them can hold up a heartbeat', async (context) => {
  const { box, start, stream, reaches, write, beats, safety } = await launchMonitor(context);
  await stream('std_msgs/msg/Int32', 'count', () => ({ data: 7 }));
  write(
    'probe.sh',
    '#!/bin/sh\necho $PPID > worker; [ ! -e broken ] || { echo no lidar >&2; exit 3; }',
  );
  write(
    'mine.mjs',
    `export default ({ message }) => ({ level: 'WARN', reason: 'saw ' + message?.data });
    export function block() { Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0); }`,
  );
  start(`checks:
  - {name: script, type: script, command: [./probe.sh], period: 0.2, severity: warning}
  - {name: missing, type: script, command: [./missing.sh], period: 600, severity: info}
  - {name: mine, type: module, path: mine.mjs, topic: count, period: 0.2, severity: info}
  - {name: stuck, type: module, path: mine.mjs, export: block, timeout: 0.5, severity: info, grace: 0}
reactions:
  - {name: blocked, checks: [missing, stuck], steps: [{type: module, path: mine.mjs, export: block, timeout: 600}]}`);

  await beats(true, true);
  await reaches('missing', 'ERROR', /did not start/);
  await reaches('mine', 'WARN', /saw 7/);
  await reaches('stuck', 'ERROR', /did not finish within 0.50 s/);
  safety.length = 0;
  await box.until('five more beats', () => safety.length >= 5);

  // The monitor starts another worker if this one dies.
  const worker = await box.until('its id', () =>
    Number(readFileSync(join(box.home, 'worker'), 'utf8')),
  );
  process.kill(worker, 'SIGKILL');
  write('broken', '');
  await reaches('script', 'ERROR', /exited with 3: no lidar/);
  await beats(true, false);
});
