import { spawn } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test, type TestContext } from 'vitest';
import { sandboxFor } from '../../support/index.js';
import { buildTickTree } from './buildTickTree.js';

const TREES = join(import.meta.dirname, '../../../behavior_trees');
const FORMATS = process.env.ROS_DISTRO === 'humble' ? ['v3'] : ['v3', 'v4'];
const SHIPPED = FORMATS.flatMap((format) =>
  readdirSync(join(TREES, format)).map((name) => join(TREES, format, name)),
);
const PERMISSION = 'safety_controller/permission';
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
    sandbox.every(topic.startsWith('safety_controller/') ? 50 : periodMs, () => {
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
  /** Loads a shipped tree with other lines in place of its guard's first and last. */
  function loadEdited(opening: string, closing: string, shipped = SHIPPED.at(-1)!) {
    const file = join(sandbox.home, 'tree.xml');
    const tree = readFileSync(shipped, 'utf8').replace('<WhilePermitted>', opening);
    writeFileSync(file, tree.replace('</WhilePermitted>', closing));
    return send(`load ${file}`);
  }
  return {
    sandbox,
    inputs,
    send,
    tickUntil,
    log: () => log,
    signal: (name: NodeJS.Signals) => child.kill(name),
    loadGuard: (ports: string, shipped?: string) =>
      loadEdited(`<WhilePermitted ${ports}>`, '</WhilePermitted>', shipped),
    loadCondition: (ports = '', shipped?: string) =>
      loadEdited(
        `<ReactiveSequence><CheckAutonomyAllowed ${ports}/>`,
        '</ReactiveSequence>',
        shipped,
      ),
    /** Ticks a tree that must stay RUNNING until it makes this call. Gives each tick's calls. */
    async runUntil(call: string): Promise<string[][]> {
      const ticks: string[][] = [];
      await sandbox.until(call, async () => {
        const { status, calls } = await send('tick');
        ticks.push(calls);
        return status !== 'RUNNING' || calls.includes(call);
      });
      expect(ticks.at(-1), log).toContain(call);
      expect(log).not.toContain('Ending the goal');
      return ticks;
    },
  };
}

describe.concurrent('WhilePermitted', () => {
  const ROOMY = 'timeout="30000"';

  test('each shipped tree drives from its first tick, waits in a hold, and replans', async (t) => {
    const { inputs, send, loadGuard, runUntil } = await start(t, { [PERMISSION]: 'drive' });
    for (const tree of SHIPPED) {
      await loadGuard(ROOMY, tree);
      const driving = await send('tick');
      expect([driving.status, driving.calls.at(-1)], tree).toEqual(['RUNNING', 'FollowPath']);

      inputs[PERMISSION] = 'hold';
      const ticks = await runUntil('halt FollowPath');
      // Before it is halted it may hear of a goal that it has just sent. Nothing else runs then.
      expect(ticks.at(-2), tree).toEqual(['FollowPath']);
      expect(await send('tick')).toEqual({ status: 'RUNNING', calls: [] });

      inputs[PERMISSION] = 'slow';
      expect((await runUntil('FollowPath')).flat(), tree).toEqual(driving.calls);
    }
  });

  test('a stop or an unknown word ends a goal that drives or waits, with no recovery', async (t) => {
    const { inputs, send, loadGuard, tickUntil, runUntil, sandbox, log } = await start(t, {
      [PERMISSION]: 'drive',
    });
    await loadGuard(ROOMY);
    await runUntil('FollowPath');
    inputs[PERMISSION] = 'hold';
    await runUntil('halt FollowPath');
    inputs[PERMISSION] = 'stop';
    expect((await tickUntil('FAILURE')).calls).toEqual([]);

    for (const word of ['stop', 'Drive']) {
      inputs[PERMISSION] = 'drive';
      await sandbox.until('it to drive', async () => (await send('tick')).calls.length > 0);
      inputs[PERMISSION] = word;
      expect((await tickUntil('FAILURE')).calls).toEqual(['halt FollowPath']);
      await sandbox.until('the reason', () => log().includes(`/robot/${PERMISSION} is "${word}"`));
    }
  });

  test('a new goal waits for a stop to end, but not for ever', async (t) => {
    const { inputs, send, loadGuard, tickUntil, runUntil } = await start(t, {
      [PERMISSION]: 'stop',
    });
    await loadGuard(ROOMY);
    expect(await send('tick')).toEqual({ status: 'RUNNING', calls: [] });
    inputs[PERMISSION] = 'drive';
    await runUntil('FollowPath');
    inputs[PERMISSION] = 'stop';
    await tickUntil('FAILURE');
    expect(await send('tick'), 'the next goal').toEqual({ status: 'RUNNING', calls: [] });

    await loadGuard(`${ROOMY} start_timeout="50"`);
    expect((await tickUntil('FAILURE')).calls).toEqual([]);
  });

  test('a goal that was cancelled passes no permission on to the next', async (t) => {
    const { sandbox, inputs, send, loadGuard, runUntil } = await start(t, {
      [PERMISSION]: 'drive',
    });
    await loadGuard(ROOMY);
    await runUntil('FollowPath');
    inputs[PERMISSION] = 'stop';
    // Admitted in its predecessor's name, a goal would fail at the first sight of the stop.
    await sandbox.until('a goal that meets the stop', async () => {
      await send('halt');
      const { status, calls } = await send('tick');
      expect(status).toBe('RUNNING');
      return calls.length === 0;
    });
  });

  test("a stall of the tree's own process is not the controller's silence", async (t) => {
    const { send, signal, loadGuard, runUntil } = await start(t, { [PERMISSION]: 'drive' });
    await loadGuard('timeout="2000"');
    await runUntil('FollowPath');
    signal('SIGSTOP');
    await sleep(2200);
    signal('SIGCONT');
    expect(await send('tick')).toEqual({ status: 'RUNNING', calls: ['FollowPath'] });
  });

  test('silence ends a goal, even in a hold, but only after the timeout', async (t) => {
    const { sandbox, inputs, send, loadGuard, tickUntil, log } = await start(t, {
      [PERMISSION]: 'hold',
    });
    await send(`load ${SHIPPED[0]}`);
    await tickUntil('RUNNING');
    inputs[PERMISSION] = undefined;
    await tickUntil('FAILURE');
    await sandbox.until('the reason', () =>
      log().includes(`${PERMISSION} has been silent for 1000 ms`),
    );
    expect((await send('tick')).status, 'a new goal').toBe('FAILURE');

    for (const ports of ['timeout="0"', 'timeout="soon"', 'permission_topic="no topic"']) {
      expect((await loadGuard(ports)).status, ports).toBe('THROWN');
    }
  });
});

describe.concurrent('CheckAutonomyAllowed', () => {
  test('the first tick of a healthy robot drives, even with 1 Hz inputs', async (t) => {
    const { send, loadCondition } = await start(t, HEALTHY, 1000);
    const roomy = ['update', 'heartbeat', 'verdict'].map((name) => `${name}_timeout="30000"`);
    for (const tree of SHIPPED) {
      expect((await loadCondition(roomy.join(' '), tree)).status).toBe('OK');
      const { status, calls } = await send('tick');
      expect([status, calls.at(-1)], tree).toEqual(['RUNNING', 'FollowPath']);
    }
  });

  test('each bad input halts each tree, and starts no recovery', async (t) => {
    const { inputs, send, tickUntil, loadCondition } = await start(t, HEALTHY);
    for (const tree of SHIPPED) {
      await loadCondition('', tree);
      for (const [topic, good] of Object.entries(HEALTHY)) {
        await tickUntil('RUNNING');
        inputs[topic] = good === true ? false : 'enabled';
        expect((await tickUntil('FAILURE')).calls, `${tree} ${topic}`).toContain('halt FollowPath');
        expect((await send('tick')).calls.filter((call) => !call.startsWith('halt'))).toEqual([]);
        inputs[topic] = good;
      }
    }
  });

  test('each input that goes silent fails the tree, and is named', async (t) => {
    const { sandbox, inputs, send, tickUntil, loadCondition, log } = await start(t, HEALTHY);
    await loadCondition();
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

  test('an unheard input fails the tick without making it wait', async (t) => {
    const { sandbox, inputs, send, tickUntil, loadCondition, log } = await start(t, HEALTHY);
    inputs[VERDICT] = undefined;
    await loadCondition();
    // Ticks that waited for the input would never get through these.
    for (let tick = 0; tick < 500; tick++) expect((await send('tick')).status).toBe('FAILURE');
    await sandbox.until('the reason', () => log().includes(`${VERDICT} has not been heard`));
    inputs[VERDICT] = true;
    await tickUntil('RUNNING');
  });

  test('ports rename inputs and switch them off; bad ones fail the load', async (t) => {
    const { sandbox, inputs, send, tickUntil, loadCondition, log } = await start(t, {
      phase: 'go',
    });
    const off = ['safety_heartbeat', 'warning_heartbeat', 'verdict'].map((n) => `${n}_topic=""`);
    await loadCondition(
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
      expect((await loadCondition(ports)).status).toBe('THROWN');
      await sandbox.until(cause, () => log().includes(cause));
    }
  });
});

test.concurrent('the Groot model lists the ports of both nodes', async (t) => {
  const { send } = await start(t, {});
  const model = readFileSync(join(TREES, 'groot_model.xml'), 'utf8');
  const listed = [...model.matchAll(/<input_port name="(\w+)"[^>]*>([^<]*)/g)];
  expect(listed.map(([, name, text]) => `${name}: ${text}`).sort()).toEqual(
    (await send('ports')).calls.sort(),
  );
});
