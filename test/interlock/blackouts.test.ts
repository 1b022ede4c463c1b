import { describe, expect, test } from 'vitest';
import { createRig, go, on, STILL } from './rig.js';

/** At 0.5 m/s, just after a healthy message on `a`, whose age limit is 0.2 s. */
function driving(keys, settings, senses) {
  const rig = createRig({ ...settings, rules: { a: on('a', { timeout: 0.2, ...keys }) } }, senses);
  rig.say('a', false);
  rig.drive(go(0.5));
  return rig;
}

function thaw(rig, after) {
  rig.freeze(after);
  rig.assess();
}

describe('a freeze of the controller', () => {
  test('is no more than a slow callback, up to 0.1 s', () => {
    const rig = driving();
    rig.freeze(100);
    expect([rig.interlock.wake(rig.now), rig.drive(go(0.6))]).toEqual([0, go(0.6)]);
  });

  test('drops the commands that were queued behind it, but for a zero', () => {
    const rig = driving({ timeout: 9 });
    const began = rig.now;
    rig.freeze(300);
    expect(rig.interlock.wake(rig.now)).toBe(300);
    expect(rig.drive(go(0.6))).toEqual(go(0.5));
    expect(rig.drive(STILL)).toEqual(STILL);
    rig.wait(99);
    expect([rig.drive(go(0.6)), rig.interlock.backlogSince(rig.now)]).toEqual([STILL, began]);
    rig.wait(1);
    expect([rig.drive(go(0.6)), rig.stops]).toEqual([go(0.6), []]);
  });

  test('that follows another at once is the same one, and a later one is not', () => {
    const rig = driving({ timeout: 9 });
    const began = rig.now;
    thaw(rig, 200);
    thaw(rig, 200);
    expect(rig.interlock.backlogSince(rig.now)).toBe(began);
    rig.wait(100);
    thaw(rig, 200);
    expect(rig.interlock.backlogSince(rig.now)).toBe(rig.now - 200);
  });

  test('of stall_timeout is a stop, whose zero is sent on waking', () => {
    const rig = driving({ timeout: 9 });
    rig.freeze(500);
    rig.interlock.wake(rig.now);
    expect(rig.base()).toEqual(STILL);
    rig.assess();
    expect(rig.stops).toEqual(['the controller was frozen for 0.50 s (limit 0.50 s)']);
    rig.wait(249);
    expect(rig.reaction()).toBe('stop');
    rig.wait(1);
    expect(rig.faults()).toEqual([]);
  });

  test('is the first cause, from when it became too long, and not the input that it starved', () => {
    const rig = driving({ latch: true });
    thaw(rig, 800);
    expect(rig.faults()).toMatchObject([
      { source: 'controller', reaction: 'stop', kind: 'interruption', since: rig.now - 300 },
      { source: 'controller', reaction: 'hold' },
    ]);
    expect(rig.latches()).toEqual([]);
  });

  test('that starves an input is a hold, which ends with its next message', () => {
    const rig = driving({ latch: true });
    rig.goals('spin', 1);
    thaw(rig, 300);
    expect([rig.base(), rig.reaction()]).toEqual([STILL, 'hold']);
    expect(rig.faults()).toMatchObject([
      { kind: 'interruption', text: 'the controller was frozen for 0.30 s' },
    ]);
    rig.wait(100);
    rig.say('a', false);
    expect([rig.faults(), rig.stops, rig.latches()]).toEqual([[], [], []]);
  });

  test.each([
    [0.2, 300, 200],
    [0.4, 450, 400],
  ])(
    'gives an input with a limit of %d s back its %d ms, up to that limit',
    (timeout, lost, given) => {
      const rig = driving({ timeout });
      thaw(rig, lost);
      rig.wait(given);
      expect(rig.reaction()).toBe('hold');
      rig.wait(1);
      expect(rig.faults()).toMatchObject([{ source: 'a', reaction: 'stop', since: rig.now - 1 }]);
    },
  );

  test('gives back no more than was lost', () => {
    const rig = driving({ timeout: 1 });
    rig.wait(900);
    thaw(rig, 200);
    rig.wait(200);
    expect(rig.reaction()).toBe('hold');
    rig.wait(1);
    expect(rig.reaction()).toBe('stop');
  });

  test('is no hold for an input that would only slow', () => {
    const rig = driving({ reaction: 'slow', max_linear_speed: 0.1, latch: true });
    thaw(rig, 300);
    expect(rig.faults()).toMatchObject([{ source: 'a', reaction: 'slow' }]);
  });

  test('stands in for an input that would hold, and so spares its clear time', () => {
    const rig = driving({ reaction: 'hold' });
    thaw(rig, 300);
    expect(rig.faults()).toMatchObject([{ source: 'controller' }]);
  });

  test('excuses no input that was silent before, was never heard, has left, or is in fault', () => {
    const holding = (topic, timeout) => on(topic, { reaction: 'hold', timeout });
    const rules = {
      a: holding('a', 0.2),
      b: holding('b', 1),
      c: holding('c', 0),
      d: holding('d', 1),
    };
    const rig = createRig({ rules });
    rig.say('a', false);
    rig.say('c', false);
    rig.say('d', false);
    rig.wait(250);
    rig.freeze(300);
    rig.say('d', true);
    rig.seeGraph('c', { a: 'gone' });
    expect(
      rig
        .faults()
        .map(({ source }) => source)
        .sort(),
    ).toEqual(['a', 'b', 'c', 'd']);
  });

  test('lets no recovery go ahead on the silence that it excuses', () => {
    const rig = driving();
    rig.call('stop');
    rig.freeze(300);
    rig.assess();
    rig.call('reset');
    expect(rig.faults()).toMatchObject([{ source: 'a', reaction: 'stop' }]);
  });

  test('does not make a queued message fresh, stamped or not', () => {
    for (const how of [{ age: 290 }, { sentAt: 0 }]) {
      const rig = driving();
      rig.freeze(300);
      rig.say('a', false, how);
      expect(rig.read('a').condition).toBe('stale');
    }
  });

  test('loses no press of a latching bumper that was over meanwhile', () => {
    const rig = driving({ latch: true, timeout: 1 });
    rig.freeze(300);
    for (const data of [false, true, false]) rig.say('a', data, { age: 200 });
    expect(rig.reasons()).toEqual(['latched: a is true']);
  });
});

