import { describe, expect, test } from 'vitest';
import { OWN_RULES } from '../../src/interlock/policy.js';
import { createRig, on } from './rig.js';
import { play } from './timeline.js';

const latching = (keys) => ({ rules: { a: on('a', { latch: true, ...keys }) } });
const SLOW = { reaction: 'slow', max_linear_speed: 0.3 };
const refused = (why) => ({ success: false, message: `Refused, since ${why}` });

// prettier-ignore
describe('a request', () => {
  test('stands until its own release', () => {
    play({}, {
      calls: '-sgx-hxg-shxg',
      nav2:  '8888888888888',
      does:  '.SS..HH..SSH.',
      base:  '8008800880008' });
  });

  test('is named as the cause, with its remedy', () => {
    const rig = play({}, { calls: 'hs', does: 'HS' });
    expect(rig.faults()).toMatchObject([
      { source: 'latch', kind: 'stop', text: 'latched: safety_controller/stop was called',
        remedy: 'a call of safety_controller/reset', since: rig.now - 250 },
      { source: 'operator_hold', text: 'paused: safety_controller/hold was called',
        remedy: 'a call of safety_controller/resume', since: rig.now - 500 },
    ]);
  });
});

describe('the reply', () => {
  test('says what has happened, and what still stands', () => {
    const rig = createRig();
    const replies = ['stop', 'hold', 'reset', 'resume', 'reset'].map((it) => rig.call(it));
    expect(replies).toEqual(
      [
        'Stopped until safety_controller/reset is called',
        'Holding until safety_controller/resume is called',
        'No latch holds now, but the hold lasts until safety_controller/resume is called',
        'No hold by an operator stands now',
        'No latch holds now',
      ].map((message) => ({ success: true, message })),
    );
  });

  test.each([
    ['stop', { enforce: false }, false, /^Not enforced.*Nav2 drives on.*stop is only reported/],
    ['hold', { enforce: false }, false, /^Not enforced.*until safety_controller\/resume/],
    ['stop', { enable_cmd_vel_filter: false }, true, /^Cancelling the goals.*no zero is sent$/],
    ['hold', { enable_cmd_vel_filter: false }, false, /^Not held.*no zero is sent.*drives on/],
  ])('to %s under %j tells the truth', (request, settings, success, words) => {
    const reply = createRig(settings).call(request);
    expect(reply).toEqual({ success, message: expect.stringMatching(words) });
  });

  test.each([
    ['stop', 'reset'],
    ['hold', 'resume'],
  ])(
    'refuses to end a %s that has not been answered, since %s may be older',
    (request, release) => {
      const rig = createRig();
      rig.interlock.requests.restrict(request);
      expect(rig.call(release)).toEqual(
        refused(`safety_controller/${request} was called at the same time`),
      );
      expect(rig.latches()).toHaveLength(1);
      rig.interlock.requests.noteAnswered(request);
      expect([rig.call(release).success, rig.latches()]).toEqual([true, []]);
    },
  );
});

// prettier-ignore
describe('a latch', () => {
  test.each([
    [{},                   '800008'],
    [{ reaction: 'hold' }, '800008'],
    [SLOW,                 '833338'],
  ])('keeps the reaction of %j until a reset after its cause', (keys, base) => {
    play(latching(keys), {
      a:     'FTTFFF',
      calls: '--x-gx',
      nav2:  '888888', base });
  });

  test('is set by silence and by an error, but not by a rule that was never heard', () => {
    play(latching(), {
      a:     '--F----FFEF',
      calls: '--------x--',
      does:  'SS....SS.SS' });
  });

  test('is not set by a press in the history of a publisher, unless that is its last word', () => {
    const rig = createRig(latching({ timeout: 0 }));
    for (const [data, age] of [[true, 9000], [false, 8000]]) rig.say('a', data, { isHistory: true, age });
    play(rig, { does: '..' });
    rig.say('a', true, { publisher: 'b', isHistory: true, age: 7000 });
    play(rig, { 'a b': '--F', does: 'SSS' });
  });

  test('is set by a tolerated value that trips between two messages', () => {
    const rig = createRig(latching({ tolerate: 0.1 }));
    rig.say('a', true);
    rig.wait(100);
    expect(rig.latches()).toEqual(['a']);
  });

  test('is set by a new press, even among the history of another publisher', () => {
    const rig = createRig(latching({ timeout: 0 }));
    rig.say('a', false, { isHistory: true, age: 9000 });
    rig.wait(10);
    rig.say('a', true);
    expect(rig.latches()).toEqual(['a']);
  });

  test.each([['safety_heartbeat', 'safety/heartbeat'], ['safety/heartbeat', 'safety/heartbeat']])(
    'comes from latch_on: [%s]', (name, topic) => {
      play({ require_safety_heartbeat: true, latch_on: [name] }, { [topic]: 'TFT', does: '.SS' });
    });

  test.each(['estop', 'estop_topics', 'button', 'estop:button'])('of an e-stop comes from latch_on: [%s]', (name) => {
    play({ estop_topics: ['button'], latch_on: [name], rules: { a: on('a') } }, {
      a:      'FTFFF',
      button: 'FFFTF',
      does:   '.S.SS' });
  });

  test('of manual mode lets a person drive, and Nav2 only after a reset', () => {
    play({ require_autonomous_mode: true, latch_on: ['autonomous_mode'] }, {
      autonomous_mode: 'TFFTT',
      calls:           '----x',
      nav2:            '88888',
      hand:            '44444',
      base:            '84408' });
  });

  test.each([[{}, '400'], [{ allows_manual: true }, '444']])('of a warning with %j', (keys, base) => {
    const rules = { warning_heartbeat: { latch: true, ...keys } };
    play({ require_autonomous_mode: true, require_warning_heartbeat: true, rules }, {
      'autonomous_mode':   'FFF',
      'warning/heartbeat': 'TFT',
      hand:                '444', base });
  });

  test('keeps its first cause, and is new to a reset only when its fault is', () => {
    const rig = createRig(latching());
    const latch = () => rig.interlock.latches.state().held;
    rig.say('a', true);
    const [first] = latch();
    rig.wait(100);
    expect(latch()).toEqual([first]);
    rig.say('a', false);
    rig.say('a', 'junk');
    expect(latch()).toEqual([{ ...first, id: expect.not.stringMatching(`^${first.id}$`) }]);
  });

  test("is set again if another replica's reset has ended it under its cause", () => {
    const rig = play(latching(), { a: 'T', does: 'S' });
    rig.interlock.latches.clear(() => true);
    play(rig, { a: '-F', does: 'SS' });
  });
});

