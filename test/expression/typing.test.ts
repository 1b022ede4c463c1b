import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compileCondition, compileValue, typeOfMessage } from '../../src/expression/index.js';
import { findDefinition } from '../../src/ros/findDefinition.js';
import { parseInterface } from '../../src/ros/loadDefinition.js';
import { damaged, expressions, MESSAGE } from './generators.js';

const standard = (name) => typeOfMessage(findDefinition(name.replace('/', '/msg/')).definition);
const own = (lines) =>
  typeOfMessage([
    { name: 'a/msg/B', definitions: parseInterface('a/msg/B', lines.replaceAll(', ', '\n')) },
  ]);

const TYPES = {
  untyped: undefined,
  Bool: standard('std_msgs/Bool'),
  String: standard('std_msgs/String'),
  UInt8: standard('std_msgs/UInt8'),
  Float32: standard('std_msgs/Float32'),
  Joy: standard('sensor_msgs/Joy'),
  Battery: standard('sensor_msgs/BatteryState'),
  Scan: standard('sensor_msgs/LaserScan'),
  Imu: standard('sensor_msgs/Imu'),
  Fix: standard('sensor_msgs/NavSatFix'),
  Twist: standard('geometry_msgs/TwistStamped'),
  Diagnostics: standard('diagnostic_msgs/DiagnosticArray'),
  Own: own(
    'uint8 LEFT=1, uint8 RIGHT=2, uint8 NONE=0, float32 NEAR=0.3, string AUTO="auto", int64 BIG=9007199254740993, ' +
      'uint8 flags, bool a, bool b, float32 range, string mode, int64 count, bool[4] fields, int8[<=2] few',
  ),
};
const compiled = (type, source, healthyWhen = false) =>
  compileCondition(source, healthyWhen, { type: TYPES[type] });

