import { ExpressionError } from './errors.js';
import { LIMITS } from './limits.js';
import type { Node, Shape } from './syntax.js';
import { tokenize, type Token } from './tokenize.js';

const HINTS = new Map([
  ['=', '; to compare, write "=="'],
  ['&', '; for &&, write `and`'],
  ['|', '; for ||, write `or`'],
]);

/** The parser's place in the text. */
export class TokenStream {
  private readonly tokens: Token[];
  private readonly end: Token;
  private position = 0;
  private depth = 0;

  constructor(source: string) {
    this.tokens = tokenize(source);
    this.end = { type: 'end', text: '', start: source.length, end: source.length };
  }

  peek(ahead = 0): Token {
    return this.tokens[this.position + ahead] ?? this.end;
  }

  next(): Token {
    return this.tokens[this.position++] ?? this.end;
  }

  sees(...choices: string[]): boolean {
    return choices.includes(this.peek().text);
  }

  /** Takes the first of the choices that comes next. A choice may be two words, as `not in` is. */
  accept<T extends string>(...choices: T[]): T | undefined {
    const found = choices.find((choice) =>
      choice.split(' ').every((word, ahead) => this.peek(ahead).text === word),
    );
    if (found) this.position += found.split(' ').length;
    return found;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) this.refuse(`"${symbol}"`);
  }

  expectName(): string {
    return this.peek().type === 'name' ? this.next().text : this.refuse('a name');
  }

  expectEnd(): void {
    if (this.peek().type !== 'end') this.refuse('the end of the expression');
  }

  refuse(expected: string): never {
    const { type, text, start } = this.peek();
    const found = type === 'end' ? 'the text ends' : `found "${text}"`;
    const hint = HINTS.get(text) ?? '';
    throw new ExpressionError(`expected ${expected}, but ${found}${hint}`, start);
  }

  /** Makes a node that spans from `start` to the last token taken. */
  node(start: number, shape: Shape): Node {
    return { ...shape, start, end: this.peek(-1).end };
  }

  /** Runs a rule one level down, so that no text can overflow the stack. */
  nested(rule: (tokens: TokenStream) => Node): Node {
    if (++this.depth > LIMITS.nesting) {
      throw new ExpressionError(`nested more than ${LIMITS.nesting} deep`, this.peek().start);
    }
    const node = rule(this);
    this.depth--;
    return node;
  }
}
