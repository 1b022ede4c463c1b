import { readdirSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { examineTrips } from '../../src/tools/doctor/examineTrips.js';
import { fingerprintOf } from '../../src/tools/drill/configuration.js';
import { noteDrilled } from '../../src/tools/drill/drilledRules.js';
import { createNarrator } from '../../src/tools/drill/narrate.js';
import { writeReport } from '../../src/tools/drill/writeReport.js';
import { scratchFolder } from '../formats/writeBag.js';
import { braking, drill } from './robot.js';

test.each([
  ['..BB..', true, null],
  ['..SSBB..', true, null],
  ['iiBB..', true, null],
  ['......', false, 'not seen to trip'],
  ['BBB...', false, 'not seen to trip'],
  ['UUBB..', false, 'not seen to trip'],
  ['..tt..', false, 'not seen to trip'],
  ['..BBBB', true, 'not released'],
  ['..BBSS', true, 'not released'],
  ['..SS..', false, 'only fell silent'],
  ['..EE..', false, 'could not be judged'],
])('a rule that goes %s', (timeline, tripped, why) => {
  const { rules, passed } = drill({ button: timeline });
  expect(rules).toMatchObject([{ tripped, whyNotProved: why && expect.stringContaining(why) }]);
  expect(passed).toBe(!why);
});

test('a press between two snapshots is known by its stop', () => {
  const stop = { id: 1, causes: [{ code: 'button:bad_value', text: 'pressed' }] };
  const stopsFrom = (first) => (frame) => (frame >= first ? [stop] : []);
  expect(drill({ button: '....' }, { stops: stopsFrom(2) }).passed).toBe(true);
  expect(drill({ button: '....' }, { stops: stopsFrom(0) }).passed).toBe(false);
});

test('a restart of the controller trips nothing', () => {
  expect(drill({ button: '..BB..' }, { restarts: '--!' }).passed).toBe(false);
});

test('a rule with no topic is optional, and a flaw fails everything', () => {
  expect(drill({ button: '.B.', runaway: '...' }).passed).toBe(true);
  expect(drill({ button: '.B.' }, { flaws: ['It did not enforce.'] }).passed).toBe(false);
});

test.each([
  ['topic', 'silent', 'safety_heartbeat', true],
  ['topic', 'silent', 'monitor_watching', false],
  ['topic', 'never_heard', 'safety_heartbeat', false],
  ['expression', 'bad_value', 'safety_heartbeat', true],
  ['expression', 'silent', 'safety_heartbeat', false],
  ['expression', 'cannot_judge', 'safety_heartbeat', false],
])('a check of type %s, with %s through %s: proved is %s', (type, code, rule, proved) => {
  const checks = [
    { name: 'it', type, severity: 'critical' },
    { name: 'mere report', type, severity: 'info' },
  ];
  const report = drill({ [rule]: '..BB..' }, { checks, behind: { source: 'it', code } });
  expect(report.checks).toMatchObject([{ name: 'it', proved }]);
  expect(report.passed).toBe(proved);
});

test('a lidar that holds and then stops is one trial, measured from the hold', () => {
  const checks = [{ name: 'it', type: 'topic', severity: 'critical', hold_for: 1 }];
  const options = { checks, behind: { source: 'it', code: 'silent' }, motion: braking(1.25) };
  const timelines = { monitor_watching: '..BB....', other: '....U...', heartbeat: '.....BB.' };
  expect(drill(timelines, options).checks[0].trials).toMatchObject([
    { how: 'trip', timeToRest: 0.8 },
  ]);
});

test('a check that only reports is required if a rule stops on its Bool', () => {
  const checks = [{ name: 'it', type: 'topic', severity: 'info', publish: { topic: '/own' } }];
  expect(drill({ own: '.B.' }, { checks }).checks).toMatchObject([{ required: true }]);
  expect(drill({ own: '.B.' }, { checks, reaction: 'slow' }).checks).toEqual([]);
});

test('a stop is measured, and gives a budget that the base can meet', () => {
  const { rules, restBudget } = drill({ button: '..BBBBBB..' }, { motion: braking(1.25) });
  expect(rules[0].trials).toMatchObject([
    { speed: { linear: 1 }, timeToZero: 0.02, timeToRest: 0.8, stoppingDistance: 0.4 },
  ]);
  expect(restBudget).toEqual({ configured: 0.5, slowest: 0.8, suggested: 1.2 });
});

test('a rule that follows another claims no stop of its own', () => {
  const { rules, limits } = drill({ a: '..BBB.', b: '...BB.' }, { motion: braking(1.25) });
  expect(rules[1].trials).toMatchObject([{ wasShut: true, timeToRest: null }]);
  expect(limits).toContain('A stop from motion by: b.');
});

test.each([
  ['the robot still moved', braking(0)],
  ['no zero was heard', braking(1.25, Infinity)],
])('a rule is not proved if %s', (why, motion) => {
  const { rules, passed } = drill({ button: '..BBBBBBBB..' }, { motion });
  expect([passed, rules[0].whyNotProved]).toEqual([false, expect.stringContaining(why)]);
});

test('a short hold does not prove a base that drives on through it', () => {
  const options = (deceleration) => {
    const { commands, odometry } = braking(deceleration);
    for (const command of commands) if (command.time > 2500) command.linear = 1;
    return { reaction: 'hold', motion: { commands, odometry } };
  };
  const why = (deceleration) =>
    drill({ field: '..BBB.....' }, options(deceleration)).rules[0].whyNotProved;
  expect([why(0), why(0.3)]).toEqual([expect.stringContaining('had not slowed'), null]);
});

test('a rule that watches only an age is proved by silence', () => {
  const parameters = { 'rules.alive.healthy_while': 'True' };
  expect(drill({ alive: '..SS..' }, { parameters }).passed).toBe(true);
  expect(drill({ alive: '..EE..' }, { parameters }).passed).toBe(false);
});

test('a check is not proved to stop through a heartbeat that only reports', () => {
  const checks = [{ name: 'it', type: 'topic', severity: 'critical' }];
  const options = { checks, behind: { source: 'it', code: 'silent' }, reaction: 'report' };
  expect(drill({ safety_heartbeat: '..BB..' }, options).checks).toMatchObject([{ proved: false }]);
});

test('a hold of one direction owes no zero while the robot goes another way', () => {
  const options = { reaction: 'hold', directions: ['backward'], motion: braking(0, Infinity) };
  const passes = (permission) => drill({ rear: '..BBBBBBBB..' }, { ...options, permission }).passed;
  expect([passes('slow'), passes('hold')]).toEqual([true, false]);
});

test('the fingerprint follows each setting, but not their order or the replica', () => {
  const of = (parameters, timeout = 1) =>
    fingerprintOf({ parameters, checks: [{ name: 'lidar', timeout }] });
  expect(of({ a: 1, b: 2, priority: 1 })).toBe(of({ b: 2, a: 1, priority: 0 }));
  expect(new Set([of({ a: 1 }), of({ a: 2 }), of({ a: 1 }, 2)]).size).toBe(3);
});

test('the person is told each thing once', () => {
  const newsIn = createNarrator();
  const after = (a) => newsIn(drill({ a, b: '.'.repeat(a.length) }));
  expect(after('.').at(-1)).toBe('Still to prove: a, b');
  expect(after('.B')).toEqual(['      rule a: stop: a']);
  expect(after('.B....')).toEqual(['  [x] rule a: no odometry', 'Still to prove: b']);
  expect(after('.B.....')).toEqual([]);
});

test('an earlier report is kept', async () => {
  const folder = scratchFolder();
  for (const button of ['.B.', '...']) await writeReport(folder, drill({ button }));
  expect(readdirSync(folder)).toHaveLength(4);
});

test('doctor names a rule until a drill or the history has seen it trip on that topic', async () => {
  vi.stubEnv('ROS_HOME', scratchFolder());
  const said = (change, pastCauses = []) => {
    const rules = [{ name: 'bump', topic: '/bump', condition: 'good', age: 5, ...change }];
    return examineTrips({ controller: { stops: [] }, rules, pastCauses })[0].text;
  };
  expect(said({}, ['bump:silent'])).toMatch(/^Never seen to trip: bump\./);
  expect(said({}, ['bump:bad_value'])).toMatch(/^Every rule/);
  expect(said({ age: null }, ['bump:bad_value'])).toMatch(/^Never/);
  await noteDrilled([{ name: 'bump', topic: '/bump' }]);
  expect(said({})).toMatch(/^Every rule/);
  expect(said({ topic: '/bumb' })).toMatch(/^Never/);
  vi.unstubAllEnvs();
});