describe('what cannot be meant is refused, with what to write', () => {
  it.each([
    // Unlike types
    ['Bool', 'msg.data == "true"', 'write True, without quotes'],
    ['Bool', 'msg.data != "False"', 'write False, without quotes'],
    ['Bool', 'str(msg.data) == "true"', 'write msg.data, or not msg.data'],
    ['Bool', "str(msg.data) in ('1', 'yes')", 'write msg.data, or not msg.data'],
    ['UInt8', "str(msg.data) == 'ERROR'", 'compare msg.data with a number'],
    ['Bool', 'msg == True', 'write msg.data'],
    ['untyped', 'msg == True', 'msg.data'],
    ['untyped', 'msg < 5', 'msg.data'],
    ['String', 'msg.data == 1', "write '1'"],
    ['String', 'msg.data == True', "write 'True'"],
    ['String', 'msg.data > 5', 'write float(msg.data)'],
    ['String', "'stop' in msg", 'write msg.data'],
    ['String', 'msg.data in (1, 2)', "write '1'"],
    ['String', "msg.data == ('a', 'b')", "write msg.data in ('a', 'b')"],
    ['String', "msg.data == ('a' or 'b')", "write in ('a', 'b')"],
    ['String', "msg.data.lower() == 'STOP'", "write 'stop'"],
    ['UInt8', "msg.data == '2'", 'write 2, without quotes'],
    ['UInt8', "'2' == msg.data", 'write 2, without quotes'],
    ['UInt8', 'msg.data is True', '== 1'],
    ['UInt8', '2 in msg.data', 'not a list'],
    ['UInt8', "msg.data.startswith('a')", 'works on text'],
    ['Battery', "msg.power_supply_health == 'overheat'", 'msg.POWER_SUPPLY_HEALTH_OVERHEAT'],
    ['Scan', 'msg.ranges < 0.3', 'write any(each < 0.3 for each in msg.ranges)'],
    ['Scan', '0.3 > msg.ranges', 'write any(each < 0.3 for each in msg.ranges)'],
    ['Scan', 'any(msg.ranges) < 0.3', 'for each in'],
    ['Scan', 'abs(msg.ranges) > 1', 'min(msg.ranges)'],
    ['Scan', 'msg.header.stamp > 5', 'write msg.header.stamp.to_sec()'],
    ['Joy', 'msg.buttons == (0, 1)', 'square brackets'],
    ['Joy', "'1' in msg.buttons", 'write 1, without quotes'],
    ['Fix', 'msg.status < 0', 'msg.status.status'],
    ['Diagnostics', "'motor' in msg.status", 'any(each.FIELD'],
    ['Diagnostics', "any(s.level == 'ERROR' for s in msg.status)", 'write s.ERROR'],
    ['Diagnostics', 'max(msg.status) > 1', 'for each in msg.status'],
    // What is always true
    ['Bool', 'msg', 'write msg.data'],
    ['Bool', 'not msg', 'write msg.data'],
    ['untyped', 'lambda m: m', 'm.data'],
    ['Twist', 'msg.twist.linear', 'msg.twist.linear.x'],
    ['Diagnostics', 'any(msg.status)', 'with a test in it'],
    ['Diagnostics', 'any(s for s in msg.status)', 'always true'],
    ['Diagnostics', '[s.level > 1 for s in msg.status]', 'any(...)'],
    ['Own', 'msg.fields', 'any(msg.fields)'],
    ['Own', 'msg.flags == msg.LEFT or msg.RIGHT', 'in (a, b)'],
    ['Own', 'msg.flags == msg.LEFT or msg.NONE', 'in (a, b)'],
    ['untyped', 'msg.a == 1 or 0', 'in (a, b)'],
    // Not called
    ['String', "msg.data.lower == 'a'", 'msg.data.lower(...)'],
    ['untyped', 'msg.data.startswith', 'not called'],
    ['Scan', 'msg.header.stamp.to_sec > 1', 'to_sec()'],
    ['Twist', 'abs(msg.twist.linear.x > 1)', 'write abs(msg.twist.linear.x) > 1'],
    // Precedence
    ['Battery', 'msg.power_supply_health == 2 | msg.power_supply_health == 3', 'write `or`'],
    ['untyped', 'msg.a == 2 | msg.a == 3', 'write `or`'],
    ['untyped', 'msg.a > 0.5 & msg.b < 0.5', 'write `and`'],
    ['untyped', "msg.a == 'x' | msg.a == 'y'", 'write `or`'],
    ['Battery', 'msg.voltage < 20 & msg.present', 'write `and`'],
    ['Battery', 'msg.present & msg.voltage < 20', 'write `and`'],
    ['Own', 'msg.a | msg.flags > 2', 'write `or`'],
    ['UInt8', 'msg.data == 2 | 3', 'write msg.data in (2, 3)'],
    ['Twist', 'msg.twist.linear.x ^ 2 > 1', 'write **'],
    // Out of range
    ['UInt8', 'msg.data > 255', 'from 0 to 255'],
    ['UInt8', 'msg.data < 0', 'no message can trip it'],
    ['UInt8', 'msg.data >= 0', 'every message is a fault'],
    ['UInt8', 'msg.data == 1 or msg.data == -1', 'from 0 to 255'],
    ['UInt8', 'msg.data in (1, 300)', 'from 0 to 255'],
    ['UInt8', 'msg.data == 1.5', 'whole number'],
    ['UInt8', '1 < msg.data < 2', 'never true'],
    ['UInt8', 'msg.data & 4 == 1', 'no bits but those of 4'],
    ['UInt8', 'msg.data & 4 == True', 'no bits but those of 4'],
    ['UInt8', 'msg.data & 256', 'never true'],
    ['UInt8', 'math.isnan(msg.data)', 'never true'],
    ['Bool', 'msg.data == 2', 'True or False'],
    ['Bool', 'msg.data > 1', 'True or False'],
    ['Float32', 'msg.data == 0.3', 'abs(msg.data - 0.3)'],
    ['Float32', 'msg.data == math.nan', 'math.isnan(msg.data)'],
    ['Float32', 'msg.data is None', 'never true'],
    ['untyped', 'abs(msg.x) < 0', 'never below 0'],
    ['untyped', 'len(msg.x) < 0', 'never below 0'],
    ['Imu', 'abs(math.asin(msg.orientation.x)) > 20', 'from 0 to 1.57'],
    // Contradictions
    ['untyped', 'msg.x < 1 and msg.x > 2', 'write `or` for `and`'],
    ['untyped', 'msg.x != 1 or msg.x != 2', 'write `and` for `or`'],
    ['untyped', 'msg.y or msg.x == 1 and msg.x == 2', 'write `or` for `and`'],
    ['untyped', '2 < msg.x < 1', 'low < value < high'],
    ['untyped', 'msg.x and not msg.x', 'true for no value'],
    ['untyped', 'msg.x < msg.x', 'never true'],
    ['untyped', 'msg.x and False', 'never true'],
    ['untyped', '1 > 2', 'never true'],
    ['untyped', "'msg.data'", 'always true'],
    ['String', "msg.data != 'a' or msg.data != 'b'", 'write `and` for `or`'],
    ['Own', '(msg.flags == 1) & (msg.flags == 2)', 'never true'],
    ['Scan', 'any(r < 0.1 and r > 5 for r in msg.ranges)', 'write `or` for `and`'],
    ['Scan', 'any(r < 0.1 for r in msg.ranges if r > 0.2)', 'never true'],
    ['Diagnostics', 'any(s.level > 255 for s in msg.status)', 'from 0 to 255'],
    // Fields and indexes
    ['Bool', 'msg.value', 'no field "value"; it has data'],
    ['Bool', 'msg.data.data', 'write msg.data alone'],
    ['Bool', "msg['data']", 'write msg.data'],
    ['Battery', 'msg.percent < 0.1', 'Did you mean msg.percentage?'],
    ['Battery', 'msg.power_supply_health == msg.OVERHEAT', 'msg.POWER_SUPPLY_HEALTH_OVERHEAT?'],
    ['Twist', 'msg.linear.x > 1', 'Did you mean msg.twist.linear?'],
    ['Fix', 'msg.status.status == msg.STATUS_NO_FIX', 'msg.status.STATUS_NO_FIX?'],
    ['Diagnostics', 'any(s.levl > 1 for s in msg.status)', 'Did you mean s.level?'],
    ['Diagnostics', "any(v.vale == 'x' for s in msg.status for v in s.values)", 'v.value?'],
    ['Diagnostics', 'any(s.levl for i, s in enumerate(msg.status[1:]))', 's.level?'],
    ['Diagnostics', 'any(a for a, b in msg.status)', 'zip()'],
    ['Diagnostics', 'msg.status.level > 1', 'msg.status[0].level'],
    ['Scan', 'msg.ranges.size < 1', 'len(msg.ranges)'],
    ['Imu', 'msg.orientation_covariance[9] > 1', 'from 0 to 8'],
    ['Imu', 'msg.orientation_covariance[-10] > 1', 'from 0 to 8'],
    ['Own', 'msg.few[2] > 1', 'at most 2 items'],
    ['Own', 'any(msg.fields[4:])', 'always empty'],
    ['Own', 'msg.fields == [True, True]', 'same length'],
    ['Joy', 'any(msg.buttons[4:4])', 'always empty'],
    ['Joy', 'any(msg.buttons[-3:0])', 'always empty'],
    ['Joy', 'msg.buttons[0.5]', 'whole number'],
    ['Float32', 'msg.data / 0 > 1', 'divides by zero'],
  ])('%s: %s', (type, source, advice) => {
    const condition = compiled(type, source);
    expect(condition.findings).toEqual([
      { type: 'refusal', text: expect.stringContaining(advice) },
    ]);
    expect(() => condition.isHealthy({ data: true })).toThrow(advice);
  });

  it.each([
    ['math.isnan', 'math.isnan(...)'],
    ['msg.x > inf', 'write math.inf'],
    ['msg.data == active', "for text 'active'"],
    ['msg.level == ERROR', 'write msg.ERROR'],
    ['msg.level == DiagnosticStatus.ERROR', 'write msg.NAME'],
    ['msg.data is 1', 'write "=="'],
  ])('%s is outside the language', (source, advice) => {
    expect(() => compileCondition(source, true)).toThrow(advice);
  });
});

