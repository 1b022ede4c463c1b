import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { isMotion } from '../../src/sim/rig/happening.js';
import {
  ahead,
  allow,
  DEFAULT_MONITOR,
  drive,
  expectFreshGoalToSucceed,
  realWorld,
} from './realWorld.js';

describe('one event is one incident, with the default launch and monitor', () => {
  const world = realWorld({
    use_composition: 'False',
    use_respawn: 'True',
    monitor_config: DEFAULT_MONITOR,
  });
  const pidOf = (name: string): number => world.system.pidsOf(name).at(-1)!;
  const incidents = (): string[] =>
    readdirSync(world.sandbox.home, { recursive: true, encoding: 'utf8' }).filter((name) =>
      name.endsWith('.mcap'),
    );
  const lastLineOf = (pattern: RegExp): string =>
    world.system
      .output()
      .split('\n')
      .findLast((line) => pattern.test(line)) ?? '';

  /** Does something in mid-goal, and sees the robot ready again with nobody's help. Returns the stop's line. */
  async function recordOf(event: () => Promise<unknown>): Promise<string> {
    const { sandbox, observer } = world;
    await allow(world);
    const before = incidents();
    const goal = await drive(world);
    const since = Date.now();
    await event();
    await sandbox.until('the stop', () => observer.all('state', since)[0]);
    await sandbox.until('the incident', () => incidents().length > before.length);
    await sandbox.until(
      'the first replica to be ready again',
      () => /\[safety_controller\]: ACTIVE/.test(lastLineOf(/\]: (ACTIVE|Leading|Stop \d+:)/)),
      120_000,
    );
    expect((await Promise.race([goal.ended, sleep(1000)]))?.outcome).not.toBe('succeeded');
    const zero = observer.all('base', since).find((command) => !isMotion(command))!;
    expect(observer.all('base', zero.at).filter(isMotion)).toEqual([]);
    await expectFreshGoalToSucceed(world);
    // A second incident of the same event would be on the disk by now.
    await sleep(6000);
    const added = incidents().filter((name) => !before.includes(name));
    console.log(`zero after ${(zero.at - since).toFixed(0)} ms; ${added.join(', ')}`);
    expect(added).toHaveLength(1);
    return lastLineOf(/Stop \d+:/);
  }

  async function freeze(name: string, duration: number): Promise<void> {
    const pid = pidOf(name);
    process.kill(pid, 'SIGSTOP');
    await sleep(duration);
    process.kill(pid, 'SIGCONT');
  }

  test.for([
    ['safety_controller', 300],
    ['safety_controller_standby', 2000],
  ] as const)('%s frozen for %d ms keeps the goal', async ([name, duration]) => {
    await allow(world);
    const before = incidents();
    const goal = await drive(world, world.operator.goTo(ahead(world, 2.5)));
    await freeze(name, duration);
    expect([(await goal.ended).outcome, incidents()]).toEqual(['succeeded', before]);
  });

  test.for([1000, 1500, 2000, 5000])('the leader is frozen for %d ms', async (duration) => {
    expect(await recordOf(() => freeze('safety_controller', duration))).toMatch(
      /Stop \d+: \S+standby took over/,
    );
  });

  test('the leader is killed', async () => {
    const line = await recordOf(async () => process.kill(pidOf('safety_controller'), 'SIGKILL'));
    expect(line).toMatch(/Stop \d+: \S+standby took over/);
  });

  test("Nav2's operator pauses and resumes it", async () => {
    const manager = world.node.client(
      'nav2_msgs/srv/ManageLifecycleNodes',
      'lifecycle_manager_navigation/manage_nodes',
    );
    await world.sandbox.until('the manager', () => manager.isReady());
    const line = await recordOf(async () => {
      await manager.call({ command: 1 }, 30_000);
      await world.sandbox.until('its reason', () => world.observer.reason().includes('operator'));
      await manager.call({ command: 2 }, 30_000);
    });
    expect(line).toMatch(/Stop \d+: Nav2's operator/);
  });

  test('controller_server is killed', async () => {
    const line = await recordOf(async () => process.kill(pidOf('controller_server'), 'SIGKILL'));
    expect(line).toMatch(/Stop \d+: (Nav2 went down: )?\/controller_server/);
  });
});
