import { expect, test } from 'vitest';
import { load } from './files.js';

const ROS1 = `
base_path: Robot
pub_rate: 2
analyzers:
  base:
    type: AnalyzerGroup
    path: Base
    analyzers:
      motors: {type: GenericAnalyzer, path: Motors, startswith: motor, timeout: 3}
  noise: {type: DiscardAnalyzer, path: x, contains: noise}
  unused: {type: IgnoreAnalyzer}`;

const ROS2 = `
/robot:
  aggregator:
    ros__parameters:
      path: Robot
      pub_rate: 2.0
      base:
        type: diagnostic_aggregator/AnalyzerGroup
        path: Base
        motors: {type: diagnostic_aggregator/GenericAnalyzer, path: Motors, startswith: [motor], timeout: 3.0}
      analyzers:
        noise: {type: diagnostic_aggregator/DiscardAnalyzer, path: x, contains: [noise]}`;

test.each([
  ['ROS 1', ROS1],
  ['ROS 2', ROS2],
])('a %s file gives the tree', (_name, text) => {
  const { checks, diagnostics, warnings } = load(text);
  expect(diagnostics).toMatchObject({
    path: 'Robot',
    pub_rate: 2,
    analyzers: [
      {
        type: 'group',
        path: 'Base',
        analyzers: [{ path: 'Motors', startswith: ['motor'], timeout: 3 }],
      },
      { type: 'discard', contains: ['noise'] },
    ],
  });
  expect([checks, warnings]).toEqual([[], []]);
});

test('with a severity, the top level drives a heartbeat', () => {
  expect(load(ROS2, { severity: 'safety' }).checks).toMatchObject([
    { type: 'diagnostics', severity: 'safety' },
  ]);
});

test('a plugin, and an analyzer that can match nothing, are refused by their lines', () => {
  const text =
    'analyzers:\n  a: {type: mine/JointAnalyzer, path: A}\n  b: {type: GenericAnalyzer, path: B}';
  expect(() => load(text)).toThrow(
    /:2: the plugin mine\/JointAnalyzer cannot be loaded.*\n.*:3: needs one of/,
  );
});

test('a setting among the analyzers is ignored with a warning, unless it is all that is there', () => {
  const wheels = '  wheels: {type: GenericAnalyzer, path: Wheels, contains: wheel}';
  const { diagnostics, warnings } = load(`analyzers:\n  path: Robot\n${wheels}`);
  expect(diagnostics).toMatchObject({ path: '', analyzers: [{ path: 'Wheels' }] });
  expect(warnings).toEqual([expect.stringMatching(/^2: path is ignored/)]);
  expect(() => load('analyzers: {type: GenericAnalyzer, path: A, contains: a}')).toThrow(/:1: /);
});
