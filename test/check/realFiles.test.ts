import { expect, test } from 'vitest';
import { checkFiles } from '../../src/tools/check/checkFiles.js';
import { toNativeYaml } from '../../src/tools/check/toNativeYaml.js';
import { load, sample } from '../importers/files.js';

const inverted = ({ warnings }) =>
  warnings
    .filter((text) => text.includes('inverted'))
    .map((text) => Number(/:(\d+):/.exec(text)[1]));

test.for([
  ['sentor/ros1-rob_lindsey.yaml', 'sentor (ROS 1), 17 checks', []],
  ['sentor/ros1-execute.yaml', 'sentor (ROS 1), 2 checks, 2 reactions', []],
  ['sentor/ros2-test_monitor_config.yaml', 'sentor (ROS 2), 6 checks', [94]],
  [
    'sentor/ros2-sowbot_monitor.yaml',
    'sentor (ROS 2), 21 checks',
    [43, 63, 83, 103, 123, 144, 176, 181, 200],
  ],
  ['strands_watchdog/example2.yaml', 'strands watchdog_node, 2 checks, 2 reactions', []],
  ['diagnostic_aggregator/turtlebot4-diagnostics.yaml', 'diagnostic_aggregator, 8 analyzers', []],
])(
  '%s is read whole, and its conversion means the same',
  ([name, contents, invertedLines], context) => {
    const path = sample(context, name);
    const report = checkFiles([path], {});
    expect(report.refusals).toEqual([]);
    expect(report.descriptions[0][0]).toBe(`${path}: ${contents}`);
    expect(inverted(report)).toEqual(invertedLines);
    const { checks, reactions, diagnostics, warnings } = load(toNativeYaml(report.config));
    expect({ checks, reactions, diagnostics }).toEqual(report.config);
    expect(warnings).toEqual([]);
  },
);

test('the file that has its lambdas backwards reads as its author meant with --polarity fault', (context) => {
  const report = checkFiles([sample(context, 'sentor/ros2-sowbot_monitor.yaml')], {
    polarity: 'fault',
  });
  expect(inverted(report)).toEqual([]);
  expect(report.descriptions[0]).toContain(
    '  line 181   healthy while voltage is not below 44.0 on /battery_state',
  );
});
