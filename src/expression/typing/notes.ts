import { childrenOf, type Node } from '../syntax.js';
import type { Value } from '../values.js';
import { inWords, UNKNOWN, type Type } from './types.js';

/** A `refusal` cannot be what its author meant, and a `warning` may be. Each says what to write. */
export interface Finding {
  type: 'refusal' | 'warning';
  text: string;
}

/** What has been worked out about the parts of one expression, and what is wrong with them. */
export class Notes {
  readonly findings: Finding[] = [];
  readonly types = new Map<Node, Type>();
  /** The parts that do not depend on the message. */
  readonly constants = new Map<Node, Value>();

  constructor(private readonly source: string) {}

  typeOf(node: Node): Type {
    return this.types.get(node) ?? UNKNOWN;
  }

  /** A number that is made of unknown ones counts as a float, though it may be an integer. */
  isSurelyFloat(node: Node): boolean {
    const isKnown = (part: Node): boolean =>
      this.typeOf(part).kind !== 'unknown' && childrenOf(part).every(isKnown);
    return this.typeOf(node).kind === 'float' && isKnown(node);
  }

  /** The part as it was written. */
  text({ start, end }: Node): string {
    return this.source.slice(start, end).replace(/\s*\n\s*/g, ' ');
  }

  /** "msg.data is a bool". */
  is(node: Node): string {
    return `${this.text(node)} is ${inWords(this.typeOf(node))}`;
  }

  isBracketed({ start, end }: Node): boolean {
    return /\(\s*$/.test(this.source.slice(0, start)) && /^\s*\)/.test(this.source.slice(end));
  }

  /** Nothing is known of what a refused part gives, so that one mistake makes one finding. */
  refuse(text: string): Type {
    this.findings.push({ type: 'refusal', text });
    return UNKNOWN;
  }

  warn(text: string): void {
    this.findings.push({ type: 'warning', text });
  }

  get isRefused(): boolean {
    return this.findings.some(({ type }) => type === 'refusal');
  }
}
