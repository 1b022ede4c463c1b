import { didYouMean } from '../config/didYouMean.js';
import {
  parameter,
  problemWith,
  type Parameter,
  type ParameterSchema,
} from '../config/parameter.js';
import { UserError } from '../config/userError.js';
import type { Input } from './rule.js';

/** What a guard listens to. Times are in seconds. An input whose topic is empty is not checked. */
export interface GuardOptions {
  /** Default `robot_state`. */
  state_topic?: string;
  /** Default `autonomous_mode`. */
  mode_topic?: string;
  /** Default `active`. */
  required_state?: string;
  /** Default true. */
  require_autonomous_mode?: boolean;
  /** Age limit of the state and the mode. Default 1.5. */
  update_timeout?: number;
  safety_heartbeat_topic?: string;
  warning_heartbeat_topic?: string;
  /** Default 1.5. */
  heartbeat_timeout?: number;
  /**
   * Set it to `safety_controller/safe_to_navigate` to follow all of the controller's rules. Without
   * it a guard knows of no e-stop, latch or hold.
   */
  verdict_topic?: string;
  /** Default 0.5. */
  verdict_timeout?: number;
}

const topic = (name: string, description: string): Parameter<string> => ({
  ...parameter.name(name, `${description} Empty = not checked.`),
  rosName: 'optional',
});
const limit = (seconds: number, of: string): Parameter<number> =>
  parameter.double(seconds, `Age limit of ${of}, in seconds.`, { min: 0.001 });

export const guardSchema = {
  state_topic: topic('robot_state', 'The robot state (String).'),
  mode_topic: topic('autonomous_mode', 'The mode (Bool, true = autonomous).'),
  required_state: parameter.string('active', 'The state that allows autonomy.'),
  require_autonomous_mode: parameter.bool(true, 'Whether the mode is checked.'),
  update_timeout: limit(1.5, 'the state and the mode'),
  safety_heartbeat_topic: topic('', 'The safety heartbeat (Bool, true = good).'),
  warning_heartbeat_topic: topic('', 'The warning heartbeat (Bool, true = good).'),
  heartbeat_timeout: limit(1.5, 'the heartbeats'),
  verdict_topic: topic(
    '',
    "The controller's safe_to_navigate (Bool), which covers all of its rules.",
  ),
  verdict_timeout: limit(0.5, 'the verdict'),
} satisfies Record<keyof GuardOptions, Parameter>;

function withDefaults(options: GuardOptions): Required<GuardOptions> {
  const schema: ParameterSchema = guardSchema;
  const names = Object.keys(schema);
  const unknown = Object.keys(options).find((key) => !names.includes(key));
  if (unknown)
    throw new UserError(`a guard has no option "${unknown}". ${didYouMean(unknown, names)}`);
  const entries = Object.entries(schema).map(([key, spec]) => {
    const value = options[key as keyof GuardOptions] ?? spec.default;
    const problem = problemWith(spec, value);
    if (problem) throw new UserError(`${key} ${problem}`);
    return [key, value];
  });
  return Object.fromEntries(entries) as Required<GuardOptions>;
}

/** Checks the options and lists the inputs that they ask for, in the order of their reasons. */
export function inputsOf(options: GuardOptions): Input[] {
  const it = withDefaults(options);
  const inputs = [
    { topic: it.state_topic, limit: it.update_timeout * 1000, required: it.required_state },
    { topic: it.require_autonomous_mode ? it.mode_topic : '', limit: it.update_timeout * 1000 },
    { topic: it.safety_heartbeat_topic, limit: it.heartbeat_timeout * 1000 },
    { topic: it.warning_heartbeat_topic, limit: it.heartbeat_timeout * 1000 },
    { topic: it.verdict_topic, limit: it.verdict_timeout * 1000 },
  ].filter((input) => input.topic !== '');
  if (inputs.length === 0) throw new UserError('a guard with no topic would allow everything');
  return inputs;
}
