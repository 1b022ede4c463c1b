import { compare } from './compare.js';
import { EvaluationError } from './errors.js';
import { bind, type Variables } from './evaluate.js';
import { evaluateWarily, isUnknown } from './evaluateWarily.js';
import { explain, MOST_VALUES, printable, show } from './explain.js';
import type { Spend } from './limits.js';
import { childrenOf, type Comparator, type Loop, type Node, type NodeOf } from './syntax.js';
import { isCompound, isTruthy, iterate, type Value } from './values.js';

/** How a value stands to its threshold, where the comparison holds and where it does not. */
const RELATIONS: Record<Comparator, [holds: string, fails: string]> = {
  '<': ['below', 'not below'],
  '>': ['above', 'not above'],
  '<=': ['at or below', 'above'],
  '>=': ['at or above', 'below'],
  '==': ['', 'not'],
  '!=': ['not', ''],
  is: ['', 'not'],
  'is not': ['not', ''],
  in: ['', 'not in'],
  'not in': ['not in', ''],
};

const turned = (operator: Comparator): Comparator =>
  operator.replace(/[<>]/, (sign) => (sign === '<' ? '>' : '<')) as Comparator;

/** Four digits, or as many more as tell it from its threshold. */
function showBeside(value: Value, threshold: Value): string {
  if (typeof value !== 'number' || Number.isInteger(value)) return show(value);
  const [exact, limit] = [Number(show(value)), Number(show(threshold))];
  const digits = [4, 6, 9].map((count) => Number(exact.toPrecision(count)));
  const short = digits.find((it) => Math.sign(it - limit) === Math.sign(exact - limit));
  return String(short ?? exact);
}

/** Says which values have decided a test, each against its threshold: "msg.data is 2, below 2.2". */
export function explainOutcome(source: string, body: Node, outer: Variables, spend: Spend): string {
  const variables = new Map(outer);
  const valueOf = (node: Node): Value => evaluateWarily(node, variables, spend);
  const textOf = ({ start, end }: Node): string =>
    printable(source.slice(start, end).replace(/\s+/g, ' '));
  const varies = (node: Node): boolean =>
    node.type === 'name' ? variables.has(node.name) : childrenOf(node).some(varies);
  const truthOf = (node: Node): boolean | undefined => {
    const value = valueOf(node);
    return isUnknown(value) ? undefined : isTruthy(value);
  };
  const valuesIn = (node: Node): string[] =>
    [explain(source, node, variables, spend)].filter(Boolean);

  function sayLink(left: Node, operator: Comparator, right: Node, holds: boolean): string[] {
    if (!varies(left) && !varies(right)) return [];
    if (!varies(left))
      return operator.endsWith('in')
        ? valuesIn(right)
        : sayLink(right, turned(operator), left, holds);
    const [value, threshold] = [valueOf(left), valueOf(right)];
    const relation = RELATIONS[operator][holds ? 0 : 1];
    const reading = `${textOf(left)} is ${showBeside(value, threshold)}`;
    if (!relation) {
      const names = [right, ...childrenOf(right)].flatMap((it) =>
        it.type === 'literal' && it.constant && it.value === value ? [it.constant] : [],
      );
      if (varies(right))
        return [`${reading}, ${operator.endsWith('in') ? 'in' : 'like'} ${textOf(right)}`];
      return [names[0] ? `${reading} (${names[0]})` : reading];
    }
    if (typeof value === 'boolean' && !varies(right)) return [reading];
    const name = right.type === 'literal' ? right.constant : varies(right) && textOf(right);
    const limit = isCompound(threshold) ? textOf(right) : showBeside(threshold, value);
    return [`${reading}, ${relation} ${name && name !== limit ? `${name} (${limit})` : limit}`];
  }

  function sayChain(node: NodeOf<'compare'>, truth: boolean): string[] {
    const links = node.links.map(({ operator, right }, index) => ({
      left: node.links[index - 1]?.right ?? node.left,
      operator,
      right,
    }));
    const broken = truth
      ? undefined
      : links.find(
          ({ left, operator, right }) => !compare(operator, valueOf(left), valueOf(right), spend),
        );
    const said = (broken ? [broken] : links).flatMap((it) =>
      sayLink(it.left, it.operator, it.right, truth),
    );
    // The middle of `1 < x < 5` is named once.
    const [first = '', second = ''] = said;
    const reading = first.slice(0, first.lastIndexOf(', ') + 2);
    const isBetween = said.length === 2 && reading && second.startsWith(reading);
    return isBetween ? [`${first} and ${second.slice(reading.length)}`] : said;
  }

  /** Leaves the loops' variables at the first item that has this truth, if one has. */
  function findItem(item: Node, [loop, ...inner]: Loop[], truth: boolean): boolean {
    if (!loop) return truthOf(item) === truth;
    for (const value of iterate(valueOf(loop.source), spend)) {
      bind(loop.target, value, variables, spend);
      if (loop.filters.every(truthOf) && findItem(item, inner, truth)) return true;
    }
    return false;
  }

  function saySearch(node: NodeOf<'call'>, truth: boolean): string[] {
    const [over] = node.args;
    const hasStopped = truth === (node.name === 'any');
    if (over?.type !== 'comprehension' || !hasStopped) return valuesIn(node);
    const before = new Map(variables);
    const isFound = findItem(over.item, over.loops, truth);
    const filters = over.loops.flatMap((loop) => loop.filters);
    const said = isFound
      ? [...say(over.item, truth), ...filters.flatMap((it) => say(it, true))]
      : [];
    variables.clear();
    before.forEach((value, name) => variables.set(name, value));
    return said;
  }

  function say(node: Node, truth: boolean): string[] {
    if (node.type === 'not') return say(node.of, !truth);
    if (node.type === 'compare') return sayChain(node, truth);
    if (node.type === 'call' && ['any', 'all'].includes(node.name)) return saySearch(node, truth);
    if (node.type === 'choice') {
      const which = truthOf(node.test) === true;
      return [...say(which ? node.then : node.otherwise, truth), ...say(node.test, which)];
    }
    if (node.type !== 'logic') return valuesIn(node);
    if (truth !== (node.operator === 'or'))
      return [...say(node.left, truth), ...say(node.right, truth)];
    return say(truthOf(node.left) === truth ? node.left : node.right, truth);
  }

  try {
    const truth = truthOf(body);
    const said = truth === undefined ? valuesIn(body) : say(body, truth);
    return [...new Set(said)].slice(0, MOST_VALUES).join(' and ');
  } catch (error) {
    if (!(error instanceof EvaluationError)) throw error;
    return '';
  }
}
