import fc from 'fast-check';

export const MESSAGE = {
  count: 7,
  zero: 0,
  voltage: 43.5,
  lost: NaN,
  ok: true,
  stamp: 1_700_000_000_123_456_789n,
  frame: 'base_link',
  note: ' é😀 b,a ',
  ranges: new Float32Array([0.5, 2, Infinity, NaN, -1.25]),
  data: new Uint8Array([3, 0, 255, 3]),
  names: ['left', 'right'],
  empty: [],
};

export const MESSAGE_IN_PYTHON = `dict(count=7, zero=0, voltage=43.5, lost=float('nan'), ok=True,
  stamp=1700000000123456789, frame='base_link', note=' é😀 b,a ',
  ranges=[0.5, 2.0, math.inf, float('nan'), -1.25], data=[3, 0, 255, 3],
  names=['left', 'right'], empty=[])`;

const oneOf = (words: string) => fc.constantFrom(...words.trim().split(/\s+/));

/** A template whose slots are generators. It adds no brackets, so precedence is tested too. */
const form = (text: TemplateStringsArray, ...slots) =>
  fc.tuple(...slots).map((parts) => String.raw({ raw: text }, ...parts));

const small = fc.integer({ min: -6, max: 6 }).map(String);
const bound = fc.oneof(fc.constant(''), small);
const comparator = oneOf('< <= > >= == !=');

/** Expressions that mostly have the right types, with enough wrong ones to test the errors. */
export const expressions = fc.letrec((tie) => {
  const [number, integer, truth, text, list, any] = 'number integer truth text list any'
    .split(' ')
    .map((name) => tie(name));
  const choice = (...options) =>
    fc.oneof({ maxDepth: 3, depthIdentifier: 'expression', depthSize: 'large' }, ...options);
  const ofItem = fc.oneof(form`r ${comparator} ${number}`, form`r * ${number}`, oneOf('r -r'));
  return {
    integer: choice(
      fc.oneof(small, oneOf('msg.count msg.zero msg.ok msg.stamp 0x1F 0b101 0o17 1_000 True')),
      form`${integer} ${oneOf('+ - * // % & | ^')} ${integer}`,
      form`(${integer} ${oneOf('<< >>')} ${small})`,
      form`(${integer} ** ${oneOf('0 1 2 3')})`,
      form`${oneOf('- + ~')}${integer}`,
      form`${oneOf('int round math.floor math.ceil math.trunc')}(${number})`,
      form`len(${fc.oneof(text, list)})`,
      form`msg.data[${integer}]`,
      form`(${text}).count(${text})`,
      form`(${list}).count(${number})`,
    ),
    number: choice(
      fc.oneof(
        integer,
        oneOf(
          'msg.voltage msg.lost 0.0 -0.0 .5 2.5 0.125 2.675 1. 1e3 1e-7 1e308 math.inf math.pi',
        ),
      ),
      form`${number} ${oneOf('+ - * / // %')} ${number}`,
      form`(${number} ${oneOf('+ - * / // %')} ${number})`,
      form`${oneOf('- + abs float math.fabs math.sqrt math.degrees math.radians')}(${number})`,
      form`${oneOf('min max math.copysign math.fmod')}(${number}, ${number})`,
      form`round(${number}, ${oneOf('0 1 2 3')})`,
      form`${oneOf('min max')}(${list}${oneOf(', ,default=-1')})`,
      form`${oneOf('min max')}(${ofItem} for r in (${list}))`,
      form`sum(i * r for i, r in enumerate(msg.data[${bound}:]))`,
      form`(${list})[${small}]`,
      form`(${number} if ${truth} else ${number})`,
    ),
    text: choice(
      oneOf(String.raw`msg.frame msg.note '' 'a' "base" 'link' '\x41\t' r'\d' '\uffff' '12' '1.5'`),
      form`${text} + ${text}`,
      form`${text} * ${small}`,
      form`(${text})[${small}]`,
      form`(${text})[${bound}:${bound}:${bound}]`,
      form`(${text}).${oneOf('lower upper strip')}()`,
      form`str(${fc.oneof(number, truth)})`,
    ),
    list: choice(
      oneOf('msg.ranges msg.data msg.empty [] () (1,) [1,2.0]'),
      form`[${number}, ${number}]`,
      form`(${number}, ${integer})`,
      form`${list} + ${list}`,
      form`${list} * ${small}`,
      form`(${list})[${bound}:${bound}]`,
      form`(${list})[${bound}:${bound}:${bound}]`,
      form`[${ofItem} for r in (${list}) if (${ofItem})]`,
      form`[a - b for a, b in zip(msg.data, ${list})]`,
      form`[a * b for a in range(${small}) for b in range(a, ${small}, ${small})]`,
      form`sorted([${integer}, ${integer}, 0.0, ${integer}])`,
    ),
    truth: choice(
      oneOf('True False msg.ok'),
      form`${number} ${comparator} ${number}`,
      form`${number} ${comparator} ${number} ${comparator} ${number}`,
      form`${text} ${comparator} ${text}`,
      form`${list} ${comparator} ${list}`,
      form`${truth} ${oneOf('and or')} ${truth}`,
      form`not ${any}`,
      form`${number} ${fc.constantFrom('in', 'not in')} ${list}`,
      form`${text} in ${fc.oneof(text, oneOf("msg.names {'a','link'}"))}`,
      form`(${any}) ${fc.constantFrom('is', 'is not')} ${oneOf('None True False')}`,
      form`${oneOf('any all')}(${ofItem} for r in (${list}))`,
      form`math.${oneOf('isnan isinf isfinite')}(${number})`,
      form`math.isclose(${number}, ${number})`,
      form`(${text}).${oneOf('startswith endswith')}(${fc.oneof(text, form`(${text}, ${text})`)})`,
    ),
    any: choice(
      fc.oneof(number, truth, text, list, oneOf('None msg.absent')),
      form`(${any}) ${oneOf('and or + - * < == in')} (${any})`,
      form`${oneOf('len abs bool int float min any')}(${any})`,
      form`(${text}).split(${fc.oneof(fc.constant(''), text)})`,
    ),
  };
});

/** C libraries differ in the last digit of these, so nothing is computed from their results. */
export const transcendentals = fc.oneof(
  form`math.${oneOf('exp log log2 log10 sin cos tan asin acos atan tanh')}(${expressions.number})`,
  form`math.${oneOf('atan2 hypot pow log')}(${expressions.number}, ${expressions.number})`,
  form`${oneOf('- +')}float(${expressions.number}) ** ${oneOf('2 -1 0 0.5 -2**-1 msg.lost math.inf')}`,
);

/** Tokens in any order: nearly all of it is nonsense. */
export const tokenSoup = fc
  .array(
    oneOf(`msg msg.ranges msg.frame . , : ( ) [ ] { } + - * ** // % << == = < in not is and or if else
      for r lambda 0 1 9999999 1e999 'a' None True len max range str default math math.pi split
      constructor __proto__ prototype toString process globalThis`),
    { maxLength: 12 },
  )
  .map((tokens) => tokens.join(' '));

/** A good expression with a slip of the keyboard in it. */
export const damaged = fc
  .tuple(
    expressions.any,
    fc.nat(),
    fc.nat(3),
    fc.oneof(tokenSoup, fc.string({ unit: 'binary', maxLength: 2 })),
  )
  .map(([source, place, cut, insert]) => {
    const at = place % source.length;
    return source.slice(0, at) + insert + source.slice(at + cut);
  });
