/** Writes YAML in the many ways that people lay it out. Not all that it writes is valid. */

const WORDS = String.raw`
  1 0 -3 +4 007 010 08 0x1F -0x1f 0o17 0b11 1_000 1:30 1.5 -.5 5. 1e3 1.0e-3 1.e+2 1_0.5 0x1.8p1
  .inf -.inf .nan inf nan Infinity true False TRUE tRue yes No on OFF y N ~ null 2024-01-02
  scan /a/b a.b a:b a#b a-b -a ~/out $(var) 50% a'b it"s é 日本 http://x/y?z=1 a,b a[0] <3 a=b`
  .trim()
  .split(/\s+/)
  .concat('two words', 'msg.a > 1 and not msg.b', 'a  -  b');
const QUOTED = [
  '',
  ' ',
  'a: b',
  '#',
  'a # b',
  "''",
  '\\\\',
  '\\n',
  '\\t\\x41\\u00e9',
  '[1]',
  '! a',
];
const KEYS = ['a', 'b', 'speed', 'max_x', 'on', 'Key2', 'k-1', 'two words', '3'];
const NODES = ['amcl', '/amcl', '/**', '/**/n', '/*/n', 'ns/n', '/ns/m', 'planner', 'ns'];
const SLIPS = [' ', ' ', '\n', '\n', '\t', '#', ' #', ':', ',', '-', '"', "'", ']', '?', '|'];

