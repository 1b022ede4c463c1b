import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rigFor } from '../support/index.js';
import { PATIENT_WITH_INPUTS, publishInputs } from '../support/publishInputs.js';
import { browserForFile } from './inspector/browser.js';
import { openPage } from './inspector/openPage.js';

const browser = await browserForFile();
const CHECK = '<img src=x> & co';

test('a drill proves what was tripped, names what was not, and prints', async (context) => {
  const rig = await rigFor(context);
  const { sandbox, node, observer } = rig;
  const set = publishInputs(rig, { 'safety/heartbeat': null, 'warning/heartbeat': null });
  const config = join(sandbox.home, 'monitor.yaml');
  const check = { name: CHECK, type: 'expression', topic: 'hot', fault_when: 'msg.data' };
  writeFileSync(config, JSON.stringify({ checks: [{ ...check, timeout: 60 }] }));
  sandbox.start(['monitor', config, '--ros-args', '-p', 'safe_operation_timeout:=0.1']);
  rig.startRobot();
  rig.startNav2();
  rig.startController({
    ...PATIENT_WITH_INPUTS,
    'rules.bumper.topic': 'bumber',
    'rules.bumper.fault_when': 'msg.data',
    'rules.bumper.if_silent': 'optional',
    'rules.crowd.topic': 'nearest',
    'rules.crowd.reaction': 'slow',
    'rules.crowd.timeout': 60,
    'rules.crowd.max_linear_speed': '0.4 * msg.data',
  });
  let isHot = false;
  const hot = node.publisher('std_msgs/msg/Bool', 'hot');
  let metres = 5;
  const nearest = node.publisher('std_msgs/msg/Float32', 'nearest');
  sandbox.every(100, () => nearest.publish({ data: metres }));
  sandbox.every(100, () => hot.publish({ data: isHot }));
  const drill = sandbox.start(['drill', 'my drill']);
  const untilSaid = (words) => sandbox.until(words, () => drill.stdout().includes(words), 60_000);
  await untilSaid(`[ ] check ${CHECK}`);
  await rig.untilState('ACTIVE', 60_000);
  await rig.operator.goTo({ x: 4, y: 0 });
  await sandbox.until('it to be under way', () => observer.robot().pose.x > 0.5);

  metres = 1;
  await untilSaid('rule crowd: slow');
  metres = 5;
  set({ estop: true });
  await untilSaid('rule estop:estop: stop');
  isHot = true;
  await untilSaid(`check ${CHECK}: stop`);
  set({ estop: false });
  isHot = false;
  await untilSaid('[x] rule crowd');
  await untilSaid('[x] rule estop:estop');
  await untilSaid(`[x] check ${CHECK}`);
  drill.signal('SIGINT');
  expect((await drill.exited).code).toBe(1);

  const folder = join(sandbox.home, 'my drill');
  const report = JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'));
  const rules = Object.fromEntries(report.rules.map((rule) => [rule.name, rule]));
  expect(rules).toMatchObject({ bumper: { tripped: false }, safety_heartbeat: { tripped: true } });
  const [stop] = rules['estop:estop'].trials;
  expect(stop.speed.linear).toBeGreaterThan(0.1);
  for (const figure of [stop.timeToRest - stop.timeToZero, stop.stoppingDistance])
    expect(figure).toBeGreaterThan(0);

  const { page, mishaps } = await openPage(browser, `file://${encodeURI(folder)}/report.html`);
  const text = await page.locator('body').innerText();
  for (const words of [
    'NOT complete',
    'The rule bumper: it was not seen to trip',
    `check ${CHECK}`,
    'rules.bumper: topic "bumber"',
    `rest_budget: ${report.restBudget.suggested.toFixed(1)}`,
    report.fingerprint,
  ])
    expect(text).toContain(words);
  expect(text).not.toMatch(/certif/i);
  const curve = page.locator('tr', { hasText: 'rule estop:estop' }).locator('.measured');
  expect((await curve.boundingBox()).height).toBeGreaterThan(20);
  expect([await page.locator('img').count(), mishaps]).toEqual([0, []]);
  expect((await page.pdf()).length).toBeGreaterThan(10_000);
});
