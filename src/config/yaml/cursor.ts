import { UserError } from '../userError.js';
import { causeOfSyntaxError } from './syntaxCauses.js';

const SPACE_AND_COMMENTS = /(?:[ \t\n]+|#[^\n]*)*/y;
const DOCUMENT_MARKER = /^(?:---|\.\.\.)(?![^ \t\n])/my;

interface Place {
  offset: number;
  line: number;
  lineStart: number;
}

/** The reader's place in the text. Every pattern that it is given must be sticky. */
export class Cursor {
  /** Save it to come back to. */
  place: Place = { offset: 0, line: 1, lineStart: 0 };

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  get line(): number {
    return this.place.line;
  }

  get column(): number {
    return this.place.offset - this.place.lineStart;
  }

  /** What stands before this place on its line. */
  get before(): string {
    return this.text.slice(this.place.lineStart, this.place.offset);
  }

  get startsLine(): boolean {
    return /^[ \t]*$/.test(this.before);
  }

  /** The next character, or nothing at the end. */
  get next(): string {
    return this.text.charAt(this.place.offset);
  }

  get endsDocument(): boolean {
    return this.next === '' || this.sees(DOCUMENT_MARKER);
  }

  peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.place.offset;
    return pattern.exec(this.text)?.[0];
  }

  sees(pattern: RegExp): boolean {
    return this.peek(pattern) !== undefined;
  }

  take(pattern: RegExp): string | undefined {
    const taken = this.peek(pattern);
    if (!taken) return taken;
    const { offset, line, lineStart } = this.place;
    const lastBreak = taken.lastIndexOf('\n');
    this.place = {
      offset: offset + taken.length,
      line: lastBreak < 0 ? line : line + taken.split('\n').length - 1,
      lineStart: lastBreak < 0 ? lineStart : offset + lastBreak + 1,
    };
    return taken;
  }

  skipSpace(): void {
    this.take(SPACE_AND_COMMENTS);
  }

  refuse(problem: string, line = this.line): never {
    throw new UserError(`${this.file}:${line}: ${problem}`);
  }

  /** Refuses text that is not YAML, by its likely cause if it has one. */
  fail(problem: string, line = this.line): never {
    const cause = causeOfSyntaxError(this.text, this.line) ?? { problem, line };
    this.refuse(`not valid YAML: ${cause.problem}`, cause.line);
  }
}
