import { describe, expect, test } from 'vitest';
import { OWN_RULES } from '../../src/interlock/policy.js';
import { builtInSettings, inputRules, tableRows } from '../../src/interlock/rows.js';
import { hearsEvents } from '../../src/interlock/rule.js';
import { createRig, go, on, parametersOf } from './rig.js';
import { play } from './timeline.js';

const ruleOf = (name, settings) =>
  inputRules(parametersOf(settings)).find((rule) => rule.name === name);

describe('the built-in inputs', () => {
  test('are as the manual has them', () => {
    const rules = inputRules(parametersOf({ estop_topics: ['button'] }));
    const shown = rules.map(({ name, topic, messageType, wants, ageLimit, restraint, severity }) =>
      [name, topic, messageType, wants, ageLimit(), restraint.reaction, severity].join(' ').trim(),
    );
    expect(shown).toEqual([
      'robot_state robot_state std_msgs/msg/String "active" 1500 stop ok',
      'autonomous_mode autonomous_mode std_msgs/msg/Bool true 1500 stop ok',
      'safety_heartbeat safety/heartbeat std_msgs/msg/Bool true 1500 stop',
      'warning_heartbeat warning/heartbeat std_msgs/msg/Bool true 1500 stop warn',
      'estop:button button std_msgs/msg/Bool false 1500 stop warn',
      'monitor_watching safety/watching std_msgs/msg/Bool true 350 hold warn',
    ]);
    expect(rules[0].remedy).toBe('robot_state to be "active" and fresh');
  });

  test('follow their parameters, and an age limit also when it is lowered live', () => {
    const parameters = parametersOf({
      update_timeout: 3,
      heartbeat_timeout: 2,
      estop_topics: ['a'],
    });
    const rules = inputRules(parameters);
    expect(rules.map((rule) => rule.ageLimit())).toEqual([3000, 3000, 2000, 2000, 2000, 350]);
    parameters.heartbeat_timeout = 1;
    expect(rules.map((rule) => rule.ageLimit())).toEqual([3000, 3000, 1000, 1000, 1000, 350]);
    expect(ruleOf('estop:a', { estop_topics: ['a'], estop_timeout: 0 }).ageLimit()).toBe(0);
    expect(ruleOf('robot_state', { expected_active_state: 'run' }).wants).toBe('"run"');
  });

  test('take any key from a file, and keep the others', () => {
    const rule = ruleOf('robot_state', {
      rules: { robot_state: { timeout: 9, reaction: 'hold' } },
    });
    expect([rule.ageLimit(), rule.restraint.reaction, rule.wants]).toEqual([
      9000,
      'hold',
      '"active"',
    ]);
  });

  test("take a vendor's condition in place of their own, whose type is then the graph's to tell", () => {
    for (const key of ['fault_when', 'healthy_while']) {
      const keys = { topic: 'key_switch', [key]: 'msg.data == 1' };
      const settings = { require_autonomous_mode: true, rules: { autonomous_mode: keys } };
      expect(ruleOf('autonomous_mode', settings)).toMatchObject({
        messageType: '',
        wants: expect.stringMatching(/^such that data is (not )?1$/),
      });
      play(settings, { key_switch: '12', does: key === 'fault_when' ? 'S.' : '.S' });
    }
  });

  test('are unchanged by a file that repeats their condition', () => {
    const rules = { safety_heartbeat: { healthy_while: 'msg.data' } };
    expect(ruleOf('safety_heartbeat', { rules }).messageType).toBe('std_msgs/msg/Bool');
  });

  test('show what they were before a file changed them', () => {
    const parameters = parametersOf({ rules: { robot_state: { timeout: 9 } } });
    const [row] = tableRows(parameters);
    expect([row.given, builtInSettings(row, parameters).timeout]).toEqual([{ timeout: 9 }, 1.5]);
    expect(row.setBy.healthy_while).toBe('expected_active_state');
  });

  test('keep our monitor in the table after it has left, if a file requires it', () => {
    const rules = { monitor_watching: { if_silent: 'stale' } };
    const rig = play({ rules }, { 'safety/watching': '-TT  ', does: 'H..HH' });
    expect(rig.faults()[0].kind).toBe('stale');
  });

  test('let nobody drive while our monitor stalls, since it may hide any fault', () => {
    const lines = { autonomous_mode: 'FFF', 'safety/watching': 'T--', hand: '444', base: '400' };
    play({ require_autonomous_mode: true }, lines);
  });
});

test('the table has each row once, and only a file adds to it', () => {
  const rules = { a: on('a'), runaway: { reaction: 'stop' }, robot_state: { timeout: 1 } };
  const names = tableRows(parametersOf({ rules })).map(({ name }) => name);
  expect(names.slice(5)).toEqual(['a', 'runaway', 'not_following', 'orphan_goal', 'docking']);
});

