import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UserError } from '../../src/config/userError.js';
import { loadMonitorFiles } from '../../src/monitor/importers/index.js';
import { load, RENAMED, write } from './files.js';

const SENTOR = '# état\n- name: /a\n  signal_when: not published\n';
const NATIVE = 'checks:\n- {type: topic, name: scan, topic: /scan}';
const tree = (path, root = 'R') =>
  `base_path: ${root}\nanalyzers: {a: {type: GenericAnalyzer, path: ${path}, name: a}}`;
const loadAll = (...texts: string[]) => loadMonitorFiles(texts.map((text) => write(text)));

test('files of different formats are joined, also from a comma-separated list', () => {
  const paths = [
    `${write(SENTOR)},${write(SENTOR)}`,
    write(NATIVE),
    write(tree('A')),
    write(tree('B')),
  ];
  const { config } = loadMonitorFiles(paths);
  expect(config.checks.map(({ name }) => name)).toEqual([
    '/a: published',
    '/a: published (2)',
    'scan',
  ]);
  expect(config.diagnostics.analyzers.map(({ path }) => path)).toEqual(['A', 'B']);
});

test('files that contradict each other are refused', () => {
  expect(() => loadAll(NATIVE, NATIVE)).toThrow(':2: an earlier file has the name "scan" too');
  expect(() => loadAll(tree('A'), tree('B', 'S'))).toThrow('another path');
  const path = write(SENTOR);
  expect(() => loadMonitorFiles([path, path])).toThrow('given twice');
});

test('a file of comments is valid beside others, but alone it would always report health', () => {
  expect(loadAll('# none yet', NATIVE).warnings).toEqual([expect.stringContaining('is empty')]);
  expect(() => loadAll('# none yet')).toThrow('nothing to watch');
});

test('rules that can stop nothing get a warning', () => {
  const renamed = expect.stringMatching(RENAMED);
  expect(loadAll(SENTOR).warnings).toEqual([
    renamed,
    expect.stringContaining('can stop the robot'),
  ]);
  expect(loadAll(SENTOR, NATIVE).warnings).toEqual([renamed]);
});

test.each([
  ['monitor:\n- name: /a', ':1: no known format starts with "monitor". Did you mean "monitors"?'],
  ['just words', ':1: expected YAML'],
  ['n:\n  ros__parameters: {a: 1}', 'this is a parameter file'],
  ['checks:\n- {type: topic, name: a, topic: /a, timout: 1}', 'Did you mean "timeout"?'],
])('%j is refused with advice', (text, advice) => {
  expect(() => load(text)).toThrow(advice);
});

test('a map with too many keys is refused', () => {
  const text = Array.from({ length: 5001 }, (_, index) => `/t${index}: {rate: 1}`).join('\n');
  expect(() => load(text)).toThrow(':1: a map has more than 5000 keys');
});

test('a wrong option is refused', () => {
  expect(() => load(SENTOR, { polarity: 'up' })).toThrow(
    '--polarity takes fault, health, not "up"',
  );
});

test.each([
  ['a byte-order mark and CRLF', Buffer.from(`\ufeff${SENTOR.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', Buffer.from(`\ufeff${SENTOR}`, 'utf16le')],
  ['Windows-1252', Buffer.from(SENTOR, 'latin1')],
])('a file with %s reads the same', (_name, bytes) => {
  expect(load(bytes).checks).toEqual(load(SENTOR).checks);
});

test.each([
  ['values', `- &e {name: /a, signal_when: published}\n${'- *e\n'.repeat(20_000)}`, '50000 values'],
  [
    'text',
    `- name: /a\n  signal_lambdas: [&l "${'1+'.repeat(900)}1"${', *l'.repeat(1000)}]`,
    '1 MiB of text',
  ],
  [
    'steps',
    `- name: /a\n  signal_lambdas: [${'msg.a, '.repeat(200)}]\n  execute: [${'{sleep: {duration: 1}}, '.repeat(100)}]`,
    '10000 steps',
  ],
])('a short file that stands for too many %s is refused', (_name, text, limit) => {
  expect(() => load(text)).toThrow(limit);
});

test('a value of the wrong kind anywhere in a file is refused or read, and never crashes', () => {
  const lambda = { expression: 'msg.a', process_indices: [0], tags: ['t'], timeout: 1 };
  const execute = [
    { log: { message: '{}', msg_args: ['msg.a'] } },
    { reconf: { params: [{ ns: 'n', name: 'p', value: 1 }] } },
  ];
  const analyzer = { type: 'GenericAnalyzer', path: 'A', regex: ['a'] };
  const documents = [
    [
      {
        name: '/a',
        signal_when: { condition: 'not published' },
        signal_lambdas: [lambda],
        execute,
      },
    ],
    {
      monitors: [{ name: '/a', rate: 1, qos: { depth: 1 }, signal_lambdas: [lambda] }],
      node_monitors: [{ name: 'n', timeout: 1 }],
    },
    [
      {
        name: 'n',
        restart_timeout: 1,
        monitors: [{ monitor_type: 'TopicRate', topic: '/a', min_rate: 1, buffer_size: 5 }],
        actions: [{ action_type: 'KillNode', node_name: 'n' }],
      },
    ],
    { '/a': { rate: 1, attempts: 1, node_name: 'n' } },
    {
      n: {
        ros__parameters: { g: { type: 'AnalyzerGroup', path: 'G', analyzers: { a: analyzer } } },
      },
    },
  ];
  const junk = fc.constantFrom(
    null,
    0,
    -1,
    1e300,
    '',
    'x',
    true,
    [],
    [null],
    [[1]],
    {},
    { toString: 1 },
    { type: { toString: 1 } },
  );
  const path = write('');
  const property = fc.property(
    fc.constantFrom(...documents),
    fc.nat(30),
    junk,
    (document, place, value) => {
      let seen = 0;
      writeFileSync(
        path,
        JSON.stringify(document, (_key, original) => (seen++ === place ? value : original)),
      );
      try {
        loadMonitorFiles([path]);
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
        expect(error.message).toMatch(/rules\.yaml:(\d+:| empty)/);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 600 });
});
