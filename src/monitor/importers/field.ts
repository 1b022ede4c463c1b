import { didYouMean } from '../../config/didYouMean.js';
import type { YamlFile, YamlPath } from '../../config/readYamlFile.js';
import { UserError } from '../../config/userError.js';

export interface Finding {
  type: 'refusal' | 'warning';
  file: string;
  line: number;
  text: string;
}

/** Unwinds to the nearest `attempt`. The reason is already among the findings. */
class Refused extends Error {}

/** Finding a key's line takes a search of its map. */
const MOST_KEYS = 5000;
const NUMBER = /^[+-]?(\d[\d_]*(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** A value in a file that is being imported. It knows its line, and which of its keys were read. */
export class Field {
  private readonly asked = new Set<string>();

  constructor(
    private readonly source: YamlFile,
    private readonly findings: Finding[],
    readonly value: unknown = source.value,
    private readonly path: YamlPath = [],
  ) {}

  get file(): string {
    return this.source.file;
  }

  get line(): number {
    return this.source.lineOf(this.path);
  }

  get key(): string {
    return this.path.findLast((step) => typeof step === 'string') ?? 'the file';
  }

  get isSet(): boolean {
    return this.value !== undefined && this.value !== null;
  }

  get isMap(): boolean {
    return this.isSet && typeof this.value === 'object' && !Array.isArray(this.value);
  }

  warn(text: string): void {
    this.findings.push({ type: 'warning', file: this.file, line: this.line, text });
  }

  refuse(text: string): never {
    this.findings.push({ type: 'refusal', file: this.file, line: this.line, text });
    throw new Refused();
  }

  /** Runs `read`, and goes on after a refusal, so that one pass finds every problem. */
  attempt<T>(read: (field: Field) => T | T[]): T[] {
    try {
      return [this.blame(read)].flat() as T[];
    } catch (error) {
      if (error instanceof Refused) return [];
      throw error;
    }
  }

  /** Runs `read`, and turns its `UserError` into a refusal at this line. */
  blame<T>(read: (field: Field) => T): T {
    try {
      return read(this);
    } catch (error) {
      if (error instanceof UserError) this.refuse(error.message);
      throw error;
    }
  }

  /** The same place in the file, holding another value. */
  withValue(value: unknown): Field {
    return new Field(this.source, this.findings, value, this.path);
  }

  keys(): string[] {
    if (!this.isSet) return [];
    if (!this.isMap) this.mustBe('"key: value" lines');
    const keys = Object.keys(this.value as object);
    return keys.length > MOST_KEYS ? this.refuse(`a map has more than ${MOST_KEYS} keys`) : keys;
  }

  has(key: string): boolean {
    return this.isMap && Object.hasOwn(this.value as object, key);
  }

  get(key: string): Field {
    if (this.isSet && !this.isMap) this.mustBe('"key: value" lines');
    this.asked.add(key);
    return this.child(key, this.has(key) ? (this.value as Record<string, unknown>)[key] : null);
  }

  items(most = Infinity): Field[] {
    if (!this.isSet) return [];
    if (!Array.isArray(this.value)) this.mustBe('a list');
    if (this.value.length > most) this.refuse(`"${this.key}" has more than ${most} items`);
    return this.value.map((item, index) => this.child(index, item));
  }

  text(fallback?: string): string {
    const value = this.value ?? fallback;
    if (typeof value === 'string') return value;
    // As it is written, or 1.10 would lose a digit and 0755 would become 493.
    const written = this.source.textOf?.(this.path);
    if (typeof value === 'number') return written ?? `${value}`;
    if (typeof value === 'boolean' && written) {
      this.refuse(`YAML reads ${written} as ${value}, but this must be text; put it in quotes`);
    }
    return this.mustBe('text');
  }

  /** One piece of text, or a list of them. */
  texts(): string[] {
    return (this.isSet && typeof this.value !== 'object' ? [this] : this.items()).map((item) =>
      item.text(),
    );
  }

  number(fallback?: number): number {
    const value = this.valueOr(fallback);
    const isSpelled = typeof value === 'string' && NUMBER.test(value);
    const number = isSpelled ? Number(value.replaceAll('_', '')) : value;
    return typeof number === 'number' && Number.isFinite(number) ? number : this.mustBe('a number');
  }

  integer(fallback?: number): number {
    const number = this.number(fallback);
    return Number.isInteger(number) ? number : this.mustBe('a whole number');
  }

  /** Quoted text is refused: Python takes "False" for true, which its author cannot have meant. */
  flag(fallback = false): boolean {
    const value = this.valueOr(fallback);
    if (value === 0 || value === 1) return value === 1;
    return typeof value === 'boolean' ? value : this.mustBe('true or false');
  }

  choice<const Choice extends string>(choices: readonly Choice[], fallback?: Choice): Choice {
    const text = this.text(fallback);
    const found = choices.find((choice) => choice.toLowerCase() === text.toLowerCase());
    return found ?? this.mustBe(`one of ${choices.join(', ')}`);
  }

  /** Warns of each key that nothing has asked for. */
  warnOfUnread(tool: string): void {
    for (const key of this.unread()) {
      const hint = didYouMean(key, [...this.asked]);
      this.child(key, null).warn(
        `"${key}" has no effect here, nor in ${tool}${hint && `. ${hint}`}`,
      );
    }
  }

  /** For a step, which must not run with a part of what was meant left out. */
  refuseUnread(step: string): void {
    const [key] = this.unread();
    if (key === undefined) return;
    const known = [...this.asked];
    const hint = didYouMean(key, known) || `Its keys are ${known.join(', ')}`;
    this.child(key, null).refuse(`${step} has no key "${key}". ${hint}`);
  }

  private valueOr(fallback?: number | boolean): unknown {
    const isLeftEmpty = !this.isSet && this.source.textOf?.(this.path) === '';
    if (isLeftEmpty && fallback !== undefined) {
      this.warn(`"${this.key}" has no value, so it counts as left out`);
    }
    return this.value ?? fallback;
  }

  private unread(): string[] {
    return this.keys().filter((key) => !this.asked.has(key));
  }

  private child(step: string | number, value: unknown): Field {
    return new Field(this.source, this.findings, value, [...this.path, step]);
  }

  private mustBe(kind: string): never {
    if (!this.isSet) this.refuse(`"${this.key}" is missing; it must be ${kind}`);
    const shown = typeof this.value === 'number' ? `${this.value}` : JSON.stringify(this.value);
    const subject = typeof this.path.at(-1) === 'number' ? 'this item' : `"${this.key}"`;
    this.refuse(`${subject} must be ${kind}, not ${shown.slice(0, 60)}`);
  }
}
