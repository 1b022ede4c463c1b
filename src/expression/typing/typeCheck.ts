import { childrenOf, type Node } from '../syntax.js';
import { adviceOnMessage } from './access.js';
import { inferType, type Scope } from './inferType.js';
import { Notes, type Finding } from './notes.js';
import { numberIn } from './operators.js';
import { onlyOutcomeOf } from './outcomes.js';
import { checkSourceName } from './sourceNames.js';
import { rangeInWords } from './thresholds.js';
import { checkTest } from './truth.js';
import { isList, type Type } from './types.js';

/** What a value is wanted as. A `scalar` is one number, text or bool, or None. */
export type ValueKind = 'number' | 'number or bool' | 'scalar';

/** What an expression is for: a condition with the outcome that means health, or a value. */
export type Purpose = { healthyWhen: boolean } | { kind: ValueKind };

/** The ranges of the values that a test compares, which are why it has one outcome. */
function rangesIn(node: Node, notes: Notes): string[] {
  const parts = childrenOf(node);
  const isCompared =
    node.type === 'compare' || (node.type === 'call' && /^math\.is/.test(node.name));
  const own = isCompared ? parts : node.type === 'binary' ? [node] : [];
  return [
    ...own.flatMap((part) => rangeInWords(part, notes) ?? []),
    ...(own.length > 0 ? [] : parts.flatMap((part) => rangesIn(part, notes))),
  ];
}

function checkCondition(body: Node, healthyWhen: boolean, notes: Notes): void {
  checkTest(body, notes, { isFaultIfTrue: !healthyWhen });
  const outcome = notes.isRefused ? undefined : onlyOutcomeOf(body, notes);
  if (outcome === undefined) return;
  const isHealthy = outcome === healthyWhen;
  if (body.type === 'literal' && !body.constant && typeof body.value === 'boolean') {
    if (!isHealthy)
      notes.warn('every message is a fault; to watch only the age, write healthy_while: "True"');
    return;
  }
  const ranges = [...new Set(rangesIn(body, notes))].join(', and ');
  const fact = `${notes.text(body)} is ${outcome ? 'always' : 'never'} true${ranges && ` (${ranges})`}`;
  const advice = ranges
    ? 'write a limit inside that range'
    : 'compare a field with a value that it can have';
  notes.refuse(
    isHealthy
      ? `${fact}, so no message can trip it; ${advice}, or healthy_while: "True" to watch only the age`
      : `${fact}, so every message is a fault; ${advice}`,
  );
}

function checkValue(node: Node, kind: ValueKind, notes: Notes): void {
  if (node.type === 'choice')
    return [node.then, node.otherwise].forEach((branch) => checkValue(branch, kind, notes));
  const [type, text] = [notes.typeOf(node), notes.text(node)];
  if (kind !== 'scalar') {
    if (numberIn(node, notes)?.kind === 'bool' && kind === 'number')
      notes.refuse(`${text} is True or False, not a number; write a if ${text} else b`);
  } else if (isList(type)) {
    notes.refuse(`${notes.is(node)}, not one value; name an item, as in ${text}[0]`);
  } else if (type.kind === 'message') {
    const advice = type.fields?.has('frame_id')
      ? `write ${text}.frame_id`
      : adviceOnMessage(node, notes, ({ kind }) => kind === 'text');
    notes.refuse(`${notes.is(node)}, not one value; ${advice}`);
  } else checkSourceName(node, notes);
}

/** What a condition such as `healthy_while: msg is not None` asks to exist, if it asks no more. */
function wantedPresentBy(body: Node, healthyWhen: boolean): Node | undefined {
  if (body.type !== 'compare' || body.links.length > 1) return undefined;
  const { operator, right } = body.links[0]!;
  const isOfNone = right.type === 'literal' && right.value === null;
  const isHealthyIfPresent = (healthyWhen ? ['is not', '!='] : ['is', '==']).includes(operator);
  const isPlain = body.left.type === 'name' || (healthyWhen && body.left.type === 'field');
  return isOfNone && isHealthyIfPresent && isPlain ? body.left : undefined;
}

/** Whoever asks that of a float may mean a NaN, so that stays a mistake. */
function watchesOnlyAge(body: Node, healthyWhen: boolean, scope: Scope): boolean {
  const wanted = wantedPresentBy(body, healthyWhen);
  const trial = new Notes('');
  return !!wanted && inferType(wanted, scope, trial).kind !== 'float' && !trial.isRefused;
}

/**
 * Says what is wrong with a tree that has passed `validate`, if `parameter` is of this type. It puts
 * the message's constants into the tree. Warnings are left out while something is refused.
 */
export function typeCheck(
  source: string,
  { parameter, body }: { parameter: string; body: Node },
  type: Type,
  purpose: Purpose,
): Finding[] {
  const notes = new Notes(source);
  const scope = new Map([[parameter, type]]);
  if ('healthyWhen' in purpose && watchesOnlyAge(body, purpose.healthyWhen, scope)) {
    const text = `no message can trip ${notes.text(body)}, so only the age is watched; if that is meant, write healthy_while: "True"`;
    return [{ type: 'warning', text }];
  }
  inferType(body, scope, notes);
  if ('healthyWhen' in purpose) checkCondition(body, purpose.healthyWhen, notes);
  else checkValue(body, purpose.kind, notes);
  if ('kind' in purpose && purpose.kind === 'scalar' && notes.constants.has(body))
    notes.refuse(`${notes.text(body)} is the same for every message; name a field of ${parameter}`);

  const { findings, isRefused } = notes;
  return findings.filter(
    ({ type, text }, index) =>
      (type === 'refusal') === isRefused && findings.findIndex((it) => it.text === text) === index,
  );
}
