import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { plainRobot, planOf } from './graphs.js';
import { writeAndCheck } from './writeAndCheck.js';

const [ARRAY, TF] = ['diagnostic_msgs/msg/DiagnosticArray', 'tf2_msgs/msg/TFMessage'];

/** What init makes of /r1, one of two robots that have these topics where `placeOf` says. */
function initOf(placeOf, odometryFrame) {
  const topics = { ...plainRobot('/r1'), ...plainRobot('/r2') };
  topics['/r1/odom'].frames = [odometryFrame];
  for (const robot of ['/r1', '/r2']) {
    topics[`${robot}/map`] = { type: 'nav_msgs/msg/OccupancyGrid', from: [`${robot}/map_server`] };
    for (const [name, type] of Object.entries({ diagnostics: ARRAY, tf: TF }))
      (topics[`${placeOf(robot)}/${name}`] ??= { type, from: [] }).from.push(`${robot}/base`);
  }
  const { printed, paths } = writeAndCheck(planOf(topics, '/r1'));
  return { printed, monitor: readFileSync(paths.monitor, 'utf8') };
}

test.each(['r1/', 'r1_', ''])('on a global /tf it writes the prefix "%s"', (prefix) => {
  const { printed, monitor } = initOf(() => '', `${prefix}odom`);
  expect(monitor).toContain(`to: ${prefix}base_link`);
  expect(printed).toMatch(/ros2 launch .* namespace:=\/r1 global_tf:=true\n/);
  for (const command of ['monitor', 'replay'])
    expect(printed).toMatch(new RegExp(`controller ${command} .* -r tf:=/tf -r tf_static:=/tf_st`));
});

test('namespaced diagnostics are in every command that it prints', () => {
  const { printed, monitor } = initOf((robot) => robot, 'odom');
  expect(monitor).toContain('to: base_link');
  expect(printed).toMatch(/ros2 launch .* namespace:=\/r1 namespaced_diagnostics:=true\n/);
  expect(printed.match(/-r \/diagnostics:=diagnostics/g)).toHaveLength(3);
});
