import { EvaluationError } from './errors.js';
import { evaluate, type Variables } from './evaluate.js';
import { evaluateWarily } from './evaluateWarily.js';
import type { Spend } from './limits.js';
import { childrenOf, type Node } from './syntax.js';
import { isCompound, isSequence, iterate, type Value } from './values.js';

export const MOST_VALUES = 5;
const MOST_ITEMS = 4;
const LONGEST_TEXT = 60;
const SUMMARIES = new Set(['min', 'max', 'sum', 'len']);

/** Short and on one line, with nothing that a terminal would act on. */
export function printable(text: string): string {
  const short = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}...` : text;
  return short.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.codePointAt(0)!.toString(16).padStart(4, '0')}`,
  );
}

/** A float32 field's 0.12 arrives as 0.11999999731779099. */
function showNumber(number: number): string {
  if (Math.fround(number) !== number) return String(number);
  const digits = [6, 7, 8, 9].map((count) => Number(number.toPrecision(count)));
  return String(digits.find((short) => Math.fround(short) === number) ?? number);
}

export function show(value: Value, isItem = false): string {
  if (typeof value === 'string') return `"${printable(value)}"`;
  if (typeof value === 'number') return showNumber(value);
  if (!isCompound(value)) return printable(String(value ?? 'None'));
  if (!isSequence(value)) return 'a message';
  if (isItem || value.length > MOST_ITEMS) return `a list of ${value.length}`;
  return `[${Array.from({ length: value.length }, (_, at) => show(value.at(at), true)).join(', ')}]`;
}

function isPath(node: Node, names: string[]): boolean {
  if (node.type === 'name') return names.includes(node.name);
  const isStep = node.type === 'field' || node.type === 'index' || node.type === 'slice';
  return isStep && isPath(node.of, names);
}

const mentions = (node: Node, names: string[]): boolean =>
  isPath(node, names) || childrenOf(node).some((child) => mentions(child, names));

/** The parts worth showing: fields reached from `names`, and what stands for a whole list. */
function readings(node: Node, names: string[]): Node[] {
  const isSummary = node.type === 'call' && SUMMARIES.has(node.name) && node.args.length === 1;
  if (isPath(node, names) || (isSummary && mentions(node, names))) return [node];
  return childrenOf(node).flatMap((child) => readings(child, names));
}

/** Says which values an expression reads from one message: "msg.percentage is 0.12". */
export function explain(source: string, body: Node, variables: Variables, spend: Spend): string {
  const said = new Set<string>();
  const say = (node: Node, value: Value): void => {
    const name = printable(source.slice(node.start, node.end).replace(/\s+/g, ' '));
    said.add(`${name} is ${show(value)}`);
  };

  /** Shows the item at which `any` or `all` stops, if it does. */
  function sayDecidingItem(name: string, over: Node & { type: 'comprehension' }): void {
    const { item, loops, start, end } = over;
    const parts = readings(item, [...variables.keys(), ...loops.flatMap(({ target }) => target)]);
    const decides: Node = name === 'any' ? item : { type: 'not', of: item, start, end };
    const tuple: Node = { type: 'display', kind: 'tuple', items: [decides, ...parts], start, end };
    const rows = evaluate({ ...over, kind: 'generator', item: tuple }, variables, spend);
    for (const row of iterate(rows, spend)) {
      const [isDeciding, ...values] = iterate(row, spend);
      if (!isDeciding || values.some(Number.isNaN)) continue;
      return parts.forEach((part, index) => say(part, values[index] ?? null));
    }
    for (const part of readings(over, [...variables.keys()])) visit(part);
  }

  function visit(node: Node): void {
    const [argument] = childrenOf(node);
    const isSearch = node.type === 'call' && (node.name === 'any' || node.name === 'all');
    try {
      if (isSearch && argument?.type === 'comprehension') sayDecidingItem(node.name, argument);
      else if (readings(node, [...variables.keys()])[0] === node) {
        say(node, evaluateWarily(node, variables, spend));
      } else childrenOf(node).forEach(visit);
    } catch (error) {
      // A part that cannot be worked out was not read, or is what the error is about.
      if (!(error instanceof EvaluationError)) throw error;
    }
  }

  visit(body);
  return [...said].slice(0, MOST_VALUES).join(', ');
}
