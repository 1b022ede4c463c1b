import { describe, expect, test } from 'vitest';
import { NOTHING_REMEMBERED, toMemory } from '../../src/interlock/memory.js';
import { createRig, on } from './rig.js';
import { play } from './timeline.js';

const rule = (keys) => ({ rules: { a: on('a', keys) } });
const EVENTS = rule({ if_silent: 'ok', timeout: 0 });
const BATTERY = rule({ fault_when: 'msg.data < 3', clears_when: 'msg.data > 6' });

/** A controller that starts after this timeline. */
const after = (settings, lines, itsSettings) => play(settings, lines).restart(itsSettings);

// prettier-ignore
describe('a restart ends', () => {
  test('no latch, and no request', () => {
    const rig = after(rule({ latch: true }), { a: 'TF', calls: 'h', does: 'SS' });
    play(rig, { a: 'FFF', calls: '-xg', does: 'SH.' });
  });

  test('no fault on a topic of events, which only its own publisher ends while it is there', () => {
    const rig = after(EVENTS, { a: 'T', does: 'S' });
    expect(rig.reasons()).toEqual(['a is true']);
    expect(rig.read('a')).toMatchObject({ condition: 'bad', age: 1250, isCertain: false });
    play(rig, {
      'a':   '-----------F',
      'a b': '-F-------F--',
      does:  'SSSSSSSSSSS.' });
  });

  test('nor does a second restart', () => {
    play(after(EVENTS, { a: 'T', does: 'S' }).restart(), { a: '-F', does: 'S.' });
  });

  test('nor a message of another, until the graph has had time to show the first', () => {
    play(after(EVENTS, { a: 'T', does: 'S' }), {
      'a':   '          ',
      'a b': '-F--------',
      does:  'SSSSSSSS..' });
  });

  test('nor a message from before it', () => {
    const rig = after(EVENTS, { a: 'T', does: 'S' });
    rig.say('a', false, { publisher: 'b', isHistory: true, age: 5000 });
    rig.say('a', false, { isHistory: true, age: 5000 });
    play(rig, { 'a': '          ', 'a b': '---------F', does: 'SSSSSSSSS.' });
  });

  test('no fault that has not cleared', () => {
    play(after(BATTERY, { a: '25', does: 'SS' }), { a: '-557', does: 'SSS.' });
  });

  test('no fault that was tolerated for long enough', () => {
    play(after(rule({ tolerate: 0.5 }), { a: 'TTT', does: '..S' }), { a: 'TTF', does: 'SS.' });
  });

  test('no wait for a source that was missing', () => {
    const rig = after(rule({ per: 'msg.frame' }), { 'a:left': 'F----', 'a:right': 'FFFFF', does: '....S' });
    play(rig, { 'a:right': 'FF', does: 'SS' });
    expect(rig.reasons()[0]).toMatch('a ("left") is stale');
    play(rig.restart(), { 'a:right': 'FFF', 'a:left': '--F', does: 'SS.' });
  });

  test('no hold by a limit that nobody has told again', () => {
    const crowd = rule({ fault_when: '', reaction: 'slow', max_linear_speed: 'msg.data', timeout: 0 });
    play(after(crowd, { a: '1', does: 's' }), { a: '-1', does: 'Hs' });
  });
});

// prettier-ignore
describe('what is remembered', () => {
  test.each([
    ['a fault with no age limit',        { timeout: 0 },            { a: 'T' }],
    ['an optional input in fault',       { if_silent: 'optional' }, { a: 'T' }],
    ["one publisher's among several",    {},                        { a: 'T', 'a b': 'F' }],
    ['a fault that was said once',       {},                        { a: 'T----' }],
    ["a source's, which may die with us", { per: 'msg.frame' },     { 'a:x': 'T', 'a:y': 'F' }],
    ["a silent source's",                { per: 'msg.frame' },      { 'a:x': 'T----' }],
  ])('has %s', (_name, keys, lines) => {
    const rig = play(rule(keys), { ...lines, does: 'S'.repeat(Object.values(lines)[0].length) });
    expect(rig.remembered().standing).toMatchObject([{ rule: 'a', publisher: 'a', words: {} }]);
  });

  test.each([
    ['a healthy value',                  { timeout: 0 },            { a: 'F', does: '.' }],
    ['a healthy source',                 { per: 'msg.frame' },      { 'a:x': 'F', does: '.' }],
    ['a fault that will be said again',  {},                        { a: 'T', does: 'S' }],
    ['a value that is still tolerated',  { tolerate: 1 },           { a: 'T', does: '.' }],
    ['a publisher that has hung',        {},                        { a: 'FFFFF----', does: '........S' }],
    ['the fault of one that has left',   {},                        { a: 'T    ', does: 'SSSSS' }],
    ['a mere report',                    { timeout: 0, reaction: 'report' }, { a: 'T', does: 'r' }],
    ['a stall of our monitor',           { if_silent: 'ok' },       { 'safety/watching': 'F', does: 'H' }],
  ])('lacks %s', (_name, keys, lines) => {
    expect(play(rule(keys), lines).remembered()).toBe(NOTHING_REMEMBERED);
  });

  test('does not change while an error repeats', () => {
    const rig = play(EVENTS, { a: 'E', does: 'S' });
    const first = rig.remembered();
    expect(play(rig, { a: 'EE', does: 'SS' }).remembered()).toBe(first);
  });

  test('changes only when a fault begins or ends, so that the disk is spared', () => {
    const rig = play(BATTERY, { a: '2', does: 'S' });
    const first = rig.remembered();
    expect(play(rig, { a: '125', does: 'SSS' }).remembered()).toBe(first);
    expect(play(rig, { a: '7', does: '.' }).remembered()).toEqual({ held: [], cleared: [], standing: [] });
  });
});

