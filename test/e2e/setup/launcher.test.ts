import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const { SAFETY_CONTROLLER_BIN: BIN, SAFETY_CONTROLLER_RUNTIME: RUNTIME } = process.env;
const scratch = fs.mkdtempSync(join(tmpdir(), 'set up '));
afterAll(() => fs.rmSync(scratch, { recursive: true }));

function run(args, env, program = BIN) {
  const { status, stdout, stderr } = spawnSync(program, args, {
    env,
    encoding: 'utf8',
    timeout: 100_000,
  });
  return { status, output: stderr + stdout };
}

describe('with no runtime', () => {
  const cache = join(scratch, 'empty');
  const bare = { PATH: process.env.PATH, SAFETY_CONTROLLER_CACHE: cache };

  test('help works, through a symbolic link in a folder with a space', () => {
    const link = join(scratch, 'linked');
    fs.symlinkSync(BIN, link);
    expect(run(['setup', '--help'], bare, link)).toEqual({
      status: 0,
      output: expect.stringMatching(/^Usage/),
    });
  });

  test.each(['run', 'guard'])('%s says to set up, and builds nothing', (command) => {
    const { status, output } = run([command], bare);
    expect(output).toContain('Run: safety-controller setup');
    expect(status).toBe(1);
    expect(fs.existsSync(cache)).toBe(false);
  });

  test('set-up names the distros that have wheels', () => {
    expect(run(['setup'], { ...bare, SAFETY_CONTROLLER_DISTRO: 'humble' })).toEqual({
      status: 1,
      output: expect.stringContaining('only of jazzy and kilted'),
    });
  });

  test('set-up says what to install when there is no compiler', () => {
    const env = { ...process.env, ...bare, CXX: 'no-such-c++' };
    expect(run(['setup'], env)).toEqual({
      status: 1,
      output: expect.stringMatching(/needs no-such-c\+\+.*apt install build-essential/),
    });
  });

  test.each([
    ['foxy', 'foxy is too old'],
    ['', 'ROS_DISTRO is not set'],
  ])('set-up refuses a sourced ROS 2 whose distro is "%s"', (ROS_DISTRO, message) => {
    expect(run(['setup'], { ...process.env, ...bare, ROS_DISTRO })).toEqual({
      status: 1,
      output: expect.stringContaining(message),
    });
  });
});

test('a nested call keeps the runtime, and the launcher leaves no process behind', () => {
  const script = 'echo $PPID $SAFETY_CONTROLLER_RUNTIME';
  expect(run(['exec', 'sh', '-c', script], process.env).output).toBe(`${process.pid} ${RUNTIME}\n`);
});

describe("with this ROS 2 sourced under a user's workspace", () => {
  const workspace = join(scratch, 'share/workspace/install');
  const env = {
    ...process.env,
    SAFETY_CONTROLLER_CACHE: join(scratch, 'cache'),
    AMENT_PREFIX_PATH: `${workspace}:${process.env.AMENT_PREFIX_PATH}`,
  };
  let runtime;

  function defineMessage(text) {
    const files = {
      'share/ament_index/resource_index/rosidl_interfaces/mower_msgs': 'msg/Blade.msg\n',
      'share/mower_msgs/msg/Blade.msg': text,
    };
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(join(workspace, name)), { recursive: true });
      fs.writeFileSync(join(workspace, name), content);
    }
  }

  const generated = () =>
    fs.readFileSync(
      join(runtime, 'node/node_modules/rclnodejs/generated/mower_msgs/mower_msgs__msg__Blade.js'),
      'utf8',
    );

  function start() {
    const child = spawn(BIN, ['setup'], { env });
    let output = '';
    child.stderr.on('data', (text) => (output += text));
    return { child, output: () => output, exit: once(child, 'close').then(([code]) => code) };
  }

  // Compiling the addon again would take a minute, so this runtime starts as a copy.
  beforeAll(() => {
    const find =
      'root=.; . runtime/environment.sh; find_runtime; echo "$SAFETY_CONTROLLER_RUNTIME"';
    runtime = execFileSync('sh', ['-c', find], { env, encoding: 'utf8' }).trim();
    fs.mkdirSync(runtime, { recursive: true });
    execFileSync('cp', ['-a', join(RUNTIME, 'node'), join(RUNTIME, 'stamps'), runtime]);
  });

  test("set-up generates the user's messages, and has nothing to do the second time", () => {
    defineMessage('float32 speed\n');
    expect(run(['setup'], env).output).toMatch(/Binding mower_msgs .*\(sourced\) is ready/s);
    expect(generated()).toContain('speed');
    expect(run(['setup', '--quiet'], env)).toEqual({ status: 0, output: '' });
  });

  test('a killed set-up is made good by two that start together, which do the work once', async () => {
    defineMessage('float32 height\n');
    const killed = start();
    await once(killed.child.stderr, 'data');
    killed.child.kill('SIGKILL');
    await killed.exit;
    defineMessage('float32 torque\n');

    const pair = [start(), start()];
    expect(await Promise.all(pair.map((it) => it.exit))).toEqual([0, 0]);
    expect(pair.filter((it) => it.output().includes('Binding mower_msgs'))).toHaveLength(1);
    expect(generated()).toContain('torque');
  });

  test('a definition that does not parse costs only its own package', () => {
    defineMessage('not a definition at all\n');
    expect(run(['setup'], env)).toEqual({
      status: 0,
      output: expect.stringContaining('Going on without it'),
    });
  });
});
