import { describe, expect, test } from 'vitest';
import { didYouMean } from '../../src/config/didYouMean.js';
import { checkFiles } from '../../src/tools/check/checkFiles.js';
import { load, write } from './files.js';

const rule = (value) =>
  `checks:\n  - name: door\n    type: expression\n    topic: door\n    healthy_while: ${value}\n`;
const inBraces = (keys) => `checks:\n  - { name: door, topic: door, ${keys} }`;
const step = (text) => `- name: /door\n  signal_when: not published\n  execute:\n  - ${text}`;

describe('YAML changes no rule unseen', () => {
  test.each([
    '! msg.open',
    '!msg.open',
    '!msg.open or msg.locked',
    '!(msg.open and msg.moving)',
    '!msg.doors[0]',
    '!!msg.open or msg.locked',
    '! "msg.open"',
    '! |\n      msg.open',
    '!\n      msg.open',
    '&a ! msg.open',
    '"!msg.open"',
    'msg.locked and !msg.open',
    '~msg.open',
  ])('%j is refused with advice', (value) => {
    expect(() => load(rule(value))).toThrow(/:[56]: .*write `not`/);
  });

  test.each([
    [inBraces('type: expression, fault_when: ! msg.open'), 'write `not`'],
    ['- name: /door\n  signal_lambdas: [! msg.open]', ':2: YAML takes "!" for a tag'],
    ['checks:\n- !off {name: a, type: topic, topic: a}', ':2: YAML takes "!off" for a tag'],
    [inBraces('type: topic, ! latch: true'), 'for a tag'],
    [inBraces('type: topic, timeout: !!int 0.5'), 'the YAML tag !!int does not fit'],
    [rule('>\n      msg.shut  # the switch\n      and msg.locked'), 'would hide the lines after'],
    [rule('"msg.shut # the switch\n      and msg.locked"'), 'would hide the lines after'],
    [rule("msg.name == 'door #2'"), `YAML takes "#2'" for a comment`],
    ['checks:\n- value: >\n    msg.a # m\n    + msg.b', 'would hide the lines after'],
    [rule('yes'), 'must be text, not true; put it in quotes'],
    [rule('# msg.shut'), 'has no value'],
    [rule("msg.state == 'a' or 'b'"), 'always true'],
    [rule('(msg.shut, msg.locked)'), 'always true'],
    [rule('msg.shut && msg.locked'), 'write `and`'],
    [rule('lambda m: m.shut'), 'put the whole value in quotes'],
    [inBraces('type: expression, fault_when: msg.code in (1, 2)'), 'a comma ends the value'],
    [inBraces('type: diagnostics, status: \u201cMotor\u201d'), 'typographic quote'],
    [step('shell: {cmd_args: [relay, off]}'), 'YAML reads off as false'],
    [rule('msg.a') + '    healthy_while: msg.b', ':6: "healthy_while" is already set on line 5'],
  ])('%j is refused', (text, reason) => {
    expect(() => load(text)).toThrow(reason);
  });

  test.each([
    [rule('msg.shut #and msg.locked'), 'the value ends before "#and msg.locked"'],
    [rule('msg.shut#and msg.locked'), 'ends before the comment'],
    ['checks:\n- type: diagnostics\n  name: a\n  status: Motor #2', 'ends before "#2"'],
    ['- name: /a\n  signal_lambdas:\n  - msg.a\n    - msg.b', '"- msg.b" is part of this value'],
    ['/a: {rate: 010}', '010 is octal, and so means 8'],
    ['/a:\n  rate: 1\n  timeout: 1:30', '1:30 is base 60, and so means 90'],
    [Buffer.from(`#\n# \xe9\n${rule('msg.a')}`, 'latin1'), '2: this line is not UTF-8'],
    ['- name: /a\n  signal_when: published\n  include: #False', '"include" has no value'],
  ])('%j gets a warning', (text, warning) => {
    expect(load(text).warnings).toEqual([expect.stringContaining(warning)]);
  });

  test.each([
    'msg.shut  # and so the cell is safe',
    'msg.code != 3',
    `"msg.name == 'door #2'"`,
    '!!str msg.shut',
    '|\n      (msg.shut  # the switch\n      and msg.locked)',
    '>\n      msg.shut\n      and msg.locked  # the bolt',
  ])('%j is fine', (value) => {
    expect(load(rule(value)).warnings).toEqual([]);
  });

  test('a stray byte leaves the UTF-8 on other lines as it is', () => {
    const bytes = Buffer.concat([
      Buffer.from('#\xe9\n', 'latin1'),
      Buffer.from(rule("msg.a != 'é'")),
    ]);
    expect(load(bytes).checks).toMatchObject([{ healthy_while: "msg.a != 'é'" }]);
  });

  test('a number that stands for text keeps its spelling', () => {
    const { reactions } = load(step('shell: {cmd_args: [chmod, 0755, 1.10]}'));
    expect(reactions[0].steps[0].command).toEqual(['chmod', '0755', '1.10']);
  });
});

