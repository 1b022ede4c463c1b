import { didYouMean } from '../config/didYouMean.js';
import type { Builtin } from './builtin.js';
import { ExpressionError } from './errors.js';
import { FUNCTIONS } from './functions.js';
import { MATH_CONSTANTS } from './mathModule.js';
import { METHODS } from './methods.js';
import { childrenOf, type Node } from './syntax.js';

function refuse(node: Node, reason: string): never {
  throw new ExpressionError(reason, node.start);
}

function checkName(node: Node, name: string, names: readonly string[]): void {
  if (names.includes(name) || MATH_CONSTANTS.has(name)) return;
  if (name === 'numpy' || name === 'np') {
    refuse(node, 'numpy is not available; use math, min, max, sum or a comprehension');
  }
  if (name === 'true' || name === 'false') refuse(node, 'Python writes True and False');
  if (FUNCTIONS.has(name)) refuse(node, `${name} is not called; write ${name}(...)`);
  if (MATH_CONSTANTS.has(`math.${name}`))
    refuse(node, `unknown name "${name}"; write math.${name}`);
  const known = name.startsWith('math.') ? [...MATH_CONSTANTS.keys()] : names;
  const [message] = names;
  const hint =
    message && known === names && name !== 'msg'
      ? `. For a field or a constant write ${message}.${/^[A-Z][a-z]+[A-Z]/.test(name) ? 'NAME' : name}, and for text '${name}'`
      : '';
  const list = known.length ? `; known here: ${known.join(', ')}` : '';
  refuse(node, `unknown name "${name}"${list}${hint}`);
}

function lookUp(
  node: Node & { name: string; args: Node[] },
  table: ReadonlyMap<string, Builtin>,
): Builtin {
  const { name, args } = node;
  const builtin = table.get(name);
  if (!builtin)
    refuse(node, `${name}() is not supported. ${didYouMean(name, [...table.keys()])}`.trim());
  const [fewest, most] = builtin.arity;
  if (args.length < fewest || args.length > most) {
    refuse(node, `${name}() does not take ${args.length} argument${args.length === 1 ? '' : 's'}`);
  }
  return builtin;
}

function checkComparison(node: Node & { type: 'compare' }, names: readonly string[]): void {
  validate(node.left, names);
  for (const [index, { operator, right }] of node.links.entries()) {
    const isSingleton =
      right.type === 'literal' && (right.value === null || typeof right.value === 'boolean');
    if (operator.startsWith('is') && !isSingleton) {
      refuse(right, '"is" works with None, True and False only; write "=="');
    }
    const isSearched = operator.endsWith('in') && index === node.links.length - 1;
    const parts = isSearched && right.type === 'display' ? right.items : [right];
    for (const part of parts) validate(part, names);
  }
}

/**
 * Refuses whatever could never be evaluated, so that a mistake shows when the file is loaded and
 * not when the branch is first reached. `isIterated` says that the parent consumes the items.
 */
export function validate(node: Node, names: readonly string[], isIterated = false): void {
  switch (node.type) {
    case 'name':
      return checkName(node, node.name, names);
    case 'compare':
      return checkComparison(node, names);
    case 'call': {
      const { iterates } = lookUp(node, FUNCTIONS);
      if (names.includes(node.name)) refuse(node, `"${node.name}" is a variable here`);
      if (node.fallback && !(['min', 'max'].includes(node.name) && node.args.length === 1)) {
        refuse(node, 'default= belongs to min() or max() of one list');
      }
      const consumed = iterates && node.args.length === 1 ? node.args[0] : undefined;
      return childrenOf(node).forEach((child) => validate(child, names, child === consumed));
    }
    case 'comprehension': {
      // On its own a generator is always true, which nobody means.
      if (node.kind === 'generator' && !isIterated) {
        refuse(node, 'put this inside any(), all(), min(), max() or sum(), or in square brackets');
      }
      let inner = names;
      for (const { target, source, filters } of node.loops) {
        validate(source, inner, true);
        inner = inner.concat(target);
        for (const filter of filters) validate(filter, inner);
      }
      return validate(node.item, inner);
    }
  }
  if (node.type === 'field' && node.name.startsWith('_')) {
    refuse(node, `"${node.name}" is not a message field`);
  }
  if (node.type === 'display' && node.kind === 'set') refuse(node, 'a set works only after "in"');
  if (node.type === 'binary' && node.operator === '%' && node.left.type === 'literal') {
    if (typeof node.left.value === 'string') refuse(node, 'formatting with % is not supported');
  }
  for (const child of childrenOf(node)) validate(child, names);
  if (node.type === 'method') lookUp(node, METHODS);
}
