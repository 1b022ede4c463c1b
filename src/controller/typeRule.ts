import {
  compileCondition,
  compileValue,
  doubtAboutPer,
  ExpressionError,
  onlyOutcome,
  typeOfMessage,
  type Finding,
  type Type,
  type Typed,
} from '../expression/index.js';
import { findDefinition } from '../ros/findDefinition.js';

/** A finding, with the key of the rule that it is about. */
export interface RuleFinding extends Finding {
  key: string;
}

export interface TypedRule {
  findings: RuleFinding[];
  /** Why the fields could not be checked, if so. */
  untyped?: string;
}

type Settings = Readonly<Record<string, unknown>>;

/** The keys that may hold an expression. */
const COMPILERS: Record<string, (source: string, type?: Type) => Typed<unknown>> = {
  healthy_while: (source, type) => compileCondition(source, true, { type }),
  fault_when: (source, type) => compileCondition(source, false, { type }),
  clears_when: (source, type) => compileCondition(source, true, { type }),
  per: (source, type) => compileValue(source, 'scalar', { type }),
  max_linear_speed: (source, type) => compileValue(source, 'number', { type }),
  max_angular_speed: (source, type) => compileValue(source, 'number', { type }),
};

/** Empty where the key is unset, or holds a number. */
function sourceOf(settings: Settings, key: string): string {
  const value = settings[key];
  return typeof value === 'string' ? value : '';
}

function findingsOn(key: string, compile: () => Typed<unknown>): RuleFinding[] {
  const worded = ({ type, text }: Finding): RuleFinding => ({
    type,
    key,
    text: `${type === 'refusal' ? 'has' : 'may have'} a mistake in ${key}: ${text}`,
  });
  try {
    return compile().findings.map(worded);
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    return [worded({ type: 'refusal', text: error.message })];
  }
}

/** What is wrong with expressions that are each sound. */
function findingsOnAll(settings: Settings, type?: Type): RuleFinding[] {
  const healthyWhile = sourceOf(settings, 'healthy_while');
  const condition = healthyWhile || sourceOf(settings, 'fault_when');
  if (!condition) return [];
  const health = { source: condition, holds: healthyWhile !== '' };
  const limitsSpeed = ['max_linear_speed', 'max_angular_speed'].some((key) =>
    sourceOf(settings, key),
  );
  if (settings.if_silent === 'ok' && !limitsSpeed && onlyOutcome([health], type) === true) {
    const text =
      'can never trip, since every message and silence are healthy; remove if_silent, or write a condition';
    return [{ type: 'refusal', key: 'if_silent', text }];
  }

  const source = sourceOf(settings, 'clears_when');
  const isNever = (holds: boolean): boolean =>
    source !== '' && onlyOutcome([health, { source, holds }], type) === false;
  if (isNever(true)) {
    const text =
      'could never end its fault, since clears_when holds for no healthy value; turn its comparison round';
    return [{ type: 'refusal', key: 'clears_when', text }];
  }
  if (!isNever(false)) return [];
  const text =
    'gains nothing by clears_when, which holds for every healthy value; put its limit further from the fault';
  return [{ type: 'warning', key: 'clears_when', text }];
}

function findingsOnPer(settings: Settings): RuleFinding[] {
  const per = sourceOf(settings, 'per');
  const condition = sourceOf(settings, 'healthy_while') || sourceOf(settings, 'fault_when');
  const doubt = per && condition && doubtAboutPer(per, condition);
  return doubt
    ? [{ type: 'warning', key: 'per', text: `may have a mistake in per: ${doubt}` }]
    : [];
}

/** Checks a rule's expressions against `messageType`, which is empty if it is not known. */
export function typeRule(settings: Settings, messageType: string): TypedRule {
  const found = messageType
    ? findDefinition(messageType)
    : { why: 'it names no message_type', isSlip: false };
  const type = found.definition && typeOfMessage(found.definition);
  const findings = Object.entries(COMPILERS).flatMap(([key, compile]) => {
    const source = sourceOf(settings, key);
    return source ? findingsOn(key, () => compile(source, type)) : [];
  });
  if (!findings.some((it) => it.type === 'refusal'))
    findings.push(...findingsOnAll(settings, type), ...findingsOnPer(settings));
  if (found.definition) return { findings };
  if (!found.isSlip) return { findings, untyped: found.why };
  const text = `has a mistake in message_type: ${found.why}`;
  return { findings: [{ type: 'refusal', key: 'message_type', text }, ...findings] };
}