it.each([
  ['Joy', 'msg.buttons', 'any(msg.buttons)'],
  ['Joy', 'msg.buttons > [0, 0]', 'first difference'],
  ['Joy', 'msg.buttons[0] == True', 'write 1'],
  ['Joy', 'any(msg.axes)', 'exactly 0'],
  ['Diagnostics', 'msg.status', 'len(msg.status) > 0'],
  ['String', 'msg.data', 'even if it says "false"'],
  ['String', "msg.data in ('auto')", 'any part of that text'],
  ['String', "msg.data > '5'", 'letter by letter'],
  ['Float32', 'msg.data', 'exactly 0'],
  ['Float32', 'msg.data is not None and msg.data > 1', 'never None'],
  ['Float32', 'msg.data & 4', 'int(msg.data)'],
  ['UInt8', '5 < msg.data < 1000', 'from 0 to 255'],
  ['UInt8', 'msg.data == 1 | 2', 'in (1, 2)'],
  ['Battery', 'msg.power_supply_health == msg.POWER_SUPPLY_STATUS_FULL', 'of power_supply_status'],
  ['Imu', 'abs(msg.orientation.x) < 15', 'from -1 to 1'],
  ['Own', 'msg.a & msg.b == False', 'write `and`'],
  ['untyped', 'msg.voltage < 20 & msg.present', 'write `and`'],
  ['untyped', 'False', 'every message is a fault'],
])('%s: healthy_while %s may be meant, and gets a warning', (type, source, advice) => {
  expect(compiled(type, source, true).findings).toEqual([
    { type: 'warning', text: expect.stringContaining(advice) },
  ]);
});

