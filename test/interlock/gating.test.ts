import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createGate, NO_LIMITS } from '../../src/interlock/gate.js';
import { angularSpeed, limitTo, linearSpeed } from '../../src/interlock/velocity.js';

const DEFAULTS = {
  cmd_vel_timeout: 0.2,
  stop_pub_timeout: 0.15,
  stop_deceleration: 0,
  release_acceleration: 0,
  rest_budget: 0.5,
  max_linear_speed: 0,
  max_angular_speed: 0,
  slow_deceleration: 4,
  resume_acceleration: 2,
};
const command = (tenths) => [tenths / 10, 0, 0, 0, 0, tenths / 20];

/**
 * One character is 50 ms. Control: o opens, c closes hard, r closes with a ramp allowed, m and n allow
 * and forbid manual driving, g asks for a gentle start, a digit sets a limit and u lifts it. Speeds are in tenths. The answer is the
 * last speed that the base was sent in each step.
 */
function play({ control, nav2 = '', hand = '' }, settings = {}) {
  let sent;
  const gate = createGate({ ...DEFAULTS, ...settings }, ([x]) => (sent = Math.round(x * 10)));
  const actions = {
    o: () => gate.open(),
    c: (now) => gate.close(now, false),
    r: (now) => gate.close(now, true),
    g: () => gate.resumeGently(),
    u: (now) => gate.setLimits(NO_LIMITS, now),
    m: (now) => gate.allowManual(true, now),
    n: (now) => gate.allowManual(false, now),
  };
  return [...control]
    .map((mark, step) => {
      const now = step * 50;
      sent = '-';
      actions[mark]?.(now);
      if (/\d/.test(mark))
        gate.setLimits({ ...NO_LIMITS, speed: { linear: mark / 10, angular: Infinity } }, now);
      gate.advance(now);
      if (/\d/.test(nav2[step] ?? '')) gate.autonomous(command(nav2[step]), now);
      if (/\d/.test(hand[step] ?? '')) gate.manual(command(hand[step]), now);
      return sent;
    })
    .join('');
}

