import { z } from 'zod';
import { MAX_SOURCES } from '../../interlock/sources.js';
import {
  condition,
  expression,
  hertz,
  interfaceName,
  label,
  positiveSeconds,
  program,
  rosName,
  seconds,
  userModule,
} from './fields.js';

const common = {
  name: label.describe('Unique among the checks'),
  description: z.string().default(''),
  severity: z
    .enum(['critical', 'safety', 'warning', 'info'])
    .default('critical')
    .describe('The heartbeats that a fault drops: both, safety only, warning only, or neither'),
  tags: z.array(label).default([]),
  entity: z.string().default('').describe('The device that this check belongs to'),
  latch: z.boolean().default(false).describe('A fault stays until it is acknowledged'),
  grace: seconds
    .optional()
    .describe('Seconds to become healthy at start-up, before that counts as a fault'),
  only_while_navigating: z
    .boolean()
    .default(false)
    .describe('No fault begins while the controller has navigation stopped, and none ends by that'),
  duty_cycle: z
    .strictObject({ watch: positiveSeconds, rest: positiveSeconds })
    .optional()
    .describe('Watch and rest in turn, in seconds. A faulty check does not rest'),
  publish: z
    .strictObject({
      topic: rosName,
      clear_time: seconds.default(0).describe('Seconds of unbroken health before it is true again'),
    })
    .optional()
    .describe('A std_msgs/Bool of its own, true while healthy, for a rule of the controller'),
  log: z.boolean().default(true).describe('Log each change of level'),
};

const source = {
  topic: rosName,
  message_type: interfaceName('msg'),
  qos: z
    .strictObject({
      reliability: z.enum(['reliable', 'best_effort']).default('reliable'),
      durability: z.enum(['volatile', 'transient_local']).default('volatile'),
      depth: z.int().min(1).max(10_000).default(10),
    })
    .optional()
    .describe('Follows the publishers if left out'),
};

const silence = seconds
  .optional()
  .describe('Stale after this many seconds of silence. At 0 the last message stands');
const sensorSilence = positiveSeconds
  .default(2)
  .describe('Stale after this many seconds of silence');
const hold = seconds.describe('Seconds that the fault must last before it counts');

const content = {
  ...source,
  timeout: silence,
  if_silent: z
    .enum(['stale', 'ok'])
    .default('stale')
    .describe('The level before the first message, and after `timeout`'),
  hold: hold.default(0),
  every: z.int().min(1).default(1).describe('Judge the first message, then every Nth'),
  max_rate: hertz.optional().describe('Judge at most this many messages a second'),
  merge_publishers: z
    .boolean()
    .default(false)
    .describe('All publishers count as one source, so the last message wins'),
  field_in_name: z
    .boolean()
    .default(false)
    .describe('`topic` goes on with a field path, such as /odom/pose/pose; `msg` is that field'),
};

const check = <Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  description: string,
  shape: Shape,
) => z.strictObject({ type: z.literal(type), ...common, ...shape }).describe(description);

const isSet = (value: unknown): boolean => value !== undefined;
const percent = z.number().min(0).max(100);
const positive = z.number().positive();

/** Stricter limits, which make the check warn before it is a fault. */
const warn = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z
    .strictObject(shape)
    .partial()
    .refine((it) => Object.keys(it).length > 0, { error: 'needs a limit to warn at' })
    .optional()
    .describe('The check is at WARN where it would be a fault with these keys in place of its own');

const margin = z.number().min(0).max(1).describe('An error below rate x (1 - margin)');
const maxStampAge = positiveSeconds
  .optional()
  .describe('An error when header.stamp is further than this from ROS time');
const conditions = { healthy_while: condition.optional(), fault_when: condition.optional() };
const statisticLimits = {
  min_mean: z.number().optional(),
  max_mean: z.number().optional(),
  max_spread: z.number().min(0).optional().describe('The largest standard deviation'),
};
const actionLimits = {
  feedback_timeout: positiveSeconds.optional().describe('Seconds without feedback on a goal'),
  max_duration: positiveSeconds.optional().describe('Seconds that one goal may take'),
};
const jumpLimits = {
  max_jump: positive.optional().describe('Metres that `to` may move in one step'),
  max_turn: positive.optional().describe('Radians that `to` may turn in one step'),
};
const hostLimits = {
  max_disk: percent.optional().describe('Percent of the disk in use'),
  max_memory: percent.optional().describe('Percent of the memory in use'),
  max_temperature: positive.optional().describe('Degrees Celsius at the hottest sensor'),
  max_load: positive.optional().describe("The last minute's load average, for each core"),
};

