import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { judgeMessage } from '../../src/interlock/judgement.js';
import { inputRules } from '../../src/interlock/rows.js';
import { createInput } from '../../src/interlock/input.js';
import { faultOf } from '../../src/interlock/rule.js';
import { verdictOn } from '../../src/interlock/verdict.js';
import { checkFiles } from '../../src/tools/check/checkFiles.js';
import { readPresets } from '../../src/tools/init/presets.js';
import { SAMPLES } from './samples.js';

const FOLDER = join(import.meta.dirname, '../../config/robots');
const PRESETS = readPresets(FOLDER);
const LATER = 10_000;

/** The whole table hears a healthy robot, and 10 s later these messages. */
function permissionAfter(parameters, healthy, later) {
  const faults = inputRules(parameters).flatMap((rule) => {
    const input = createInput(rule);
    for (const [now, messages] of [
      [0, healthy],
      [LATER, later],
    ]) {
      if (!messages[rule.topic]) continue;
      const judgement = judgeMessage(rule.expressions, messages[rule.topic]);
      input.hear({ judgement, publisher: 'driver', sentAt: 0, arrivedAt: now }, now);
    }
    const finding = input.finding(LATER);
    return finding ? [faultOf(rule, finding, LATER)] : [];
  });
  return verdictOn(faults).faults[0]?.reaction ?? 'drive';
}

test('every preset has samples', () => {
  expect(PRESETS.map(({ name }) => name)).toEqual(Object.keys(SAMPLES));
});

test('any base goes with all that add to a base', () => {
  const namesOf = ({ rules }) => rules.map(({ name }) => name);
  const added = PRESETS.filter(({ isBase }) => !isBase).flatMap(namesOf);
  for (const base of PRESETS.filter(({ isBase }) => isBase)) {
    const names = [...namesOf(base), ...added];
    expect(names).toEqual([...new Set(names)]);
  }
});

describe.each(PRESETS)('the preset $name', ({ name, parameters }) => {
  const { healthy, cases } = SAMPLES[name];

  test('passes check --strict', () => {
    expect(checkFiles([join(FOLDER, `${name}.yaml`)], {})).toMatchObject({
      warnings: [],
      refusals: [],
    });
  });

  test("lets a healthy robot drive on the vendor's topics alone", () => {
    expect(permissionAfter(parameters, healthy, healthy)).toBe('drive');
  });

  test.each(cases)('on %s takes %j for %s', (topic, message, permission) => {
    expect(permissionAfter(parameters, healthy, { ...healthy, [topic]: message })).toBe(permission);
  });

  test.each([
    ['robot_state', 'disabled'],
    ['autonomous_mode', false],
    ['safety/heartbeat', false],
    ['warning/heartbeat', false],
  ])('does not ignore %s when somebody publishes it', (topic, data) => {
    expect(permissionAfter(parameters, healthy, { ...healthy, [topic]: { data } })).toBe('stop');
  });

  test('cannot answer a takeover with an e-stop, nor outlast the release of one', () => {
    expect(parameters.odom_topic).toBe('');
    expect(inputRules(parameters).filter(({ latch }) => latch)).toEqual([]);
  });
});
