import { describe, expect, test } from 'vitest';
import { MAX_SOURCES } from '../../src/interlock/sources.js';
import { createRig, on } from './rig.js';
import { play } from './timeline.js';

const rule = (keys) => ({ rules: { a: on('a', keys) } });
const EVENTS = { if_silent: 'ok', timeout: 0 };
const RING = { per: 'msg.frame' };

// prettier-ignore
describe('publishers on one topic', () => {
  test('two bumpers close, and it takes both to open', () => {
    play(rule(EVENTS), {
      'a':   '-T-F--------',
      'a b': '--T-------F-',
      does:  '.SSSSSSSSS..' });
  });

  test('a fault outlives its publisher, until a later message ends it', () => {
    play(rule(EVENTS), {
      'a':   'F------F-',
      'a b': '-T-      ',
      does:  '.SSSSSS..' });
  });

  test('so it does where silence is a fault, although an older message still counts', () => {
    play(rule({ timeout: 0 }), {
      'a':   'F------F-',
      'a b': '-T-      ',
      does:  '.SSSSSS..' });
  });

  test('a message from between two faults ends only the first', () => {
    play(rule(EVENTS), {
      'a':   '-F----F',
      'a b': 'T--    ',
      'a c': '--T    ',
      does:  'SSSSSS.' });
  });

  test('a scanner that hangs beside another is noticed, until it is back', () => {
    const rig = play(rule(), {
      'a':   'FFFFFFFFFFFF',
      'a b': 'FFFFF-------',
      does:  '........SSSS' });
    expect(rig.faults()).toMatchObject([{
      kind: 'stale',
      text: 'one publisher of a is stale (age 2.00 s, limit 1.00 s)',
      remedy: 'that source to be heard on a, or two calls of safety_controller/reset to do without it',
    }]);
    play(rig, { 'a': 'F', 'a b': 'F', does: '.' });
  });

  test('a second reset does without it', () => {
    const rig = play(rule(), {
      'a':   'FFFFFFFFF',
      'a b': 'FFFFF----',
      does:  '........S' });
    expect(rig.call('reset').message).toMatch('nothing is heard of a publisher of a; to do without, call again within 10 s');
    expect(rig.faults()).toHaveLength(1);
    expect(rig.call('reset')).toEqual({
      success: true, message: 'No latch holds now, but no rule waits for a publisher of a any more' });
    expect(rig.faults()).toEqual([]);
  });

  test('one that has left is not missed', () => {
    play(rule(), {
      'a':   'FFFFFFFFFF',
      'a b': 'FFFFF     ',
      does:  '..........' });
  });

  test.each(['FFFF----------', 'F---F---F---F---F-----', 'FFFTF---------'])('nor is one that never was a stream: %s', (line) => {
    const does = line.replace(/[F-]/g, '.').replace('T', 'S');
    play(rule(), { 'a': 'F'.repeat(line.length), 'a b': line, does });
  });

  test('nor is any, if silence is fine or has no limit', () => {
    for (const keys of [{ if_silent: 'ok' }, { timeout: 0 }])
      play(rule(keys), {
        'a':   'FFFFFFFFFF',
        'a b': 'FFFFF--~~~',
        does:  '..........' });
  });

  test('a respawned driver replaces the killed one, which is still in the graph', () => {
    play(rule(), {
      'a':   'FFFFF--------------',
      'a b': '---------FFFFFFFFFF',
      does:  '........S..........' });
  });

  test('also if a tool has spoken in between', () => {
    play(rule(), {
      'a':   'FFFFF---------',
      'a b': '------F-------',
      'a c': '-------FFFFFFF',
      does:  '..............' });
  });

  test('but one message from a tool does not, for longer than it is fresh', () => {
    play(rule(), {
      'a':   'FFFFFFFFFFFFFFF',
      'a b': 'FFFFF----------',
      'a c': '---------F-----',
      'a d': '----------F----',
      does:  '........S.....S' });
  });

  test('nor does one that had begun before it hung', () => {
    play(rule(), {
      'a':   'FFFFFF------',
      'a b': '----F-F-F-F-',
      does:  '.........SSS' });
  });

  test.each([['a', 'a b'], ['a b', 'a']])('a respawned driver replaces only the last to fall silent: %s', (last, first) => {
    const rig = play(rule(), { 'a': 'F', 'a b': 'F', does: '.' });
    play(rig, {
      [last]:  'FFFFFFF---------',
      [first]: 'FFFFF-----------',
      'a c':   '-----------FFFFF',
      does:    '........SSS....S' });
    expect(rig.read('a').age).toBe(3000);
  });

  test('and never one whose last word was a fault', () => {
    play(rule(), {
      'a':   'TTTTT-------   ',
      'a b': '------FFFFFFFFF',
      does:  'SSSSSSSSSSSS...' });
  });

  test('without an age limit, a newcomer replaces nobody', () => {
    play(rule({ timeout: 0, min_sources: 2 }), {
      'a':   'FFFFF------ ',
      'a b': '-----FFFFFF-',
      does:  'SSSSS......S' });
  });

  test('a heartbeat may come from any one of its publishers', () => {
    play({ require_safety_heartbeat: true, safety_heartbeat_topic: 'a', heartbeat_timeout: 1 }, {
      'a':   'TTTTTTTTTT',
      'a b': 'TTTTT-----',
      does:  '..........' });
  });

  test('an e-stop may not', () => {
    const rig = play({ estop_topics: ['a'], estop_timeout: 1 }, {
      'a':   'FFFFFFFFFF',
      'a b': 'FFFFF-----',
      does:  '........SS' });
    expect(rig.reasons()[0]).toMatch('one publisher of the e-stop on a is stale');
  });
});

