import { setImmediate } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { createRig, expectTimeline } from './rig.js';

// A fault ends only on later evidence about the same thing. Its own stop is not that.

const WAY_OUT = /; this stands until .*, or the monitor's acknowledge service is called$/;
const costmap = { type: 'topic', topic: 'it', timeout: 0.25, only_while_navigating: true };

describe('a check limited to navigation', () => {
  test.each([
    [
      'keeps its fault through the stop, until its source is back',
      `input      000---------00-----
       navigation AAAAAASSSSSSSSSSSSS
       levels     .....SSSSSSS.......
       safety     ^^^^^_______^^^^^^^`,
    ],
    [
      'keeps one that began in a hold, and one from a source that never came',
      `input      ------------
       navigation SHHHHSSS??SS
       levels     .wwwSSSSSSSS`,
    ],
    [
      'lets a start that is slow try again, since the robot has not driven',
      `input      0---------
       navigation SSSBBBBSSS
       levels     ...wwwS...`,
    ],
    [
      'does not take a pause for a fault after the controller has restarted',
      `input      0---------
       navigation ASS????SSS
       levels     ...wwwS...`,
    ],
  ])('%s', (_title, timeline) => {
    expectTimeline(createRig({ ...costmap, grace: 0.25 }), timeline);
  });

  test('is not let off when its own hold becomes a stop', () => {
    const rig = createRig({ ...costmap, hold_for: 0.3 });
    expect(rig.play('0--------', 'AAAAHSSSS').levels).toBe('...wwwSSS');
  });

  test('says from the first how its fault ends, and gets a new trial when acknowledged', () => {
    const rig = createRig(costmap);
    rig.play('0---', 'AAAA');
    expect(rig.engine.heartbeats.safety.causes[0].text).toMatch(WAY_OUT);
    rig.play('--', 'SS');
    rig.engine.acknowledge();
    expect(rig.play('--------', 'SSAAAASS').levels).toBe('..wwwSSS');
  });

  test('leaves a silence to the controller when it holds the robot for a dead server', async () => {
    const server = { name: 'server', type: 'node', node: 'server', state: 'active', timeout: 5 };
    const rig = createRig({ ...costmap, timeout: 1 }, { others: [server] });
    let levels = '';
    for (const [index, navigation] of [...'AAAAAHHHHHHHHHHSS'].entries()) {
      rig.senses.findNode = () => '/server';
      rig.senses.lifecycleState = () => new Promise((answer) => index < 2 && answer('active'));
      levels += rig.play(index < 2 ? '0' : '-', navigation).levels;
      await setImmediate();
    }
    expect(levels).toBe('.'.repeat(17));
  });
});

test('odometry that did not answer its commands says how the fault ends', () => {
  const rig = createRig({ ...costmap, only_while_navigating: false, while_commanded: 'commands' });
  rig.play('0-------', '', { commands: '111110' });
  expect(rig.it.reading.reason).toMatch(WAY_OUT);
  rig.engine.acknowledge();
  expect(rig.play('-').levels).toBe('.');
});

describe('an action', () => {
  const create = () =>
    createRig(
      { type: 'action', action: 'go', feedback_timeout: 0.25, grace: 0 },
      { senses: { resolve: (name) => name } },
    );
  const setGoal = (rig, status) =>
    rig.publish('go/_action/status', {
      status_list: [{ goal_info: { goal_id: { uuid: Buffer.alloc(16) } }, status }],
    });

  test.each([
    ['feedback', (rig) => rig.publish('go/_action/feedback', {})],
    ['an acknowledgement', (rig) => rig.engine.acknowledge()],
  ])('whose goal stalled is not cured by the cancel, but by %s', (_title, cure) => {
    const rig = create();
    setGoal(rig, 2);
    expect(rig.play('----', 'AAAA').levels).toBe('...E');
    setGoal(rig, 5);
    expect(rig.play('---', 'SSS').levels).toBe('EEE');
    expect(rig.it.reading.reason).toMatch(WAY_OUT);
    cure(rig);
    expect(rig.play('-', 'S').levels).toBe('.');
  });

  test('with no server is left to the controller for one start, and no more', () => {
    const rig = create();
    rig.unpublished.add('go/_action/status');
    expect(rig.play('-------', 'SSBASSS').levels).toBe('wwwSSSS');
    rig.unpublished.clear();
    expect(rig.play('-', 'S').levels).toBe('.');
  });
});
