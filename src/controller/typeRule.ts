import type { ControllerParameters } from '../config/controllerSchema.js';
import { typeOfMessage, type Finding } from '../expression/index.js';
import { findDefinition } from '../ros/findDefinition.js';
import { toInputRule, type TableRow } from '../interlock/rows.js';

/** A finding, with the key of the rule that it is about. */
export interface RuleFinding extends Finding {
  key: string;
}

export interface TypedRule {
  findings: RuleFinding[];
  /** Why the fields could not be checked, if so. */
  untyped?: string;
}

/** Checks the expressions of a sound row against `messageType`, which is empty if it is not known. */
export function typeRule(
  row: TableRow,
  parameters: ControllerParameters,
  messageType: string,
): TypedRule {
  const found = messageType
    ? findDefinition(messageType)
    : { why: 'it names no message_type', isSlip: false };
  if (!found.definition && found.isSlip) {
    const text = `has a mistake in message_type: ${found.why}`;
    return { findings: [{ type: 'refusal', key: 'message_type', text }] };
  }
  const { condition } = toInputRule(row, parameters);
  const typed = found.definition ? condition.forType(typeOfMessage(found.definition)) : condition;
  const key = row.settings.healthy_while ? 'healthy_while' : 'fault_when';
  return {
    findings: typed.findings.map(({ type, text }) => ({
      type,
      key,
      text: `${type === 'refusal' ? 'has' : 'may have'} a mistake in ${key}: ${text}`,
    })),
    untyped: found.definition ? undefined : found.why,
  };
}
