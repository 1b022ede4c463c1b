import {
  doubtAboutPer,
  fieldOf,
  typeOfMessage,
  type Finding,
  type Type,
} from '../../expression/index.js';
import { findDefinition } from '../../ros/findDefinition.js';
import { conditionOf, perOf, valueOf } from '../config/compileCheck.js';
import { warningLevelOf, type CheckConfig } from '../config/index.js';

export interface TypedCheck {
  /** Each with the keys, under the check, that it is about. */
  findings: (Finding & { path: string[] })[];
  /** Why the fields that it reads could not be checked, if so. */
  untyped?: string;
}

/** Beyond this, a time was probably written in milliseconds. */
const LONGEST_USUAL_TIMEOUT = 99;

const under = (findings: readonly Finding[], ...path: string[]): TypedCheck['findings'] =>
  findings.map((finding) => ({ ...finding, path }));

function findingsOnExpressions(check: CheckConfig, type?: Type): TypedCheck['findings'] {
  if (check.type === 'statistic') {
    const value = valueOf(check);
    return under((type ? value.forType(type) : value).findings, 'value');
  }
  if (check.type !== 'expression') return [];
  const per = perOf(check);
  const onPer = per ? under((type ? per.forType(type) : per).findings, 'per') : [];
  const text = per && doubtAboutPer(per.source, conditionOf(check).source);
  if (text) onPer.push(...under([{ type: 'warning', text }], 'per'));
  const onConditions = [check, warningLevelOf(check)].flatMap((level, index) => {
    const key = level?.fault_when === undefined ? 'healthy_while' : 'fault_when';
    if (!level || (index > 0 && !check.warn?.[key])) return [];
    const condition = conditionOf(level);
    const { findings } = type ? condition.forType(type) : condition;
    return index > 0 ? under(findings, 'warn', key) : under(findings, key);
  });
  return [...onPer, ...onConditions];
}

/** Other checks read fields too, though they do not name them. */
function findingsOnFields(check: CheckConfig, type: Type): TypedCheck['findings'] {
  const refusal = (key: string, text: string): TypedCheck['findings'] =>
    under([{ type: 'refusal', text }], key);
  if (check.type === 'blind' && !fieldOf(type, 'range_max'))
    return refusal('message_type', 'it has no beams; write sensor_msgs/msg/LaserScan');
  const hasStamp = fieldOf(type, 'header') ?? fieldOf(type, 'stamp');
  if (check.type === 'topic' && check.max_stamp_age && !hasStamp)
    return refusal('max_stamp_age', `${check.message_type} has no stamp; write a timeout instead`);
  return [];
}

function doubtsAbout(check: CheckConfig): TypedCheck['findings'] {
  const { timeout = 0 } = 'timeout' in check ? check : {};
  if (timeout <= LONGEST_USUAL_TIMEOUT || check.severity === 'info' || !('topic' in check))
    return [];
  const text = `${timeout} is in seconds; for ${timeout} ms, write ${timeout / 1000}`;
  return under([{ type: 'warning', text }], 'timeout');
}

/** Checks a check against the type that it names, or as far as that can be done without one. */
export function typeMonitorCheck(check: CheckConfig): TypedCheck {
  const name = 'message_type' in check ? check.message_type : undefined;
  const found = name ? findDefinition(name) : { why: 'it names no message_type', isSlip: false };
  if (!found.definition && found.isSlip)
    return { findings: under([{ type: 'refusal', text: found.why }], 'message_type') };

  const isOfField = 'field_in_name' in check && check.field_in_name;
  const type = found.definition && !isOfField ? typeOfMessage(found.definition) : undefined;
  const why = found.definition ? 'only the graph tells its topic from its field' : found.why;
  const hasExpression = check.type === 'expression' || check.type === 'statistic';
  return {
    findings: [
      ...findingsOnExpressions(check, type),
      ...(type ? findingsOnFields(check, type) : []),
      ...doubtsAbout(check),
    ],
    untyped: hasExpression && !type ? why : undefined,
  };
}