test.each([
  [{ fault_when: 'msg.data < 2' }, 'a to be at least 2'],
  [{ fault_when: 'msg.data > 2' }, 'a to be at most 2'],
  [{ fault_when: 'msg.data < 2 or msg.data > 5' }, expect.stringMatching(/^a to show that data/)],
  [{ fault_when: '', max_linear_speed: 'msg.data' }, 'a to show that more speed is safe'],
])('the remedy for %j is in plain words', (keys, remedy) => {
  expect(ruleOf('a', { rules: { a: on('a', keys) } }).remedy).toEqual(remedy);
});

test('a message type may be written without its msg', () => {
  for (const message_type of ['std_msgs/Bool', 'std_msgs/msg/Bool'])
    expect(ruleOf('a', { rules: { a: on('a', { message_type }) } }).messageType).toBe(
      'std_msgs/msg/Bool',
    );
});

test.each([
  [{}, true],
  [{ reaction: 'hold' }, false],
  [{ reaction: 'hold', latch: true }, true],
  [{ reaction: 'hold', timeout: 0 }, true],
  [{ reaction: 'hold', if_silent: 'ok' }, true],
  [{ reaction: 'report', timeout: 0 }, false],
])('a standby must listen to a rule with %j: %s', (keys, must) => {
  expect(hearsEvents(ruleOf('a', { rules: { a: on('a', keys) } }))).toBe(must);
  expect(hearsEvents(ruleOf('safety_heartbeat'))).toBe(false);
});

test('the two built-in heartbeats are heartbeats, and so is a rule that is named like one', () => {
  const rules = { plc_heartbeat: on('a'), heartbeat_led: on('b'), button: on('c') };
  const names = ['robot_state', 'safety_heartbeat', 'warning_heartbeat', ...Object.keys(rules)];
  expect(names.filter((name) => ruleOf(name, { rules }).isHeartbeat)).toEqual([
    'safety_heartbeat',
    'warning_heartbeat',
    'plc_heartbeat',
  ]);
});

describe("the controller's checks on itself", () => {
  test.each([
    ['nav2Overdue', 'nav2', 'overdue', 'hold'],
    ['gateDeaf', 'gate', 'unreadable', 'stop'],
    ['nav2NotStopped', 'nav2', 'escalation', 'stop'],
  ])('%s keeps Nav2 from driving, but not a person', (sense, source, kind, reaction) => {
    const rig = createRig({ require_autonomous_mode: true }, { [sense]: () => 'trouble' });
    rig.say('autonomous_mode', true);
    expect(rig.faults()).toMatchObject([{ source, kind, reaction, text: 'trouble' }]);
    expect(rig.drive(go(0.5))).toEqual(go(0));
    rig.say('autonomous_mode', false);
    expect(rig.driveFor(100, go(0.4), 'manual')).toEqual(go(0.4));
  });

  test('a denied endpoint keeps everybody from driving', () => {
    const rig = createRig({ require_autonomous_mode: true }, { denial: () => 'trouble' });
    rig.say('autonomous_mode', true);
    expect(rig.faults()).toMatchObject([{ source: 'controller', kind: 'denied', text: 'trouble' }]);
    expect(rig.drive(go(0.5))).toEqual(go(0));
    rig.say('autonomous_mode', false);
    expect(rig.driveFor(100, go(0.4), 'manual')).toEqual(go(0));
  });

  test('each have a name that cause codes rely on, a reaction, and a remedy', () => {
    const shown = Object.entries(OWN_RULES).map(([key, { name, restraint }]) =>
      [key, name, restraint.reaction, ...(restraint.allowsManual ? ['manual'] : [])].join(' '),
    );
    expect(shown).toEqual([
      'frozen controller stop',
      'thawing controller hold',
      'exit controller stop',
      'denied controller stop',
      'replica replica stop',
      'otherRules replica stop',
      'otherRelease replica stop',
      'leaderSilent replica hold',
      'nav2Overdue nav2 hold manual',
      'gateDeaf gate stop manual',
      'commandLost gate report',
      'nav2Failed nav2 stop',
      'nav2NotStopped nav2 stop manual',
      'notAtRest robot stop manual',
      'simulatorPaused simulator hold',
      'latchFile latch_file stop',
      'operatorStop stop stop',
      'operatorHold operator_hold hold manual',
    ]);
    const { checks } = createRig({ rules: { docking: { reaction: 'report' } } }).interlock;
    const rules = [...Object.values(OWN_RULES), ...checks.map(({ rule }) => rule)];
    expect(rules.filter(({ remedy }) => !remedy)).toEqual([]);
  });

  test.each(['thawing', 'leaderSilent'])('%s is a hold that only pushing makes a stop', (key) => {
    const rig = createRig({ max_blind_hold: 0.5, max_hold: 0.25 });
    rig.interlock.interrupt(OWN_RULES[key], { kind: 'bad', text: '' }, rig.now, 9000);
    play(rig, { goals: { spin: '11111', follow_path: '00111' }, does: 'HHHHS' });
  });
});