test.each([
  ['publish: {topic_name: /brake, args: ["msg.data = True"]}', 'step "publish" has no key "args"'],
  ['call: {service_name: /brake, service_arg: []}', 'Did you mean "service_args"?'],
  ['call: {service_name: /go, service_args: ["pose.x = 1"]}', 'start this with "req."'],
  ['action: {namespace: /a, package: p, action_spec: A, goal: []}', 'has no key "goal"'],
  ['reconf: {params: [{ns: n, name: p, value: 1, type: int}]}', 'has no key "type"'],
  ['shell: {run: [ls]}', 'has no key "run". Its keys are'],
  ['shell: {}', '"cmd_args" must list the program'],
])('the step %s does not run', (text, reason) => {
  expect(() => load(step(text))).toThrow(reason);
});

describe("an older tool's file", () => {
  test('has the last value of a repeated key, as in that tool, with a warning', () => {
    const { checks, warnings } = load('/scan:\n  rate: 5\n  rate: 10');
    expect(checks).toMatchObject([{ rate: 10 }]);
    expect(warnings).toEqual([expect.stringContaining('3: "rate" is already set on line 2')]);
  });

  const arm = 'type: GenericAnalyzer, path: Arm, startswith: arm';
  test.each([
    `analyzers: {all: {type: AnalyzerGroup, analyzers: {a: {${arm}}}}}`,
    `aggregator: {analyzers: {a: {${arm}}}}`,
    `n: {ros__parameters: {pub_rate: 1.0, mine: {a: {${arm}}}}}`,
    'n: {ros__parameters: {a.type: GenericAnalyzer, a.path: Arm, a: {startswith: [arm]}}}',
    `m: {ros__parameters: {x: !odd 1, x: 2}}\n---\nn: {ros__parameters: {a: {${arm}}}}`,
  ])('%j gives one analyzer', (text) => {
    const { diagnostics, warnings } = load(text);
    expect(diagnostics.analyzers).toMatchObject([{ path: 'Arm', startswith: ['arm'] }]);
    expect(warnings).toEqual([]);
  });
});

describe('words', () => {
  test.each([
    [rule('msg.a').replace('    topic', '\xa0\xa0\xa0\xa0topic'), /:4: .*no-break space/],
    [rule('msg.a').replace('topic: ', 'topic:\xa0'), /:4: .*no-break space/],
    [rule('msg.a').replace('checks:', 'checks:\xa0'), /:1: .*no-break space/],
    [rule('msg.a').replace('  - ', '  -\xa0'), /:2: .*no-break space/],
    [rule('msg.a\xa0> 1'), /:5: .*no-break space/],
    [rule('msg.a').replace('topic:', '\u200btopic:'), /:4: .*invisible character \(U\+200B\)/],
    [rule('msg.a').replace('    topic', '\ttopic'), /:4: .*indented with a tab/],
    ['```yaml\n' + rule('msg.a') + '```', /:1: .*Markdown code fence/],
    [rule('msg.a') + '```', /:6: .*Markdown code fence/],
    [inBraces('type: expression, fault_when: msg.a[0]'), 'msg.a[0] cannot stand unquoted'],
    [inBraces('type: topic, timeout:1'), 'Put a space after the colon'],
    ['<launch>\n<node name="a: b"/></launch>', 'XML'],
    ['topics: [{name: joy, timeout: 1}]\nlocks: []', 'this is a file for twist_mux'],
    ['pump: {port: 1, baud: 9600, timeout: 1}', 'a tool that is not imported'],
    ['safety_controller: {max_hold: 1}', 'must stand under ros__parameters'],
    [`a: &a ${'x'.repeat(99_000)}\nb: [${'*a, '.repeat(200)}]`, 'aliases expand to more'],
    ['- {job: backup, every: 5}', 'a tool that is not imported'],
    ['- {name: a, type: topic, topic: a}', 'under "checks:"'],
    [inBraces('type: topc'), /type: must be one of topic, .*not "topc". Did you mean "topic"\?/],
    [inBraces('timeout: 1'), 'type: is required; it must be one of topic'],
    [
      inBraces('type: topic, severity: fatal'),
      'must be one of critical, safety, warning, info, not',
    ],
    [inBraces('type: topic, timeout: 500ms'), 'must be a number, not "500ms"'],
    [inBraces('type: topic, tags: lidar'), 'must be a list'],
    [inBraces('type: topic, qos: {depth: 1.5}'), 'must be a whole number, not 1.5'],
    ['checks: [{name: a, type: script, command: []}]', 'command: must not be empty'],
    ['checks: [door]', 'must be "key: value" lines, not "door"'],
    [step('sleep: {duration: -1}'), 'duration: must be at least 0, not -1'],
    [rule('now() > 1'), /now\(\) is not supported\. \(at/],
  ])('%j is refused by its cause, by check and monitor alike', (text, cause) => {
    expect(() => load(text)).toThrow(cause);
    expect(checkFiles([write(text)], {}).refusals).toHaveLength(1);
  });

  test('check refuses an empty file, as monitor and run do', () => {
    expect(checkFiles([write('# to do')], {}).refusals).toEqual([expect.stringContaining('empty')]);
  });

  test.each([
    ['tiemout', 'timeout'],
    ['Time-Out', 'timeout'],
    ['timeout_ms', 'timeout'],
    ['lne', 'len'],
    ['isnan', 'math.isnan'],
    ['now', undefined],
    ['math.foo', undefined],
    ['enforce', undefined],
  ])('for %s the suggestion is %s', (word, name) => {
    const known = ['timeout', 'len', 'priority', 'math.isnan', 'math.pow'];
    expect(didYouMean(word, known)).toBe(name ? `Did you mean "${name}"?` : '');
  });
});
