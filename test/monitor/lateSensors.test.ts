import { expect, test } from 'vitest';
import { openBag } from '../../src/formats/bag/index.js';
import { sharedRecording } from '../formats/writeBag.js';
import { createRig, expectTimeline } from './rig.js';

const lidar = { type: 'topic', topic: 'scan', timeout: 0.25, hold_for: 0.5 };

test.each([
  [
    'a late sensor holds the robot at its timeout, and costs no heartbeat',
    `input      00------00------00
     levels     ....wwww....wwww..
     watching   ^^^^____^^^^____^^
     safety     ^^^^^^^^^^^^^^^^^^
     reactions  ------------------`,
  ],
  [
    'a dead one then stops it',
    `input      00----------
     watching   ^^^^_____^^^
     safety     ^^^^^^^^^___
     reactions  ---------!--`,
  ],
  [
    'one whose publisher has gone stops it at its timeout',
    `input      00xxxx
     safety     ^^^^__`,
  ],
])('%s', (_title, timeline) => expectTimeline(createRig(lidar), timeline));

test('the hold names its check', () => {
  const rig = createRig(lidar);
  rig.play('00----');
  expect(rig.engine.onTime.causes).toMatchObject([{ check: 'it', code: 'silent' }]);
});

test('hold_for is refused where it could not act', () => {
  for (const change of [{ severity: 'info' }, { timeout: undefined }])
    expect(() => createRig({ ...lidar, ...change })).toThrow('hold_for needs');
});

/** When a check of this rate is first at fault, with messages at these times. */
function firstFault(rate, times, end = times.at(-1)) {
  const rig = createRig({ type: 'topic', topic: 'scan', rate });
  for (let next = 0; rig.world.now <= end; rig.world.now += 10) {
    for (; times[next] <= rig.world.now; next++) rig.send(0);
    rig.step();
    if (rig.it.isFault) return rig.world.now;
  }
}

test('a rate survives a dropout, but neither slowness nor silence', () => {
  const times = Array.from({ length: 200 }, (_, index) => index * 100);
  const without = (isLost) => times.filter((at) => !isLost(at));
  expect(
    firstFault(
      10,
      without((at) => at > 5000 && at < 5900),
    ),
  ).toBeUndefined();
  expect(
    firstFault(
      10,
      without((at) => at > 5000 && at % 200),
    ),
  ).toBeLessThan(9000);
  expect(
    firstFault(
      10,
      without((at) => at > 5000),
      9000,
    ),
  ).toBe(6010);
});

test.for(['turtlebot3_mcap', 'turtlebot3_db3', 'pi_mouse_zstd'])(
  'the sensors of %s keep their own mean rate',
  async (name, { skip }) => {
    const bag = await openBag(sharedRecording(name, skip));
    for (const topic of ['/scan', '/odom']) {
      const times = [];
      for await (const { time } of bag.messages([topic])) times.push(time - bag.start);
      const rate = (1000 * (times.length - 1)) / (times.at(-1) - times[0]);
      expect(firstFault(rate, times), topic).toBeUndefined();
    }
    bag.close();
  },
);