it.each([
  ['Bool', 'False'],
  ['Bool', 'not msg.data'],
  ['Bool', 'msg.data == 1'],
  ['Bool', 'msg.data is False'],
  ['Bool', "str(msg.data) == 'True' or str(msg.data).lower() == 'true'"],
  ['UInt8', "str(msg.data) == '2'"],
  ['Bool', 'msg.data > 0'],
  ['Bool', 'msg.data > 0.5'],
  ['UInt8', 'msg.data'],
  ['UInt8', '0 <= msg.data <= 2'],
  ['UInt8', 'msg.data < 0 or msg.data > 100'],
  ['UInt8', 'msg.data == 255'],
  ['UInt8', 'msg.data == 2.0'],
  ['UInt8', "msg.data == b'\\x02'"],
  ['UInt8', 'msg.data in range(3, 6)'],
  ['UInt8', 'msg.data & 4 == 4'],
  ['UInt8', 'msg.data & 4 != 0 and msg.data & 8 == 0'],
  ['UInt8', 'msg.data & 6 == 2 | 4'],
  ['UInt8', '1 < msg.data & 12 < 8'],
  ['UInt8', '0 != msg.data & 4'],
  ['UInt8', 'msg.data >> 2 & 1'],
  ['UInt8', '(msg.data == 2) | (msg.data == 3)'],
  ['UInt8', 'msg.data - 10 < 0'],
  ['UInt8', 'msg.data * 2 > 300'],
  ['Float32', 'msg.data == 0.5'],
  ['Float32', '0.1 < msg.data < 0.2'],
  ['Float32', 'msg.data != msg.data'],
  ['Float32', "msg.data == -float('inf') or math.isnan(msg.data)"],
  ['Float32', 'round(msg.data, 1) == 0.3'],
  ['String', "msg.data not in {'a', 'b'}"],
  ['String', "'err' in msg.data.lower() or msg.data.startswith(('a', 'b'))"],
  ['String', "not msg.data or float(msg.data.split(',')[0]) > 1"],
  ['Battery', 'msg.percentage < 15'],
  ['Battery', 'msg.percentage * 100 < 15 and msg.present'],
  ['Battery', 'msg.header.stamp.secs < 1 or msg.cellVoltage[0] < 3'],
  ['Scan', 'msg.ranges and min(msg.ranges) < msg.range_min'],
  ['Scan', '(min(msg.ranges) if msg.ranges else 0) < 1'],
  ['Scan', 'min((r for r in msg.ranges if r > 0), default=None) is None'],
  ['Scan', 'len([r for r in msg.ranges if r < 0.3]) > 3'],
  ['Scan', 'sum(r < 0.3 for r in msg.ranges[-20:] + msg.ranges[:20]) > 3'],
  ['Joy', 'any(msg.buttons[4:6]) or 1 in msg.buttons[1:-1] or msg.buttons[:2] == [1, 1]'],
  ['Joy', '(msg.buttons[0], msg.buttons[1]) in [(1, 0), (0, 1)]'],
  ['Twist', 'msg.twist.linear == msg.twist.angular'],
  ['Imu', 'msg.orientation_covariance[-9] == -1 or msg.orientation_covariance[8] > 1'],
  ['Diagnostics', 'msg.status'],
  ['Diagnostics', '[s for s in msg.status if s.level >= s.ERROR]'],
  ['Diagnostics', 'max((s.level, s.name) for s in msg.status)[0] > 1'],
  ['Own', 'msg.a | msg.b'],
  ['Own', 'msg.a != msg.b'],
  ['Own', 'msg.flags & (msg.LEFT | msg.RIGHT)'],
  ['Own', 'msg.flags == (msg.LEFT | msg.RIGHT)'],
  ['Own', 'msg.count == 9007199254740993'],
  ['untyped', '(msg.a // 2) ^ abs(msg.b)'],
  ['untyped', 'sum(msg.a) - msg.b'],
  ['untyped', 'msg.a is True or msg.b == 1 and msg.c != 1'],
])('%s: fault_when %s is left alone', (type, source) => {
  expect(compiled(type, source).findings).toEqual([]);
});

