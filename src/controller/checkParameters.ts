import { inputRules, latchNamesOf } from '../interlock/inputRules.js';
import type { ControllerParameters } from '../config/controllerSchema.js';
import { didYouMean } from '../config/didYouMean.js';
import { UserError } from '../config/userError.js';

type Key = keyof ControllerParameters;

/** Any of these may share a topic, since true is good for all of them. */
const BOOL_INPUTS = [
  'autonomous_mode_topic',
  'safety_heartbeat_topic',
  'warning_heartbeat_topic',
] as const;
const OTHER_TOPICS = [
  'cmd_vel_in_topic',
  'cmd_vel_out_topic',
  'manual_cmd_vel_topic',
  'odom_topic',
  'robot_state_topic',
  'estop_topics',
] as const;

/** Refuses parameters that are each valid but wrong together. `resolve` gives a topic's full name. */
export function checkParameters(
  parameters: ControllerParameters,
  origins: ReadonlyMap<string, string>,
  resolve: (topic: string) => string,
): void {
  const problems: string[] = [];
  const refuse = (keys: Key[], text: string): void => {
    const places = [...new Set(keys.flatMap((key) => origins.get(key) ?? []))];
    problems.push(`${places.join(' and ') || 'a remapping'}: ${text}`);
  };

  const users = new Map<string, Key>();
  const isBoolInput = (key: Key): boolean => BOOL_INPUTS.some((input) => input === key);
  for (const key of [...OTHER_TOPICS, ...BOOL_INPUTS]) {
    for (const topic of [parameters[key]].flat().filter(Boolean).map(resolve)) {
      const other = users.get(topic);
      if (other === key) refuse([key], `${key} lists ${topic} twice`);
      else if (other && !(isBoolInput(other) && isBoolInput(key)))
        refuse([other, key], `${other} and ${key} are the same topic, ${topic}`);
      users.set(topic, key);
    }
  }

  const latchable = inputRules(parameters)
    .filter(({ required }) => required)
    .flatMap(latchNamesOf);
  for (const name of parameters.latch_on.filter((each) => !latchable.includes(each))) {
    const hint = latchable.length > 0 ? ` ${didYouMean(name, latchable)}` : '';
    refuse(['latch_on'], `latch_on names "${name}", which is not a required input.${hint}`);
  }
  if (
    parameters.manual_cmd_vel_topic &&
    !(parameters.require_autonomous_mode && parameters.enable_cmd_vel_filter)
  ) {
    refuse(
      ['manual_cmd_vel_topic'],
      'manual_cmd_vel_topic needs require_autonomous_mode and enable_cmd_vel_filter to be true',
    );
  }
  if (parameters.managed_nodes.length === 0 && parameters.lifecycle_mode !== 'none') {
    refuse(
      ['managed_nodes'],
      'managed_nodes is empty. To deactivate nothing, set lifecycle_mode to none',
    );
  }
  if (problems.length > 0) throw new UserError(problems.join('\n'));
}
