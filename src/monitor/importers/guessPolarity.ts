import type { Expression } from '../../expression/index.js';
import type { Comparator, Node } from '../../expression/syntax.js';

/** What it means that an expression is true. */
export type Polarity = 'fault' | 'health';

const words = (list: string): RegExp => new RegExp(`(^|[^a-z])(${list})($|[^a-z])`);

const ALARM = words(
  'e?_?stop(ped)?|emergency|bump(er|ed)?|collision|fault|error|alarm|fail(ed|ure)?|cliff|tripped',
);
const WELL = words('ok|heartbeat|healthy|alive|ready|valid|safe|connected|released|clear|no|not');
const MORE_IS_BETTER = words('percent(age)?|voltage|charge|battery|width|height|satellites');
const LESS_IS_BETTER = words('covariance|error|latency|drift');
const IMAGE_SIZE = words('width|height');

const opposite = (polarity?: Polarity): Polarity | undefined =>
  polarity && (polarity === 'fault' ? 'health' : 'fault');

/** What a flag being set means. "estop_ok" is good news, so the good words are tried first. */
function senseOfFlag(name: string): Polarity | undefined {
  if (WELL.test(name)) return 'health';
  return ALARM.test(name) ? 'fault' : undefined;
}

/** What a field is called. `data` says nothing, so the topic's name stands in for it. */
function nameOf(node: Node, topic: string): string {
  if (node.type === 'index') return nameOf(node.of, topic);
  if (node.type !== 'field') return '';
  return (node.name === 'data' ? topic : node.name).replace(/[a-z](?=[A-Z])/g, '$&_').toLowerCase();
}

function senseOfComparison(
  name: string,
  operator: Comparator,
  limit: unknown,
): Polarity | undefined {
  if (['<', '<=', '>', '>='].includes(operator)) {
    const whenAbove = LESS_IS_BETTER.test(name)
      ? 'fault'
      : MORE_IS_BETTER.test(name)
        ? 'health'
        : undefined;
    return operator.startsWith('>') ? whenAbove : opposite(whenAbove);
  }
  let whenEqual: Polarity | undefined;
  if (typeof limit === 'boolean')
    whenEqual = limit ? senseOfFlag(name) : opposite(senseOfFlag(name));
  else if (IMAGE_SIZE.test(name)) whenEqual = limit === 0n ? 'fault' : 'health';
  return operator === '==' || operator === 'is' ? whenEqual : opposite(whenEqual);
}

function senseOf(node: Node, topic: string): Polarity | undefined {
  switch (node.type) {
    case 'field':
      return senseOfFlag(nameOf(node, topic));
    case 'not':
      return opposite(senseOf(node.of, topic));
    case 'logic': {
      const left = senseOf(node.left, topic);
      return left === senseOf(node.right, topic) ? left : undefined;
    }
    case 'call':
      if (node.name === 'math.isfinite') return 'health';
      return node.name === 'math.isnan' ? 'fault' : undefined;
    case 'compare': {
      const [link, second] = node.links;
      if (!link || second || link.right.type !== 'literal') return undefined;
      return senseOfComparison(nameOf(node.left, topic), link.operator, link.right.value);
    }
    default:
      return undefined;
  }
}

/**
 * Guesses from its words whether an expression describes a fault (an e-stop that is true, a voltage
 * below a limit) or health. It is good for a warning, and never decides how a rule runs.
 */
export function guessPolarity(expression: Expression, topic: string): Polarity | undefined {
  return senseOf(expression.tree, topic);
}