describe("a message's constants", () => {
  it.each([
    [
      'Battery',
      'msg.power_supply_health == msg.POWER_SUPPLY_HEALTH_OVERHEAT',
      (n) => ({ power_supply_health: n }),
      2,
      1,
    ],
    [
      'Fix',
      'msg.status.status == msg.status.STATUS_NO_FIX',
      (n) => ({ status: { status: n } }),
      -1,
      0,
    ],
    [
      'Diagnostics',
      'any(s.level in (s.ERROR, s.STALE) for s in msg.status)',
      (n) => ({ status: [{ level: n }] }),
      3,
      1,
    ],
    ['Own', 'msg.range == msg.NEAR', (range) => ({ range }), Math.fround(0.3), 0.5],
    ['Own', 'msg.mode != msg.AUTO', (mode) => ({ mode }), 'manual', 'auto'],
    ['Own', 'msg.count == msg.BIG', (count) => ({ count }), 2n ** 53n + 1n, 2n ** 53n],
  ])('%s: %s', (type, source, messageWith, bad, good) => {
    const condition = compiled('untyped', source).forType(TYPES[type]);
    expect(condition.findings).toEqual([]);
    expect([bad, good].map((it) => condition.isHealthy(messageWith(it)))).toEqual([false, true]);
  });
});

