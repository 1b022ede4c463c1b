import { readField } from './access.js';
import type { Builtin } from './builtin.js';
import { equals } from './compare.js';
import { fail } from './errors.js';
import { asFloat, asString, isSequence, iterate, sequenceOf, type Value } from './values.js';

function onText(
  arity: Builtin['arity'],
  compute: (text: string, ...args: string[]) => Value,
): Builtin {
  return {
    arity,
    call([self, ...args], spend) {
      const text = asString(self);
      spend(text.length);
      return compute(text, ...args.map(asString));
    },
  };
}

/** These take one string or a tuple of alternatives. */
function affix(test: 'startsWith' | 'endsWith'): Builtin {
  return {
    arity: [1, 1],
    call([self, wanted = null], spend) {
      const text = asString(self);
      const isTuple = isSequence(wanted) && wanted.type === 'tuple';
      return (isTuple ? [...iterate(wanted, spend)] : [wanted]).some((choice) => {
        spend(asString(choice).length);
        return text[test](asString(choice));
      });
    },
  };
}

function split(text: string, separator?: string): Value {
  if (separator === '') fail('split() needs a separator that is not empty');
  return sequenceOf(separator ? text.split(separator) : (text.match(/\S+/g) ?? []));
}

const count: Builtin = {
  arity: [1, 1],
  call([self, wanted = null], spend) {
    const items = [...iterate(self, spend)];
    if (typeof self !== 'string') {
      return BigInt(items.filter((item) => equals(item, wanted, spend)).length);
    }
    return BigInt(wanted === '' ? items.length + 1 : self.split(asString(wanted)).length - 1);
  },
};

/** Everything that an expression can call on a value. */
export const METHODS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    startswith: affix('startsWith'),
    endswith: affix('endsWith'),
    lower: onText([0, 0], (text) => text.toLowerCase()),
    upper: onText([0, 0], (text) => text.toUpperCase()),
    strip: onText([0, 0], (text) => text.trim()),
    split: onText([0, 1], split),
    count,
    // ROS 1 times and durations have this.
    to_sec: {
      arity: [0, 0],
      call: ([time]) => asFloat(readField(time, 'sec')) + asFloat(readField(time, 'nanosec')) / 1e9,
    },
  } satisfies Record<string, Builtin>),
);