describe('a paused simulator', () => {
  function simulated(keys, settings) {
    let simTime = 0;
    const rig = driving(keys, settings, { simTime: () => simTime });
    const run = (duration, isHeard = true) =>
      rig.wait(duration, () => {
        simTime += 50;
        if (isHeard) rig.say('a', false);
      });
    run(300);
    return { rig, run };
  }

  test('is a hold of any length, though a sensor with a rule falls silent', () => {
    const { rig, run } = simulated({ latch: true }, { max_hold: 1, max_blind_hold: 1 });
    rig.goals('follow_path', 1);
    rig.goals('spin', 1);
    rig.wait(200);
    expect(rig.faults()).toMatchObject([{ kind: 'paused', text: 'the simulator is paused' }]);
    rig.wait(2800);
    expect(rig.base()).toEqual(STILL);
    expect(rig.faults()).toMatchObject([
      {
        reaction: 'hold',
        kind: 'paused',
        text: 'the simulator is paused (/clock has stood for 3.00 s)',
      },
    ]);
    run(100, false);
    run(100);
    expect([rig.faults(), rig.stops, rig.latches()]).toEqual([[], [], []]);
  });

  test('does not excuse a sensor that stays silent afterwards', () => {
    const { rig, run } = simulated();
    rig.wait(1000);
    run(300, false);
    expect(rig.stops).toEqual([expect.stringMatching(/^a is stale/)]);
  });

  test('nor one that falls silent while the clock runs', () => {
    const { rig, run } = simulated();
    run(200, false);
    expect(rig.faults()).toMatchObject([{ source: 'a', reaction: 'stop' }]);
  });

  test('brings no other hold nearer to its limits', () => {
    const { rig, run } = simulated({ timeout: 0 }, { max_hold: 1, max_blind_hold: 1 });
    rig.goals('follow_path', 1);
    rig.call('hold');
    rig.wait(3000);
    run(500);
    expect(rig.stops).toEqual([]);
    run(400);
    expect(rig.stops).toHaveLength(1);
  });

  test('is not blamed for sending no odometry', () => {
    const { rig } = simulated({}, { odom_topic: 'odom', nav2_stop_timeout: 1 });
    rig.wait(3000);
    expect(rig.faults()).toMatchObject([{ source: 'simulator' }]);
  });
});
