import { afterEach, expect, test } from 'vitest';
import { warnIfUnpublished } from '../../src/controller/warnIfUnpublished.js';
import { createWorld, SCANNER } from '../virtual/world.js';

let world;
afterEach(() => world.close());

const logged = (pattern) =>
  world.bus.logs.map(({ text }) => text).filter((text) => pattern.test(text));

async function started(keys, message) {
  world = createWorld({ rules: { field: { topic: 'scanner', ...keys } } });
  const publisher = world.robot.publisher(SCANNER, 'scanner');
  const scanner = { message };
  if (message) world.clock.schedule(5, () => publisher.publish(scanner.message), null, 100);
  world.start();
  await world.run(3500);
  return scanner;
}

test.each([
  ['fault_when', { clear: [true], distance: 2 }, 'judged'],
  ['healthy_while', { clear: [true], distance: 2 }, 'judged'],
  ['fault_when', undefined, 'read'],
])('a %s that the type refuses stops the robot on %j', async (key, message, verb) => {
  await started({ [key]: "msg.distance == '2'", if_silent: 'ok' }, message);
  expect(world.state).toBe('INACTIVE');
  expect(world.reasons()).toMatch(
    new RegExp(`^field cannot be ${verb}: .*write 2, without quotes`),
  );
});

test('a constant works, and the fault gives the value against it', async () => {
  const scanner = await started({ fault_when: 'msg.distance < msg.NEAR' }, { distance: 2 });
  await world.drive();
  scanner.message = { distance: 0.25 };
  await world.until('INACTIVE');
  expect(world.reasons()).toContain('msg.distance is 0.25, below NEAR (0.5)');
});

test('what may be meant runs, with one warning', async () => {
  await started({ healthy_while: 'msg.clear' }, { clear: [false] });
  await world.until('ACTIVE');
  expect(logged(/may have a mistake/)).toEqual([expect.stringContaining('any(msg.clear)')]);
});

test('the log names a topic whose silence is healthy and that nobody publishes', async () => {
  await started({ fault_when: 'msg.distance < 1' });
  warnIfUnpublished(world.robot, [
    { name: 'typo', topic: 'scaner', ifSilent: 'ok' },
    { name: 'right', topic: 'scanner', ifSilent: 'ok' },
    { name: 'stops', topic: 'absent', ifSilent: 'stale' },
  ]);
  await world.run(11_000);
  expect(logged(/nobody publishes/)).toEqual([expect.stringContaining('/scaner, and rule "typo"')]);
});