export function createWriter(seed: number) {
  let state = seed;
  const below = (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  const pick = (...choices) => choices[below(choices.length)];
  const oneIn = (count, text, otherwise = '') => (below(count) === 0 ? text : otherwise);
  const some = (most, make) => Array.from({ length: 1 + below(most) }, make);
  const pad = (count) => ' '.repeat(count);
  let anchors = 0;
  let mayAlias = false;

  const lineEnd = () =>
    oneIn(5, pick(' ', '  # note: [1', ' #"')) +
    '\n' +
    oneIn(7, pad(below(9)) + pick('\n', '# a: b\n', '#\n\n'));
  /** A line end at any indentation, as brackets and quotes allow. */
  const looseGap = () => pick('', ' ', ' ', lineEnd() + pad(below(9)));

  function quoted(word) {
    const gap = () => oneIn(6, pick('\n', ' \n\n', '\\\n') + pad(below(8)), ' ');
    const quote = pick('"', "'");
    const body = [word.replace(/["']/g, ''), ...some(3, () => pick(...QUOTED)).slice(1)];
    return quote + body.reduce((text, part) => text + gap() + part) + quote;
  }

  function scalar(word = pick(...WORDS)) {
    if (mayAlias && anchors > 0 && below(12) === 0) return `*a${below(anchors)}`;
    return oneIn(25, '!!str ') + (below(4) === 0 ? quoted(word) : word);
  }

  function blockScalar(indent) {
    const margin = indent + 1 + below(3);
    const header = pick('|', '>') + pick('', '', '-', '+') + oneIn(5, `${margin - indent}`);
    const line = () => oneIn(5, '\n') + pad(margin) + oneIn(5, ' ') + pick(...WORDS, '# x') + '\n';
    return header + oneIn(5, ' # note') + '\n' + some(3, line).join('') + oneIn(4, '\n');
  }

  const key = (name) => oneIn(8, `"${name}"`, name) + oneIn(8, ' ');
  const brackets = (open, parts, close) =>
    open +
    parts.map((part) => looseGap() + part).join(oneIn(6, looseGap()) + ',') +
    oneIn(5, ',') +
    looseGap() +
    close;

  /** A value is a word, a list of values, or a map as `{pairs}`. */
  function flow(value) {
    if (Array.isArray(value)) return brackets('[', value.map(flow), ']');
    if (!value.pairs) return scalar(value);
    const pairs = value.pairs.map(([name, inner]) => `${key(name)}: ${looseGap()}${flow(inner)}`);
    return brackets('{', pairs, '}');
  }

  function blockLines(value, indent) {
    if (Array.isArray(value)) return value.map((item) => `-${after(item, indent, true)}`);
    const merge = mayAlias && below(9) === 0 ? [`<<: ${flow({ pairs: [['a', '9']] })}\n`] : [];
    return merge.concat(
      value.pairs.map(
        ([name, inner]) =>
          oneIn(30, `? ${name}\n${pad(indent)}`, key(name)) + `:${after(inner, indent)}`,
      ),
    );
  }

  /** What follows a key's colon or an item's dash. */
  function after(value, indent, isItem = false) {
    const deeper = indent + pick(1, 2, 2, 2, 4);
    const isCollection = typeof value !== 'string';
    if (isCollection && below(Array.isArray(value) ? 2 : 6) > 0) {
      if (isItem && below(4) > 0) {
        return pad(deeper - indent) + blockLines(value, deeper + 1).join(pad(deeper + 1));
      }
      const column = Array.isArray(value) && !isItem ? pick(indent, deeper) : deeper;
      return (
        lineEnd() +
        blockLines(value, column)
          .map((line) => pad(column) + line)
          .join('')
      );
    }
    const gap = oneIn(8, lineEnd() + pad(deeper), pick(' ', ' ', ' ', '   '));
    if (!isCollection && below(12) === 0) return gap + blockScalar(indent);
    if (!isCollection && below(15) === 0) return `${gap}a${pick('\n', '\n\n')}${pad(deeper)}b\n`;
    const text = flow(value);
    return gap + (below(15) === 0 ? `&a${anchors++} ` : '') + text + lineEnd();
  }

  function document(value) {
    const indent = pick(0, 0, 0, 0, 2);
    const lines = blockLines(value, indent).map((line) => pad(indent) + line);
    const start = oneIn(4, pick('---\n', '%YAML 1.1\n---\n', '# top\n\n', '--- # top\n'));
    return start + oneIn(15, `${flow(value)}\n`, lines.join('')) + oneIn(12, '...\n');
  }

  /** Saves it as editors do, and sometimes with a slip of the hand. */
  function save(text) {
    const at = below(text.length);
    const slipped = text.slice(0, at) + pick('', ...SLIPS) + text.slice(at + below(2));
    const whole = oneIn(3, slipped, text);
    return pick(whole, whole, whole.trimEnd(), whole.replaceAll('\n', '\r\n'));
  }

  const word = () => pick(...WORDS);
  const mapOf = (keys, make) => ({ pairs: some(3, () => [pick(...keys), make()]) });
  function anything(depth) {
    if (depth === 0 || below(3) === 0) return word();
    return below(2) ? some(3, () => anything(depth - 1)) : mapOf(KEYS, () => anything(depth - 1));
  }
  function parameter(depth) {
    const [name, item] = [pick(...KEYS), word()];
    if (depth > 0 && below(4) === 0) return [name, parameters(depth - 1)];
    // rcl loses its place after a map under a dotted key, so only other values get one.
    return [
      oneIn(8, `x.${name}`, name),
      pick(
        item,
        item,
        some(3, () => item),
      ),
    ];
  }
  const parameters = (depth) => ({ pairs: some(3, () => parameter(depth)) });
  const node = () => ({ pairs: [['ros__parameters', parameters(2)]] });
  const inner = () => mapOf(['n', 'm'], node);
  const nodeThenNodes = () => ({ pairs: [...node().pairs, ...inner().pairs] });

  return {
    parameterFile() {
      [anchors, mayAlias] = [0, false];
      const nodes = () =>
        document(mapOf(NODES, () => pick(node, node, node, node, inner, nodeThenNodes)()));
      return save(nodes() + oneIn(12, `---\n${nodes()}`));
    },
    anyFile() {
      [anchors, mayAlias] = [0, true];
      return save(
        document(
          pick(
            mapOf(KEYS, () => anything(3)),
            some(3, () => anything(3)),
          ),
        ),
      );
    },
  };
}