describe('a reset', () => {
  test('is refused while the cause of a latched stop is there, and then ends nothing', () => {
    const rig = createRig({ rules: { ...latching().rules, b: on('b', { latch: true, ...SLOW }) } });
    rig.say('a', true);
    rig.say('b', true);
    rig.call('stop');
    expect(rig.call('reset')).toEqual(refused('the cause is still there: a is true; b is true'));
    expect(rig.latches()).toEqual(['a', 'b', 'stop']);
  });

  test('is not refused for a fault that has no latch', () => {
    const rig = play({ rules: { a: on('a') } }, { a: 'T', calls: 's', does: 'S' });
    expect([rig.call('reset').success, rig.latches()]).toEqual([true, []]);
  });

  test('ends a stop beside a latched slow that is still true, and says that this one stays', () => {
    const rig = play(latching(SLOW), { a: 'TT', calls: '-s', does: 'sS' });
    const message = 'Reset, but one latch stays while its cause does: a is true';
    expect(rig.call('reset')).toEqual({ success: true, message });
    expect(rig.latches()).toEqual(['a']);
    expect(rig.call('reset')).toEqual(refused('the cause is still there: a is true'));
    expect(rig.call('reset', true)).toEqual({ success: true, message });
  });

  test('ends one latched slow beside another that is still true', () => {
    const rules = { ...latching(SLOW).rules, b: on('b', { latch: true, ...SLOW }) };
    const rig = play({ rules }, { a: 'TT', b: 'TF', calls: '-x', does: 'ss' });
    expect(rig.latches()).toEqual(['a']);
  });

  test('does without silent sources when it is called again, and then ends their latch too', () => {
    const ring = { per: 'msg.frame', ...SLOW };
    const rules = { a: on('a', { ...ring, latch: true }), b: on('a', ring) };
    const rig = play({ rules }, { 'a:x': 'F----', 'a:y': 'F----', 'a:z': 'FFFFF', does: '....s' });
    expect(rig.call('reset')).toMatchObject({
      success: false,
      message: expect.stringMatching(/nothing is heard of x, y;/),
    });
    expect(rig.call('reset').message).toBe(
      'No latch holds now, but no rule waits for x, y any more',
    );
    expect(rig.faults().filter(({ text }) => !text.includes('which is over'))).toEqual([]);
  });

  test('that was queued behind a freeze does not end a press that may be later', () => {
    const rig = createRig({ rules: { ...latching().rules, b: on('b') } });
    const press = (topic) => [true, false].forEach((data) => rig.say(topic, data));
    press('a');
    rig.wait(100);
    rig.freeze(300);
    press('b');
    expect(rig.call('reset').success).toBe(true);
    press('a');
    expect(rig.call('reset')).toEqual(
      refused('the controller was frozen, and this may have come after the call: a is true'),
    );
    rig.wait(100);
    expect(rig.call('reset').success).toBe(true);
  });

  test('that was queued behind a freeze is not refused for a value that was tolerated', () => {
    const rig = createRig(latching({ tolerate: 1 }));
    rig.freeze(300);
    rig.say('a', true);
    expect(rig.call('reset').success).toBe(true);
  });

  test('is refused while a freeze hides whether the cause is still there', () => {
    const rig = play(latching(), { a: 'TF--', does: 'SSSS' });
    rig.freeze(300);
    rig.assess();
    expect(rig.call('reset').message).toMatch('the cause is still there: a is stale');
  });

  test('ends the latch of an unreadable file together with faults that no rule here can judge', () => {
    const rig = play(latching({ timeout: 0 }), { a: 'T', does: 'S' }).restart({});
    rig.interlock.latches.set(OWN_RULES.latchFile.name, 'the file cannot be read');
    expect([rig.call('reset').success, rig.faults()]).toEqual([true, []]);
  });
});
