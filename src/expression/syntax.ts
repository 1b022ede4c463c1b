export type Literal = null | boolean | bigint | number | string;
export type BinaryOperator = '+' | '-' | '*' | '/' | '//' | '%' | '**' | BitOperator;
export type BitOperator = '&' | '|' | '^' | '<<' | '>>';
export type Ordering = '<' | '<=' | '>' | '>=';
export type Comparator = Ordering | '==' | '!=' | 'in' | 'not in' | 'is' | 'is not';

/** One `for` of a comprehension, with the `if`s that follow it. */
export interface Loop {
  /** A list means that each item is unpacked. */
  target: string | string[];
  source: Node;
  filters: Node[];
}

export type Shape =
  /** `constant` is the name of the message's constant that the value stands for. */
  | { type: 'literal'; value: Literal; constant?: string }
  | { type: 'name'; name: string }
  | { type: 'field'; of: Node; name: string }
  | { type: 'index'; of: Node; index: Node }
  | { type: 'slice'; of: Node; bounds: (Node | undefined)[] }
  | { type: 'call'; name: string; args: Node[]; fallback?: Node }
  | { type: 'method'; of: Node; name: string; args: Node[] }
  | { type: 'unary'; operator: '-' | '+' | '~'; of: Node }
  | { type: 'not'; of: Node }
  | { type: 'binary'; operator: BinaryOperator; left: Node; right: Node }
  | { type: 'logic'; operator: 'and' | 'or'; left: Node; right: Node }
  | { type: 'compare'; left: Node; links: { operator: Comparator; right: Node }[] }
  | { type: 'choice'; test: Node; then: Node; otherwise: Node }
  | { type: 'display'; kind: 'list' | 'tuple' | 'set'; items: Node[] }
  | { type: 'comprehension'; kind: 'list' | 'generator'; item: Node; loops: Loop[] };

/** A node of the syntax tree, with the span of source text that it came from. */
export type Node = Shape & { start: number; end: number };

export type NodeOf<Type extends Node['type']> = Node & { type: Type };

/** Equal for parts that are written alike. */
export const spellingOf = (node: Node): string =>
  JSON.stringify(node, (key, value: unknown) => {
    if (key === 'start' || key === 'end') return undefined;
    return typeof value === 'bigint' ? [`${value}`] : value;
  });

export function childrenOf(node: Node): Node[] {
  switch (node.type) {
    case 'literal':
    case 'name':
      return [];
    case 'field':
    case 'unary':
    case 'not':
      return [node.of];
    case 'index':
      return [node.of, node.index];
    case 'slice':
      return [node.of, ...node.bounds.filter((bound) => bound !== undefined)];
    case 'call':
      return node.fallback ? [...node.args, node.fallback] : node.args;
    case 'method':
      return [node.of, ...node.args];
    case 'binary':
    case 'logic':
      return [node.left, node.right];
    case 'compare':
      return [node.left, ...node.links.map((link) => link.right)];
    case 'choice':
      return [node.test, node.then, node.otherwise];
    case 'display':
      return node.items;
    case 'comprehension':
      return [node.item, ...node.loops.flatMap((loop) => [loop.source, ...loop.filters])];
  }
}