it("gives Python's result with a warning on request", () => {
  const options = { type: TYPES.Bool, onlyWarns: true };
  const condition = compileCondition('msg.data == "true"', false, options);
  expect(condition.findings).toMatchObject([{ type: 'warning' }]);
  expect(condition.isHealthy({ data: true })).toBe(true);
});

describe('a value', () => {
  const value = (source, kind, type = 'Scan') => compileValue(source, kind).forType(TYPES[type]);

  it.each([
    ['msg.ranges', 'number', 'min(msg.ranges)'],
    ['msg.range_max > 1', 'number', 'not a number'],
    ["0.5 if msg.range_max > 1 else '0.2'", 'number', 'without quotes'],
    ['msg.header.frame_id', 'number or bool', 'float(msg.header.frame_id)'],
    ['msg.header', 'scalar', 'write msg.header.frame_id'],
    ['msg.ranges', 'scalar', 'msg.ranges[0]'],
    ['msg.frame_id', 'scalar', 'Did you mean msg.header.frame_id?'],
    ["'frame_id'", 'scalar', 'the same for every message'],
  ])('%s is refused as a %s', (source, kind, advice) => {
    expect(value(source, kind).refusal).toContain(advice);
  });

  it('is a number, or NaN where a NaN decides it', () => {
    const speed = value('min(0.5, msg.NEAR * msg.range)', 'number', 'Own');
    expect([10, 0, NaN].map((range) => speed.read({ range }))).toEqual([0.5, 0, NaN]);
  });

  it('names a source, or none', () => {
    const source = value('(msg.mode or msg.flags) if msg.a else None', 'scalar', 'Own');
    expect(source.read({ a: true, mode: 'left' })).toBe('left');
    expect(source.read({ a: true, mode: '', flags: 2 })).toBe(2);
    expect(source.read({ a: false })).toBe(null);
  });
});

describe('on random expressions', () => {
  it('never calls a condition constant that has both outcomes', () => {
    const type = own('int8 n, float32 x, bool a, string s');
    const limit = fc.constantFrom('-128', '-1', '0', '1', '2', '1.5', '0.1', '127', '128');
    const operator = fc.constantFrom('<', '<=', '>', '>=', '==', '!=');
    const term = fc.constantFrom(
      ...['msg.n', 'msg.x', 'msg.a', 'abs(msg.n)', '-msg.n', '(msg.n & 5)', 'msg.n % 3'],
      ...['len(msg.s)', 'msg.x ** 2', 'abs(msg.x) * 2', 'max(msg.n, 1)', 'msg.a + msg.a'],
    );
    const { test } = fc.letrec((tie) => ({
      test: fc.oneof(
        { maxDepth: 2 },
        fc.tuple(term, operator, limit).map((it) => it.join(' ')),
        fc.tuple(limit, operator, term, operator, limit).map((it) => it.join(' ')),
        fc.constantFrom('msg.a', 'msg.n', "msg.s == 'a'", "msg.s in ('', 'a')", 'msg.n in (0, 1)'),
        fc
          .tuple(tie('test'), fc.constantFrom('and', 'or', 'and not'), tie('test'))
          .map((it) => `(${it.join(' ')})`),
      ),
    }));
    const messages = [-128, -1, 0, 1, 2, 4, 5, 127].flatMap((n) =>
      [-200, -1, 0, 0.0625, 0.5, 1, 1.25, 1.5, 2, 127.5, 200].flatMap((x) =>
        [
          [true, ''],
          [false, 'a'],
          [true, 'bc'],
        ].map(([a, s]) => ({ n, x, a, s })),
      ),
    );
    let accused = 0;
    for (const source of fc.sample(test, { seed: 3, numRuns: 700 })) {
      for (const { text } of compileCondition(source, true, { type }).findings) {
        const [, part, outcome] =
          /^(.*?) is (always|never|true for every|true for no)( true| value)/.exec(text) ?? [];
        if (!part) continue;
        const python = compileCondition(part, true, { onlyWarns: true });
        const outcomes = new Set(messages.map((message) => python.isHealthy(message)));
        expect([...outcomes], text).toEqual([/always|every/.test(outcome)]);
        accused++;
      }
    }
    expect(accused).toBeGreaterThan(100);
  });

  it('types and explains whatever parses, and changes no result', () => {
    const type = own(
      'int32 count, int32 zero, float64 voltage, float64 lost, bool ok, int64 stamp, string frame, string note, ' +
        'float32[] ranges, uint8[] data, string[] names, int8[] empty',
    );
    const attempt = (work) => {
      try {
        return work();
      } catch (error) {
        expect(error.name, error.stack).toMatch(/^(Expression|Evaluation)Error$/);
      }
    };
    const sources = fc.oneof(expressions.truth, expressions.any, damaged);
    for (const source of fc.sample(sources, { seed: 2, numRuns: 1500 })) {
      const plain = attempt(() => compileCondition(source, true, { onlyWarns: true }));
      const typed = plain?.forType(type);
      const outcomeOf = (condition) => attempt(() => condition?.isHealthy(MESSAGE));
      expect(outcomeOf(typed), source).toBe(outcomeOf(plain));
      expect(typed?.explainOutcome(MESSAGE) ?? '').not.toMatch(/\n|undefined/);
    }
  });
});