// prettier-ignore
describe('sources that `per` names', () => {
  test("one sonar's fault is not ended by the next", () => {
    const rig = play(rule(RING), {
      'a:left':  'F-T-T-F-T',
      'a:right': 'FF-F-F-F-',
      does:      '..SSSS..S' });
    expect(rig.faults()).toMatchObject([{ isDefinite: true, text: expect.stringMatching(/^a \("left"\) is in fault/) }]);
    expect(rig.reasons()[0]).not.toMatch('disagree');
  });

  test('nor by its silence, or by its publisher leaving', () => {
    play(rule(RING), {
      'a:left b': 'T----   F',
      'a:right':  'FFFFFFFFF',
      does:       'SSSSSSSS.' });
  });

  test('one that was heard must stay fresh, until a reset does without it', () => {
    const rig = play(rule(RING), {
      'a:left':  'F-----',
      'a:right': 'FFFFFF',
      does:      '....SS' });
    expect(rig.faults()).toMatchObject([
      { text: 'a ("left") is stale (age 1.50 s, limit 1.00 s)', since: rig.now - 500 }]);
    expect(rig.read('a')).toMatchObject({ condition: 'stale', age: 1500, sources: 1 });
    rig.call('reset');
    expect(rig.call('reset').message).toMatch('no rule waits for left any more');
    expect(rig.faults()).toEqual([]);
  });

  test('no other source replaces it, however it comes', () => {
    play(rule(RING), {
      'a:left':    'FFFFF--------',
      'a:right b': '------FFFFFFF',
      does:        '........SSSSS' });
  });

  test('no reset does without the only source, and it takes two in a row for one in fault', () => {
    play(rule(RING), { 'a:left': 'F-----', calls: '----xx', does: '....SS' });
    play(rule(RING), { 'a:left': 'T-----', 'a:right': 'FFFFFF', calls: '----xx', does: 'SSSSS.' });
    const late = `----x${'-'.repeat(40)}x`;
    play(rule(RING), { 'a:left': 'T'.padEnd(46, '-'), 'a:right': 'F'.repeat(46), calls: late, does: 'S'.repeat(46) });
  });

  test('a source is the same whoever publishes it, and is no publisher of that name', () => {
    play(rule(RING), {
      'a:b':   'T--',
      'a b':   '-E-',
      'a:b b': '--F',
      does:    'SS.' });
  });

  test("a message that names no source is its publisher's fault, until that names one", () => {
    play(rule(RING), {
      'a':         '-E--',
      'a:right b': 'FFFF',
      'a:left':    '---F',
      does:        '.SS.' });
  });

  test("None means that a message is not the rule's", () => {
    play(rule({ per: 'msg.frame if msg.frame != "rear" else None' }), {
      'a:front': '-F----',
      'a:rear':  'FTTTFF',
      does:      'S....S' });
  });

  test('min_sources are needed from the start, and ever after', () => {
    const rig = play(rule({ ...RING, min_sources: 2 }), { 'a:left': 'F', does: 'S' });
    const tooFew = { text: 'a has only 1 of its 2 sources on a (limit 1.00 s)', remedy: 'a fresh message on a from each source' };
    expect(rig.faults()).toMatchObject([{ kind: 'unheard', ...tooFew }]);
    play(rig, {
      'a:left':  'FFFFFF',
      'a:right': 'F-----',
      calls:     '----xx',
      does:      '....SS' });
    expect(rig.faults()).toMatchObject([{ kind: 'stale', remedy: tooFew.remedy }]);
  });

  test('one that falls silent before the others are heard is stale all the same', () => {
    const rig = play(rule({ ...RING, min_sources: 2, latch: true }), { 'a:left': 'F----', does: 'SSSSS' });
    expect(rig.latches()).toEqual(['a']);
  });

  test('none is missed on a topic of events', () => {
    const rig = play(rule({ ...RING, if_silent: 'ok' }), { 'a:left': 'F----', does: '.....' });
    expect(rig.remembered().standing).toEqual([]);
  });

  test('an optional rule needs all its sources once it has heard one', () => {
    play(rule({ ...RING, min_sources: 2, if_silent: 'optional' }), {
      'a:left':  '-FF',
      'a:right': '--F',
      does:      '.S.' });
  });
});

