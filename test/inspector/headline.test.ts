import { afterEach, expect, test } from 'vitest';
import { formatStatus } from '../../src/tools/status/formatStatus.js';
import { createWorld } from '../virtual/world.js';

const NEAR = { topic: 'person', fault_when: 'msg.range < 2.2' };
const SLOW = { ...NEAR, reaction: 'slow', max_linear_speed: 0.2 };
const DESCRIBED = { ...NEAR, description: 'A person is near' };
const FACT = 'near is in fault: msg.range is 2, below 2.2';
const NEEDS = 'needs person to show that range is not below 2.2';

let world;
afterEach(() => world.close());

/** What `status` says after these ranges, half a second of each. Null is silence. */
async function headline(near, ranges) {
  world = createWorld({ rules: { near } });
  const publisher = world.robot.publisher('sensor_msgs/msg/Range', 'person');
  let range = 3;
  world.clock.schedule(5, () => range !== null && publisher.publish({ range }), null, 100);
  world.start();
  await world.until('ACTIVE');
  await world.run(1500);
  for (range of ranges) await world.run(500);
  const text = formatStatus({ type: 'live', snapshot: world.controllers[0].snapshot() }, false);
  return text.replace(/^\S+ +/, '').replace(/\n +/g, ' ');
}

test.each([
  [SLOW, [2], `Slowed to 0.2 m/s because ${FACT}. Full speed ${NEEDS}.`],
  [
    { ...SLOW, ...DESCRIBED },
    [2],
    `Slowed to 0.2 m/s: A person is near (${FACT}). Full speed ${NEEDS}.`,
  ],
  [{ ...SLOW, direction: ['backward'] }, [2], /^Slowed to 0.2 m\/s for backward motion because/],
  [
    { ...DESCRIBED, reaction: 'hold', direction: ['backward', 'turning'] },
    [2],
    `No backward motion or turning: A person is near (${FACT}). Other motion passes at up to 0.3 m/s and 0.5 rad/s. Free motion ${NEEDS}.`,
  ],
  [SLOW, [2, 3], /which is over; .* Full speed needs near to stay healthy\.$/],
  [
    { ...SLOW, ...DESCRIBED },
    [null, null, null, null],
    /^Slowed to 0.2 m\/s because near is stale \(age 2.\d\d s, limit 1.50 s\)\. Full speed needs a fresh message on person\.$/,
  ],
  [
    { ...DESCRIBED, reaction: 'hold' },
    [NaN],
    /^Holding because near cannot be judged: .* needs a message on person that can be judged\.$/,
  ],
  [
    { ...DESCRIBED, latch: true },
    [2],
    `Stopped: A person is near (${FACT}). It ${NEEDS}, and a call of safety_controller/reset.`,
  ],
  [
    { ...DESCRIBED, latch: true },
    [2, 3],
    `Stopped, latched: A person is near (${FACT}). It needs a call of safety_controller/reset.`,
  ],
])('%j after %j', async (rule, ranges, words) => {
  expect(await headline(rule, ranges)).toEqual(
    typeof words === 'string' ? words : expect.stringMatching(words),
  );
});