it.each([
  ['Float32', 'msg.data < 2.2', { data: 2 }, 'msg.data is 2, below 2.2'],
  ['Float32', '2.2 > msg.data', { data: 1.23456789 }, 'msg.data is 1.235, below 2.2'],
  ['Float32', 'msg.data < 2.2', { data: 2.199996 }, 'msg.data is 2.199996, below 2.2'],
  ['Float32', 'not msg.data >= 3', { data: 2 }, 'msg.data is 2, below 3'],
  ['Float32', 'not 1 <= msg.data <= 3', { data: 4 }, 'msg.data is 4, above 3'],
  ['Float32', '1 < msg.data < 3', { data: 2 }, 'msg.data is 2, above 1 and below 3'],
  ['Float32', 'abs(msg.data) > 1', { data: -2 }, 'abs(msg.data) is 2, above 1'],
  ['UInt8', 'msg.data != 1', { data: 0 }, 'msg.data is 0, not 1'],
  ['UInt8', 'msg.data not in (1, 2)', { data: 0 }, 'msg.data is 0, not in (1, 2)'],
  ['Own', 'msg.a or msg.range < 1', { a: false, range: 0.5 }, 'msg.range is 0.5, below 1'],
  ['Own', 'msg.a and msg.flags == 1', { a: true, flags: 1 }, 'msg.a is true and msg.flags is 1'],
  ['Own', 'msg.flags == msg.RIGHT', { flags: 2 }, 'msg.flags is 2 (RIGHT)'],
  ['Own', 'msg.range < msg.NEAR', { range: 0.25 }, 'msg.range is 0.25, below NEAR (0.3)'],
  ['Own', "msg.mode != 'a'", { mode: 'x\n' }, String.raw`msg.mode is "x\n", not "a"`],
  [
    'Scan',
    'min(msg.ranges) < msg.range_min',
    { ranges: [NaN, 0.25], range_min: 0.5 },
    'min(msg.ranges) is 0.25, below msg.range_min (0.5)',
  ],
  [
    'Diagnostics',
    "any(s.level > 1 for s in msg.status if s.name == 'b')",
    {
      status: [
        { name: 'a', level: 3 },
        { name: 'b', level: 2 },
      ],
    },
    's.level is 2, above 1 and s.name is "b"',
  ],
])('%s: the fault %s is told against its threshold', (type, source, message, words) => {
  expect(compiled(type, source).explainOutcome(message)).toBe(words);
});