describe('the number of sources', () => {
  function fill(rig, key, data = false) {
    for (let n = 0; n < MAX_SOURCES; n++) rig.say('a', data, { [key]: `s${n}` });
  }

  test('has a limit, beyond which the rule is in fault until a reset', () => {
    const rig = createRig(rule(RING));
    fill(rig, 'frame');
    fill(rig, 'frame');
    expect(rig.faults()).toEqual([]);
    rig.say('a', false, { frame: 'one more' });
    rig.assess();
    expect(rig.faults()).toMatchObject([
      { kind: 'unreadable', text: 'a cannot be read: it has over 64 sources; look at its per' },
    ]);
    rig.call('reset');
    expect(rig.faults()).toEqual([]);
  });

  test('does not count tools that have long been silent', () => {
    const rig = createRig(rule());
    fill(rig, 'publisher');
    rig.wait(1000);
    rig.say('a', false);
    expect(rig.faults()).toEqual([]);
  });

  test.each([
    ['fresh', 'publisher', false, 0],
    ['missing', 'frame', false, 1000],
    ['in fault', 'publisher', true, 1000],
  ])('is never kept down by forgetting one that is %s', (_name, key, data, wait) => {
    const rig = createRig(rule(key === 'frame' ? RING : {}));
    fill(rig, key, data);
    rig.wait(wait);
    rig.say('a', false, { [key]: 'one more' });
    rig.assess();
    expect(rig.reaction()).toBe('stop');
  });

  test('does not count tools that said stop and left', () => {
    const rig = createRig(rule(EVENTS));
    const gone = {};
    for (let n = 0; n <= MAX_SOURCES; n++) {
      rig.say('a', true, { publisher: `tool${n}` });
      rig.seeGraph('a', Object.assign(gone, { [`tool${n}`]: 'gone' }));
      rig.wait(1);
    }
    expect(rig.reaction()).toBe('stop');
    rig.say('a', false);
    expect(rig.faults()).toEqual([]);
  });
});

describe('a message that comes out of order', () => {
  test("from a publisher's history does not end a later fault of one that has left", () => {
    const rig = createRig(rule(EVENTS));
    rig.say('a', true, { publisher: 'tool' });
    rig.seeGraph('a', { tool: 'gone' });
    rig.wait(500);
    rig.say('a', false, { isHistory: true, age: 60_000 });
    expect(rig.reaction()).toBe('stop');
    rig.say('a', false, { publisher: 'late', isHistory: true, age: 100 });
    expect(rig.faults()).toEqual([]);
  });

  test('is not one from a host whose clock is behind', () => {
    const rig = createRig(rule(EVENTS));
    rig.say('a', true, { publisher: 'tool' });
    rig.seeGraph('a', { tool: 'gone' });
    rig.wait(500);
    rig.say('a', false, { age: 60_000 });
    expect(rig.faults()).toEqual([]);
  });

  test('from a host whose clock is ahead is no later than its arrival', () => {
    const rig = createRig(rule(EVENTS));
    rig.say('a', false, { age: -60_000 });
    rig.wait(500);
    rig.say('a', true, { publisher: 'tool' });
    rig.seeGraph('a', { tool: 'gone' });
    expect(rig.reaction()).toBe('stop');
  });

  test.each([{ isHistory: true }, { isOvertaken: true }])(
    '%j does not end a later fault',
    (how) => {
      const rig = createRig(rule());
      rig.say('a', true);
      rig.say('a', false, { ...how, age: 20 });
      rig.wait(200);
      expect(rig.reasons()).toEqual(['a is true']);
    },
  );

  test('is not one of a history that has no stamps', () => {
    const rig = createRig(rule(EVENTS));
    for (const data of [false, true]) rig.say('a', data, { isHistory: true, sentAt: 0 });
    expect(rig.reaction()).toBe('stop');
  });

  test('with no stamp is a fault of now, which no earlier message ends', () => {
    const rig = createRig(rule(EVENTS));
    rig.say('a', false);
    rig.wait(100);
    rig.say('a', true, { publisher: 'tool', isHistory: true, sentAt: 0 });
    rig.seeGraph('a', { tool: 'gone' });
    expect(rig.reaction()).toBe('stop');
  });

  test('is a stop for a moment, and latches, if it is a fault that a later message overtook', () => {
    const rig = createRig(rule({ latch: true }));
    rig.say('a', false);
    rig.drive([0.5, 0, 0, 0, 0, 0]);
    rig.hear('a', true, { isOvertaken: true, age: 20 });
    expect(rig.base()[0]).toBe(0);
    rig.assess();
    expect(rig.faults()[0]).toMatchObject({ text: 'a is true', isDefinite: false });
    rig.wait(100);
    expect(rig.reasons()).toEqual(['latched: a is true']);
  });

  test.each([
    ['is good', false, {}, {}],
    ['would have been tolerated', true, { tolerate: 1 }, {}],
    ['is history', true, {}, { isHistory: true }],
  ])('is nothing if it %s', (_name, data, keys, how) => {
    const rig = createRig(rule(keys));
    rig.say('a', false);
    rig.say('a', data, { isOvertaken: true, age: 20, ...how });
    rig.assess();
    expect(rig.faults()).toEqual([]);
  });

  test('counts for its own source, at the age of its stamp', () => {
    const rig = createRig(rule(RING));
    rig.say('a', false, { frame: 'left' });
    rig.say('a', true, { frame: 'right', isOvertaken: true, age: 300 });
    expect(rig.read('a')).toMatchObject({ condition: 'bad', age: 300, sources: 2 });
  });
});