describe('a standby that takes over', () => {
  /** Both hear the same messages, but the standby only from the step given. */
  function pair(settings, messages, from) {
    const [leader, standby] = [createRig(settings), createRig(settings)];
    messages.forEach((data, step) => {
      leader.say('a', data);
      if (step >= from) standby.say('a', data);
      for (const rig of [leader, standby]) rig.wait(100);
    });
    return { leader, standby };
  }

  test('keeps a later message of its own that ended the fault', () => {
    const { leader, standby } = pair(EVENTS, [true], 1);
    standby.say('a', false);
    standby.inherit(leader.remembered());
    expect(standby.faults()).toEqual([]);
  });

  test('takes a fault that it has missed, over an earlier message of its own', () => {
    const { leader, standby } = pair(EVENTS, [false], 0);
    leader.say('a', true);
    standby.inherit(leader.remembered());
    expect(standby.reasons()).toEqual(['a is true']);
  });

  test('takes a fault that began before it listened, and has not cleared', () => {
    const { leader, standby } = pair(BATTERY, [2, 5], 1);
    standby.inherit(leader.remembered());
    expect(standby.reasons()[0]).toMatch('has not cleared');
    play(standby, { a: '57', does: 'S.' });
  });

  test('does not take a source that it hears for missing', () => {
    const ring = rule({ per: 'msg.frame', ...BATTERY.rules.a });
    const leader = play(ring, { 'a:x': '5----', does: '....S' });
    const standby = play(ring, { 'a:x': '55555', does: '.....' });
    standby.inherit(leader.remembered());
    expect(standby.faults()).toEqual([]);
  });

  test('nor its fault for over', () => {
    const ring = rule({ per: 'msg.frame', ...BATTERY.rules.a });
    const leader = play(ring, { 'a:x': '5----', does: '....S' });
    const standby = play(ring, { 'a:x': '52555', does: '.SSSS' });
    standby.inherit(leader.remembered());
    expect(standby.reaction()).toBe('stop');
  });

  test('and stands down again forgets what it only inherited', () => {
    const rig = after(EVENTS, { a: 'T', does: 'S' });
    rig.say('a', true, { publisher: 'b' });
    for (const input of rig.interlock.inputs) input.forgetInherited();
    expect(rig.remembered().standing).toMatchObject([{ publisher: 'b' }]);
  });
});

describe('a controller that lacks the rule', () => {
  test('stays stopped for its fault, says why and passes it on, until a reset', () => {
    const memory = play(EVENTS, { a: 'T', 'a b': 'T', does: 'S' }).remembered();
    const rig = createRig();
    rig.inherit(memory);
    rig.inherit(memory);
    expect(rig.faults()).toMatchObject([
      { reaction: 'stop', kind: 'bad', text: 'a is true, by a rule that this controller lacks' },
    ]);
    expect(rig.remembered()).toEqual(memory);
    play(rig, { calls: '-x', does: 'S.' });
  });

  test('may be reset for that alone, beside a latch that stays', () => {
    const slow = {
      rules: { b: on('b', { reaction: 'slow', max_linear_speed: 0.1, latch: true }) },
    };
    const rig = play(after(EVENTS, { a: 'T', does: 'S' }, slow), { b: 'T', does: 'S' });
    expect([rig.call('reset').success, rig.reaction()]).toEqual([true, 'slow']);
  });

  test('takes its latch for a stop, whatever its reaction was', () => {
    const slow = rule({ reaction: 'slow', max_linear_speed: 0.1, latch: true });
    play(after(slow, { a: 'TF', does: 'ss' }, {}), { calls: '-x', does: 'S.' });
  });

  test('does not wait for its missing sources', () => {
    const lines = { 'a:x': 'F----', does: '....S' };
    expect(after(rule({ per: 'msg.frame' }), lines, {}).faults()).toEqual([]);
  });
});

describe('memory from a file or from the network', () => {
  const latch = { id: '1', source: 'a', text: 'a is true' };
  const fault = { rule: 'a', publisher: 'p', sentAt: 1, words: { kind: 'bad', text: 'is true' } };
  const silent = { rule: 'a', name: 'left', publisher: 'p', sentAt: 1 };
  const sound = { held: [latch], cleared: ['0'], standing: [fault, silent] };

  test('is read, also that of a release without standing faults', () => {
    expect(toMemory({ ...sound, more: 1 })).toEqual(sound);
    expect(toMemory({ held: [latch], cleared: [] })).toEqual({
      held: [latch],
      cleared: [],
      standing: [],
    });
  });

  test.each([
    null,
    'text',
    ...[
      { held: {} },
      { cleared: 'x' },
      { cleared: ['0', 1] },
      { standing: {} },
      ...[null, { ...latch, id: 1 }, { ...latch, source: 1 }, { id: '1', source: 'a' }].map(
        (wrong) => ({ held: [latch, wrong] }),
      ),
      { standing: [fault, null] },
      ...[
        { rule: 1 },
        { name: 1 },
        { publisher: 1 },
        { sentAt: '1' },
        { words: null },
        { words: { kind: 'bad' } },
      ].map((wrong) => ({ standing: [{ ...fault, ...wrong }] })),
    ].map((wrong) => ({ ...sound, ...wrong })),
  ])('is refused whole if it is %j', (data) => expect(toMemory(data)).toBeUndefined());
});
