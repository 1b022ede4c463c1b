import type { Comparator, Node } from './syntax.js';

type Phrases = [whenTrue: string, whenFalse: string];

// "Not below" is not "at least": a NaN is the first but not the second.
const COMPARISONS: Record<Comparator, Phrases> = {
  '==': ['is', 'is not'],
  '!=': ['is not', 'is'],
  is: ['is', 'is not'],
  'is not': ['is not', 'is'],
  '<': ['is below', 'is not below'],
  '>': ['is above', 'is not above'],
  '<=': ['is at most', 'is not at or below'],
  '>=': ['is at least', 'is not at or above'],
  in: ['is in', 'is not in'],
  'not in': ['is not in', 'is in'],
};
const PREDICATES = new Map<string, Phrases>([
  ['math.isnan', ['is NaN', 'is not NaN']],
  ['math.isinf', ['is infinite', 'is not infinite']],
  ['math.isfinite', ['is finite', 'is not finite']],
]);

/** Says in words that `body` is true, or false. What has no simpler wording is quoted as written. */
export function describe(source: string, parameter: string, body: Node, outcome: boolean): string {
  const ownPrefix = new RegExp(String.raw`('[^']*'|"[^"]*")|(?<![\w.])${parameter}\.`, 'g');
  function quote(node: Node): string {
    if (node.type === 'literal' && typeof node.value === 'boolean') return String(node.value);
    if (node.type === 'name' && node.name === parameter) return 'the value';
    return source
      .slice(node.start, node.end)
      .replace(ownPrefix, '$1')
      .replace(/\s*\n\s*/g, ' ');
  }

  function say(node: Node, truth: boolean, within?: string): string {
    const pick = (phrases: Phrases): string => phrases[truth ? 0 : 1];
    const join = (operator: 'and' | 'or', parts: (word: string) => string[]): string => {
      const word = truth === (operator === 'and') ? 'and' : 'or';
      const all = parts(word);
      return within && within !== word && all.length > 1
        ? `(${all.join(` ${word} `)})`
        : all.join(` ${word} `);
    };
    if (node.type === 'not') return say(node.of, !truth, within);
    if (node.type === 'logic') {
      return join(node.operator, (word) => [node.left, node.right].map((n) => say(n, truth, word)));
    }
    if (node.type === 'compare') {
      return join('and', () =>
        node.links.map(({ operator, right }, index) => {
          const left = node.links[index - 1]?.right ?? node.left;
          return `${quote(left)} ${pick(COMPARISONS[operator])} ${quote(right)}`;
        }),
      );
    }
    if (node.type === 'call' && node.args[0]) {
      const [argument] = node.args;
      const predicate = PREDICATES.get(node.name);
      if (predicate) return `${quote(argument)} ${pick(predicate)}`;
      if (['any', 'all'].includes(node.name) && argument.type === 'comprehension') {
        const quantifier = (node.name === 'all') === truth ? 'every' : 'some';
        const loops = argument.loops.map(({ target, source: items, filters }) => {
          const where = filters.map((filter) => ` where ${say(filter, true, 'and')}`).join('');
          return `for ${quantifier} ${[target].flat().join(', ')} in ${quote(items)}${where}`;
        });
        const sentence = `${say(argument.item, truth, 'for')} ${loops.join(', ')}`;
        return within ? `(${sentence})` : sentence;
      }
    }
    return `${quote(node)} ${pick(['is true', 'is false'])}`;
  }
  return say(body, outcome);
}