describe('silence', () => {
  test('is told apart: never heard, stale, and without a publisher', () => {
    const rig = createRig({ rules: { a: on('a'), b: on('b', { timeout: 0 }) } });
    expect(rig.faults()).toMatchObject([
      { kind: 'unheard', text: 'a has never been heard on a (limit 1.00 s)' },
      { text: 'b has never been heard on b (no limit)', remedy: 'a fresh message on b' },
    ]);
    expect(rig.read('a')).toEqual({
      condition: 'unheard',
      age: null,
      sources: 0,
      isCertain: false,
    });
    rig.say('a', false);
    rig.say('b', false);
    rig.wait(1200);
    rig.seeGraph('b', { a: 'gone' });
    expect(rig.faults()).toMatchObject([
      { text: 'a is stale (age 1.20 s, limit 1.00 s)', remedy: 'a fresh message on a' },
      { text: 'b has lost its publisher (age 1.20 s, no limit)', since: rig.now },
    ]);
  });

  test('of the only publisher asks for a message, since a reset would not do', () => {
    const rig = play(rule(), { a: 'FFFFF----', does: '........S' });
    expect(rig.faults()).toMatchObject([
      { text: 'a is stale (age 1.25 s, limit 1.00 s)', remedy: 'a fresh message on a' },
    ]);
  });

  test('of our monitor is a hold, but only while it is there', () => {
    const rig = play({}, { 'safety/watching': '-TT--TT--  -T', does: '...HH..HH....' });
    expect(rig.stops).toEqual([]);
  });

  test("ends our monitor's fault too, once it has left and its last word is stale", () => {
    play({}, { 'safety/watching': 'F---  ', does: 'HHHH..' });
    play({}, { 'safety/watching': 'F  ', does: 'HH.' });
  });

  test('of any other optional input is a fault even when it has left', () => {
    play(rule({ if_silent: 'optional' }), { a: '-----F--    ', does: '.........SSS' });
  });
});

test('a look at the graph is news only if it changes something', () => {
  const rig = createRig(rule({ timeout: 0 }));
  rig.say('a', true);
  expect(rig.seeGraph('a')).toBe(false);
  expect(rig.seeGraph('a', { a: 'unsure' })).toBe(true);
  expect(rig.seeGraph('a', { a: 'unsure' }, 'wrong type')).toBe(true);
  expect(rig.reasons()).toEqual(['a is true']);
  expect(rig.seeGraph('a', { a: 'gone' }, 'wrong type')).toBe(true);
  expect(rig.reasons()).toEqual(['a cannot be read: wrong type']);
});

test('a reading is that of the oldest fault, or else of the latest message', () => {
  const rig = createRig(rule({ fault_when: 'msg.data > 5' }));
  const shown = (data, publisher) => {
    rig.wait(10);
    rig.say('a', data, { publisher });
    return rig.read('a').judgement.describe().value.match(/\d/)[0];
  };
  const values = [shown(1, 'a'), shown(2, 'b'), shown(3, 'a'), shown(8, 'b')];
  expect(rig.reasons()[0]).toMatch(/, and its publishers disagree$/);
  expect([...values, shown(9, 'a')].join('')).toBe('12388');
  expect(rig.reasons()[0]).not.toMatch('disagree');
});