// prettier-ignore
describe('the gate', () => {
  test('passes commands only while open, and keeps none for later', () => {
    expect(play({ control: '--o---c------o--',
                  nav2:    '5--67-------8--9' })).toBe(
                           '0--67-0000--0--9');
  });

  test('repeats zeros for ever if stop_pub_timeout is 0', () => {
    expect(play({ control: 'oc--------' }, { stop_pub_timeout: 0 })).toBe(
                           '-000000000');
  });

  test('sends one zero when the input goes silent in motion, and none after a zero', () => {
    expect(play({ control: 'o-------------',
                  nav2:    '5------50-----' })).toBe(
                           '5---0--50-----');
  });

  test('brakes to a limit, keeps to it, and ramps back', () => {
    expect(play({ control: 'o-3-----u-------',
                  nav2:    '8888888888888888' })).toBe(
                           '8875333334567888');
  });

  test('brakes to a limit although Nav2 is silent', () => {
    expect(play({ control: 'o3---',
                  nav2:    '8----' }, { cmd_vel_timeout: 1 })).toBe(
                           '87533');
  });

  test('never speeds up above a limit while braking to it', () => {
    expect(play({ control: 'o1--------',
                  nav2:    '9939999999' }, { slow_deceleration: 0.01 })).toBe(
                           '9933333321');
  });

  test('ends a ramp down before it lifts the limit, and takes a stricter one on the way', () => {
    expect(play({ control: 'o52u-uuuuuu',
                  nav2:    '99999999999' })).toBe(
                           '98653345678');
  });

  test('keeps to the top speed always, also by hand', () => {
    expect(play({ control: 'o-cm--',
                  nav2:    '39----',
                  hand:    '---929' }, { max_linear_speed: 0.4 })).toBe(
                           '340424');
  });

  test('slows manual commands too', () => {
    expect(play({ control: 'm-2---',
                  hand:    '666666' })).toBe(
                           '665322');
  });

  test('resumes on a ramp from the first motion, whenever that comes', () => {
    expect(play({ control: 'ocgo---------',
                  nav2:    '5--0--5555555' })).toBe(
                           '5000--0123455');
  });

  test('brakes on a ramp whatever Nav2 sends', () => {
    expect(play({ control: 'or------',
                  nav2:    '89999999' }, { stop_deceleration: 4 })).toBe(
                           '87531000');
  });

  test('steepens the ramp so that it ends inside the budget', () => {
    expect(play({ control: 'or--------',
                  nav2:    '8---------' }, { stop_deceleration: 0.01 })).toBe(
                           '8876543210');
  });

  test('drops the ramp for a hard fault', () => {
    expect(play({ control: 'or-c-',
                  nav2:    '8----' }, { stop_deceleration: 2 })).toBe(
                           '88700');
  });

  test('ramps up from the first motion after opening', () => {
    expect(play({ control: 'o--------',
                  nav2:    '0--555555' }, { release_acceleration: 4 })).toBe(
                           '0--024555');
  });

  test('passes manual commands without zeros in between, and only while allowed', () => {
    expect(play({ control: 'oc-m-------n--',
                  nav2:    '55555555555---',
                  hand:    '333-3-3---333-' })).toBe(
                           '50003-3---3000');
  });

  test('lets no manual command, and no end of manual mode, disturb a ramp', () => {
    expect(play({ control: 'ormn---',
                  nav2:    '8------',
                  hand:    '--1----' }, { stop_deceleration: 4 })).toBe(
                           '8753100');
  });

  test('sends no zero of its own between manual commands, or after a manual zero', () => {
    expect(play({ control: 'ocm--------',
                  hand:    '--3--0-----' }, { stop_pub_timeout: 0.2 })).toBe(
                           '-03--0-----');
  });

  test('times out a manual command too', () => {
    expect(play({ control: 'm------',
                  hand:    '3------' })).toBe(
                           '3---0--');
  });
});

test('a ramp keeps the curvature of the path', () => {
  const sent = [];
  const gate = createGate({ ...DEFAULTS, stop_deceleration: 2 }, (velocity) => sent.push(velocity));
  gate.open();
  gate.autonomous(command(8), 0);
  gate.close(0, true);
  for (let now = 0; now <= 500 && gate.mode() === 'braking'; now += 20) gate.advance(now);
  expect(sent.length).toBeGreaterThan(10);
  for (const [x, , , , , turn] of sent.slice(0, -1)) expect(turn / x).toBeCloseTo(0.5);
});

test('a limit scales every axis by one factor, and leaves nothing above it', () => {
  const part = fc.double({ min: -1e6, max: 1e6, noNaN: true });
  const most = fc.double({ min: 0.01, max: 10, noNaN: true });
  fc.assert(
    fc.property(
      fc.array(part, { minLength: 6, maxLength: 6 }),
      most,
      most,
      (wanted, linear, angular) => {
        const sent = limitTo({ linear, angular }, wanted);
        expect(linearSpeed(sent)).toBeLessThanOrEqual(linear);
        expect(angularSpeed(sent)).toBeLessThanOrEqual(angular);
        const factor = Math.min(1, linear / linearSpeed(wanted), angular / angularSpeed(wanted));
        sent.forEach((speed, axis) => expect(speed).toBeCloseTo(wanted[axis] * factor, 9));
      },
    ),
    { seed: 1 },
  );
});

test('zeros are repeated at 20 Hz, however many commands come and however late the timer is', () => {
  const sentAt = [];
  const gate = createGate({ ...DEFAULTS, stop_pub_timeout: 1 }, (_, now) => sentAt.push(now));
  gate.stop(0);
  gate.autonomous(command(5), 10);
  expect([gate.advance(10), gate.advance(50), gate.advance(400)]).toEqual([50, 100, 401]);
  expect(sentAt).toEqual([0, 50, 400]);
});