export const checkSchema = z.discriminatedUnion('type', [
  check('topic', 'Messages keep arriving', {
    ...source,
    timeout: silence,
    hold_for: positiveSeconds
      .optional()
      .describe('Past `timeout`, the robot is only held for this many seconds; then it is a fault'),
    rate: hertz.optional().describe('The nominal rate, in Hz'),
    margin: margin.default(0.1),
    tolerance: z
      .number()
      .positive()
      .optional()
      .describe('A warning when the rate is off by more than this share, either way'),
    window: positiveSeconds
      .optional()
      .describe('Seconds over which the rate is measured; by default 2, or 3 periods if longer'),
    max_stamp_age: maxStampAge,
    while_commanded: rosName
      .optional()
      .describe('A topic of velocities. Silence counts only while it asks the robot to move'),
    warn: warn({ timeout: positiveSeconds, margin, max_stamp_age: maxStampAge }),
  })
    .refine((it) => isSet(it.rate) || ![it.window, it.tolerance, it.warn?.margin].some(isSet), {
      error: 'window, tolerance and a margin to warn at need a rate',
    })
    .refine((it) => !isSet(it.hold_for) || (Boolean(it.timeout) && it.severity !== 'info'), {
      error: 'hold_for needs a timeout, and a severity that stops the robot',
    })
    .refine(
      (it) => !isSet(it.while_commanded) || (Boolean(it.timeout) && !it.rate && !it.duty_cycle),
      {
        error: 'while_commanded needs a timeout, and goes with neither rate nor duty_cycle',
      },
    ),

  check('quiet', 'Any message on the topic is a fault', {
    ...source,
    clear_after: positiveSeconds
      .optional()
      .describe('Seconds of silence that end the fault; if left out, it must be acknowledged'),
  }),

  check('expression', 'A Python expression on each message', {
    ...content,
    ...conditions,
    per: expression
      .optional()
      .describe(
        "Names a message's source, such as msg.header.frame_id; None skips the message. By default it is the publisher",
      ),
    min_sources: z
      .int()
      .min(1)
      .max(MAX_SOURCES)
      .default(1)
      .describe('So many sources must be fresh'),
    if_nan: z
      .enum(['fault', 'compare'])
      .default('fault')
      .describe('A NaN that decides the result is a fault, or is compared as in Python'),
    if_mistaken: z
      .enum(['refuse', 'warn'])
      .default('refuse')
      .describe(
        "A condition that cannot be meant is refused, or gives Python's result with a warning",
      ),
    warn: warn({ ...conditions, hold, timeout: positiveSeconds }),
  })
    .refine((it) => isSet(it.healthy_while) !== isSet(it.fault_when), {
      error: 'needs either healthy_while or fault_when',
    })
    .refine((it) => !it.merge_publishers || (!isSet(it.per) && it.min_sources === 1), {
      error: 'merge_publishers leaves one source, so it goes with neither per nor min_sources',
    })
    .refine((it) => it.if_silent !== 'ok' || it.min_sources === 1, {
      error: 'min_sources needs sources that keep publishing, so it does not go with if_silent: ok',
    })
    .refine((it) => !isSet(it.warn?.healthy_while) || !isSet(it.warn?.fault_when), {
      error: 'takes either healthy_while or fault_when',
      path: ['warn'],
    }),

  check('statistic', 'The mean and spread of a number over a window', {
    ...content,
    value: expression.describe('Gives the number, such as msg.pose.pose.position.z'),
    window: positiveSeconds.describe('In seconds'),
    ...statisticLimits,
    warn: warn({ ...statisticLimits, hold, timeout: positiveSeconds }),
  }).refine((it) => [it.min_mean, it.max_mean, it.max_spread].some(isSet), {
    error: 'needs min_mean, max_mean or max_spread',
  }),

  check('blind', 'A sensor_msgs/LaserScan has returns', {
    ...source,
    timeout: sensorSilence,
    duration: seconds.default(1).describe('Seconds that it may see nothing'),
    min_returns: percent.default(0).describe('More than this percentage of the beams must return'),
    open_space: z
      .boolean()
      .default(false)
      .describe('There may be nothing in range, so a gradual loss of sight only warns'),
    warn: warn({ duration: seconds, min_returns: percent }),
  }),

  check('frozen', "A sensor's readings change", {
    ...source,
    timeout: sensorSilence,
    duration: positiveSeconds.default(2).describe('Seconds that one reading may repeat'),
    odom_topic: rosName
      .optional()
      .describe('A reading with new stamps may repeat while this shows the robot at rest'),
    warn: warn({ duration: positiveSeconds }),
  }),

  check('transform', 'Two frames are connected, every link is fresh, and nothing jumps', {
    from: label.describe('A frame, such as map'),
    to: label.describe('A frame, such as base_link'),
    timeout: positiveSeconds.default(1).describe('The greatest age of a link that is not static'),
    ...jumpLimits,
    warn: warn({ ...jumpLimits, timeout: positiveSeconds }),
  }).refine((it) => it.from !== it.to, { error: 'from and to must be two frames' }),

  check('host', 'The computer has disk and memory left, and is neither hot nor overloaded', {
    path: label.default('/').describe('Anywhere on the disk to watch'),
    ...hostLimits,
    warn: warn(hostLimits),
  }).refine((it) => Object.keys(hostLimits).some((key) => key in it || key in (it.warn ?? {})), {
    error: 'needs max_disk, max_memory, max_temperature or max_load',
  }),

  check('node', 'A node is in the graph, and in a lifecycle state', {
    node: rosName.describe('A name with no slash matches in any namespace'),
    timeout: positiveSeconds.default(2).describe('Seconds that it may be absent or not answer'),
    state: z.enum(['unconfigured', 'inactive', 'active']).optional(),
    pausable: z
      .boolean()
      .default(true)
      .describe('The controller deactivates this node when it stops the robot; that is no fault'),
  }),

  check('heartbeat', 'Each beat, of any type, comes within a lease', {
    ...source,
    lease: positiveSeconds
      .optional()
      .describe('In seconds; by default the DDS deadline or lease that the publisher offers'),
    max_missed: z.int().min(1).default(1).describe('Missed leases in a row that make a fault'),
  }),

  check('link', "The share of a peer's beats that arrive", {
    ...source,
    rate: hertz.describe('The rate at which the peer sends, in Hz'),
    window: positiveSeconds.default(5).describe('In seconds'),
    min_quality: percent.default(50).describe('An error below this percentage'),
    warn_quality: percent.default(80).describe('A warning below this percentage'),
  }).refine((it) => it.rate * it.window >= 2, { error: 'the window must hold at least 2 beats' }),

  check('watchdog', 'A timer that another node starts, feeds, stops and resets', {
    timeout: positiveSeconds.describe('Seconds between feeds'),
    autostart: z
      .boolean()
      .default(false)
      .describe('A feed starts it, and it is stale until the first'),
  }).refine((it) => /^[A-Za-z_]\w{0,99}$/.test(it.name), {
    error: "a watchdog's name becomes part of ROS names: use up to 100 letters, digits and _",
    path: ['name'],
  }),

  check('action', 'The goals of an action make progress', {
    action: rosName,
    ...actionLimits,
    warn: warn(actionLimits),
  }).refine((it) => isSet(it.feedback_timeout) || isSet(it.max_duration), {
    error: 'needs feedback_timeout or max_duration',
  }),

  check('script', 'A program exits with 0', {
    ...program,
    period: positiveSeconds.default(1).describe('Seconds from one run to the next'),
    timeout: positiveSeconds.default(5).describe('Seconds until it is killed, which is a fault'),
  }),

  check('diagnostics', 'Takes the level of a diagnostic status', {
    status: label
      .optional()
      .describe('A name on /diagnostics or a path in the tree; by default the top level'),
    timeout: positiveSeconds.default(5).describe('Stale after this many seconds without it'),
  }),

  check('module', 'Your own JavaScript function gives the level', {
    ...userModule,
    ...source,
    topic: rosName.optional().describe('Its latest message is handed to the function'),
    period: positiveSeconds.default(1).describe('Seconds from one call to the next'),
    timeout: positiveSeconds.default(5).describe('Seconds until it is ended, which is a fault'),
  }),
]);

export type CheckConfig = z.output<typeof checkSchema>;
export type CheckOf<Type extends CheckConfig['type']> = Extract<CheckConfig, { type: Type }>;
