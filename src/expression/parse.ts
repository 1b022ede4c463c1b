import { ExpressionError } from './errors.js';
import type { BinaryOperator, Comparator, Loop, Node } from './syntax.js';
import { TokenStream } from './tokenStream.js';

/** Loosest first, as in Python's grammar. */
const BINARY_LEVELS: BinaryOperator[][] = [
  ['|'],
  ['^'],
  ['&'],
  ['<<', '>>'],
  ['+', '-'],
  ['*', '/', '//', '%'],
];
const COMPARATORS: Comparator[] = [
  '==',
  '!=',
  '<',
  '<=',
  '>',
  '>=',
  'in',
  'not in',
  'is not',
  'is',
];

/** Parses `lambda x: ...`, or a bare expression, in which the message is called `msg`. */
export function parseLambda(source: string): { parameter: string; body: Node } {
  const tokens = new TokenStream(source);
  let parameter = 'msg';
  if (tokens.accept('lambda')) {
    parameter = tokens.expectName();
    tokens.expect(':');
  }
  const body = expression(tokens);
  tokens.expectEnd();
  return { parameter, body };
}

export function parseAssignment(source: string): { target: Node; value: Node } {
  const tokens = new TokenStream(source);
  const target = postfix(tokens);
  tokens.expect('=');
  const value = expression(tokens);
  tokens.expectEnd();
  return { target, value };
}

function expression(tokens: TokenStream): Node {
  return tokens.nested(() => {
    const { start } = tokens.peek();
    const then = logic(tokens);
    if (!tokens.accept('if')) return then;
    const test = logic(tokens);
    tokens.expect('else');
    return tokens.node(start, { type: 'choice', test, then, otherwise: expression(tokens) });
  });
}

function logic(tokens: TokenStream, operator: 'or' | 'and' = 'or'): Node {
  const operand = (): Node => (operator === 'or' ? logic(tokens, 'and') : negation(tokens));
  const { start } = tokens.peek();
  let left = operand();
  while (tokens.accept(operator)) {
    left = tokens.node(start, { type: 'logic', operator, left, right: operand() });
  }
  return left;
}

function negation(tokens: TokenStream): Node {
  const { start } = tokens.peek();
  if (tokens.accept('not')) return tokens.node(start, { type: 'not', of: tokens.nested(negation) });
  const left = binary(tokens);
  const links = [];
  for (let operator; (operator = tokens.accept(...COMPARATORS));) {
    links.push({ operator, right: binary(tokens) });
  }
  return links.length > 0 ? tokens.node(start, { type: 'compare', left, links }) : left;
}

function binary(tokens: TokenStream, level = 0): Node {
  const operators = BINARY_LEVELS[level];
  if (!operators) return unary(tokens);
  const { start } = tokens.peek();
  let left = binary(tokens, level + 1);
  for (let operator; (operator = tokens.accept(...operators));) {
    left = tokens.node(start, { type: 'binary', operator, left, right: binary(tokens, level + 1) });
  }
  return left;
}

function unary(tokens: TokenStream): Node {
  const { start } = tokens.peek();
  const operator = tokens.accept('-', '+', '~');
  if (operator) return tokens.node(start, { type: 'unary', operator, of: tokens.nested(unary) });
  const left = postfix(tokens);
  if (!tokens.accept('**')) return left;
  return tokens.node(start, { type: 'binary', operator: '**', left, right: tokens.nested(unary) });
}

function postfix(tokens: TokenStream): Node {
  const { start } = tokens.peek();
  let of = atom(tokens);
  for (;;) {
    if (tokens.accept('.')) {
      const name = tokens.expectName();
      of =
        of.type === 'name' && of.name === 'math'
          ? tokens.node(start, { type: 'name', name: `math.${name}` })
          : tokens.node(start, { type: 'field', of, name });
    } else if (tokens.accept('[')) of = subscript(tokens, of, start);
    else if (tokens.accept('(')) of = call(tokens, of, start);
    else return of;
  }
}

function subscript(tokens: TokenStream, of: Node, start: number): Node {
  const bounds: (Node | undefined)[] = [];
  do bounds.push(tokens.sees(':', ']') ? undefined : expression(tokens));
  while (bounds.length < 3 && tokens.accept(':'));
  const index = bounds.length === 1 ? (bounds[0] ?? tokens.refuse('an index')) : undefined;
  tokens.expect(']');
  return tokens.node(start, index ? { type: 'index', of, index } : { type: 'slice', of, bounds });
}

function call(tokens: TokenStream, callee: Node, start: number): Node {
  const args: Node[] = [];
  let fallback: Node | undefined;
  while (!tokens.sees(')') && !fallback) {
    const first = tokens.peek();
    if (callee.type === 'name' && tokens.accept('default =')) fallback = expression(tokens);
    else if (first.type === 'name' && tokens.peek(1).text === '=') {
      throw new ExpressionError(`the argument "${first.text}=" is not supported`, first.start);
    } else {
      const item = expression(tokens);
      if (args.length === 0 && tokens.sees('for')) {
        const kind = 'generator';
        args.push(
          tokens.node(first.start, { type: 'comprehension', kind, item, loops: loops(tokens) }),
        );
        break;
      }
      args.push(item);
    }
    if (!tokens.accept(',')) break;
  }
  tokens.expect(')');
  if (callee.type === 'name') {
    return tokens.node(start, { type: 'call', name: callee.name, args, fallback });
  }
  if (callee.type !== 'field') throw new ExpressionError('this is not a function', start);
  return tokens.node(start, { type: 'method', of: callee.of, name: callee.name, args });
}

function loops(tokens: TokenStream): Loop[] {
  const found: Loop[] = [];
  while (tokens.accept('for')) {
    const bracketed = tokens.accept('(');
    const first = tokens.expectName();
    const names = [first];
    while (tokens.accept(',')) names.push(tokens.expectName());
    if (bracketed) tokens.expect(')');
    tokens.expect('in');
    const source = tokens.nested(logic);
    const filters = [];
    while (tokens.accept('if')) filters.push(tokens.nested(logic));
    found.push({ target: names.length > 1 ? names : first, source, filters });
  }
  return found;
}

function atom(tokens: TokenStream): Node {
  const token = tokens.peek();
  const { start } = token;
  if (token.type === 'name') return tokens.node(start, { type: 'name', name: tokens.next().text });
  if (token.type === 'literal') {
    tokens.next();
    return tokens.node(start, { type: 'literal', value: token.value });
  }
  if (tokens.accept('(')) return bracketed(tokens, 'tuple', ')', start);
  if (tokens.accept('[')) return bracketed(tokens, 'list', ']', start);
  if (tokens.accept('{')) return bracketed(tokens, 'set', '}', start);
  return tokens.refuse('a value');
}

function bracketed(
  tokens: TokenStream,
  kind: 'tuple' | 'list' | 'set',
  close: string,
  start: number,
): Node {
  const items: Node[] = [];
  while (!tokens.sees(close)) {
    const item = expression(tokens);
    const isFirst = items.push(item) === 1;
    if (isFirst && kind === 'tuple' && tokens.accept(close)) return item;
    if (isFirst && kind !== 'set' && tokens.sees('for')) {
      const shape = { item, loops: loops(tokens) };
      tokens.expect(close);
      const made = kind === 'list' ? kind : 'generator';
      return tokens.node(start, { type: 'comprehension', kind: made, ...shape });
    }
    if (!tokens.accept(',')) break;
  }
  tokens.expect(close);
  return tokens.node(start, { type: 'display', kind, items });
}
