import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { beforeAll, expect, test, type TestContext } from 'vitest';
import { sandboxFor } from '../../support/index.js';
import { buildTickTree } from './buildTickTree.js';

const TREES = join(import.meta.dirname, '../../../behavior_trees');
const FORMATS = process.env.ROS_DISTRO === 'humble' ? ['v3'] : ['v3', 'v4'];
const SHIPPED = FORMATS.flatMap((format) =>
  ['navigate_to_pose', 'navigate_through_poses'].map((name) => join(TREES, format, `${name}.xml`)),
);
const VERDICT = 'safety_controller/safe_to_navigate';
const HEALTHY: Record<string, string | boolean> = {
  robot_state: 'active',
  autonomous_mode: true,
  'safety/heartbeat': true,
  'warning/heartbeat': true,
  [VERDICT]: true,
};

let command: [string, string];
beforeAll(async () => {
  command = await buildTickTree();
}, 900_000);

/** A tree runner in the namespace /robot, and publishers that repeat whatever `inputs` holds. */
async function start(context: TestContext, initial: typeof HEALTHY, periodMs = 50) {
  const sandbox = await sandboxFor(context);
  const node = await sandbox.node('inputs', '/robot');
  const inputs: Partial<typeof HEALTHY> = { ...initial };
  for (const [topic, value] of Object.entries(initial)) {
    const type: string = typeof value === 'string' ? 'std_msgs/msg/String' : 'std_msgs/msg/Bool';
    const publisher = node.publisher(type, topic);
    sandbox.every(topic === VERDICT ? 50 : periodMs, () => {
      if (inputs[topic] !== undefined) publisher.publish({ data: inputs[topic] });
    });
  }

  const [program, plugin] = command;
  const child = spawn(program, [plugin, '--ros-args', '-r', '__ns:=/robot'], { env: sandbox.env });
  const exited = new Promise((resolve) => child.on('close', resolve));
  const replies = createInterface(child.stdout)[Symbol.asyncIterator]();
  let log = '';
  child.stderr.on('data', (chunk: Buffer) => (log += chunk.toString()));
  context.onTestFinished(async () => {
    child.stdin.end();
    expect(await exited, log).toBe(0);
  });

  async function send(line: string): Promise<{ status: string; calls: string[] }> {
    child.stdin.write(`${line}\n`);
    for (;;) {
      const reply = await replies.next();
      if (reply.done) throw new Error(`tick_tree ended: ${log}`);
      // The library prints a notice about format 3 here too.
      if (reply.value.startsWith('{')) return JSON.parse(reply.value) as never;
    }
  }
  const tickUntil = (status: string) =>
    sandbox.until(`a tick to give ${status}`, async () => {
      const reply = await send('tick');
      return reply.status === status && reply;
    });
  function loadWithPorts(ports: string, shipped = SHIPPED.at(-1)!) {
    const file = join(sandbox.home, 'tree.xml');
    const tree = readFileSync(shipped, 'utf8');
    writeFileSync(file, tree.replace('<CheckAutonomyAllowed', `$& ${ports}`));
    return send(`load ${file}`);
  }
  return { sandbox, inputs, send, tickUntil, loadWithPorts, log: () => log };
}

test.concurrent('the first tick of a healthy robot drives, even with 1 Hz inputs', async (t) => {
  const { send, loadWithPorts } = await start(t, HEALTHY, 1000);
  const roomy = ['update', 'heartbeat', 'verdict'].map((name) => `${name}_timeout="30000"`);
  for (const tree of SHIPPED) {
    expect((await loadWithPorts(roomy.join(' '), tree)).status).toBe('OK');
    const { status, calls } = await send('tick');
    expect([status, calls.at(-1)], tree).toEqual(['RUNNING', 'FollowPath']);
  }
});

test.concurrent('each bad input halts each shipped tree, and starts no recovery', async (t) => {
  const { inputs, send, tickUntil } = await start(t, HEALTHY);
  for (const tree of SHIPPED) {
    await send(`load ${tree}`);
    for (const [topic, good] of Object.entries(HEALTHY)) {
      await tickUntil('RUNNING');
      inputs[topic] = good === true ? false : 'enabled';
      expect((await tickUntil('FAILURE')).calls, `${tree} ${topic}`).toContain('halt FollowPath');
      expect((await send('tick')).calls.filter((call) => !call.startsWith('halt'))).toEqual([]);
      inputs[topic] = good;
    }
  }
});

test.concurrent('each input that goes silent fails the tree, and is named', async (t) => {
  const { sandbox, inputs, send, tickUntil, log } = await start(t, HEALTHY);
  await send(`load ${SHIPPED[0]}`);
  for (const [topic, good] of Object.entries(HEALTHY)) {
    await tickUntil('RUNNING');
    inputs[topic] = undefined;
    await tickUntil('FAILURE');
    await sandbox.until('the reason', async () => {
      await send('tick');
      return log().includes(`/robot/${topic} is older than`);
    });
    inputs[topic] = good;
  }
});

test.concurrent('an unheard input fails the tick without making it wait', async (t) => {
  const { sandbox, inputs, send, tickUntil, log } = await start(t, HEALTHY);
  inputs[VERDICT] = undefined;
  await send(`load ${SHIPPED[0]}`);
  // Ticks that waited for the input would never get through these.
  for (let tick = 0; tick < 500; tick++) expect((await send('tick')).status).toBe('FAILURE');
  await sandbox.until('the reason', () => log().includes(`${VERDICT} has not been heard`));
  inputs[VERDICT] = true;
  await tickUntil('RUNNING');
});

test.concurrent('ports rename inputs and switch them off; bad ones fail the load', async (t) => {
  const { sandbox, inputs, send, tickUntil, loadWithPorts, log } = await start(t, { phase: 'go' });
  const off = ['safety_heartbeat', 'warning_heartbeat', 'verdict'].map((n) => `${n}_topic=""`);
  await loadWithPorts(
    `state_topic="phase" required_state="go" update_timeout="900" require_autonomous_mode="false" ${off.join(' ')}`,
  );
  expect((await send('tick')).status).toBe('RUNNING');
  inputs.phase = undefined;
  await tickUntil('FAILURE');
  await sandbox.until('the limit', () => log().includes('/robot/phase is older than 0.9 s'));

  for (const [ports, cause] of [
    ['heartbeat_timeout="0"', 'heartbeat_timeout must be above 0'],
    ['update_timeout="soon"', 'update_timeout'],
    [`state_topic="" mode_topic="" ${off.join(' ')}`, 'would allow everything'],
  ] as const) {
    expect((await loadWithPorts(ports)).status).toBe('THROWN');
    await sandbox.until(cause, () => log().includes(cause));
  }
});

test.concurrent("the Groot model lists the condition's ports", async (t) => {
  const { send } = await start(t, {});
  const model = readFileSync(join(TREES, 'groot_model.xml'), 'utf8');
  const listed = [...model.matchAll(/<input_port name="(\w+)"[^>]*>([^<]*)/g)];
  expect(listed.map(([, name, text]) => `${name}: ${text}`).sort()).toEqual(
    (await send('ports')).calls.sort(),
  );
});
