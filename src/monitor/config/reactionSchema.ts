import { z } from 'zod';
import {
  expression,
  interfaceName,
  label,
  positiveSeconds,
  program,
  rosName,
  seconds,
  userModule,
} from './fields.js';

const step = <Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  description: string,
  shape: Shape,
) =>
  z
    .strictObject({
      type: z.literal(type),
      ...shape,
      timeout: positiveSeconds.default(10).describe('Seconds until the step has failed'),
    })
    .describe(description);

const fields = z
  .record(z.string(), z.unknown())
  .default({})
  .describe('Fields that are left out keep their defaults');

const text = {
  message: z
    .string()
    .describe('{check}, {level} and {reason} are filled in, and each {} from args'),
  args: z.array(expression).default([]).describe("Expressions on the check's last message"),
};

const address = z.string().regex(/^[^\s@<>,;]+@[^\s@<>,;]+$/, 'must be one e-mail address');
const scalar = z.union([z.boolean(), z.number(), z.string()]);

const stepSchema = z.discriminatedUnion('type', [
  step('log', 'Writes a line to the log', {
    ...text,
    level: z.enum(['info', 'warn', 'error']).default('warn'),
  }),
  step('publish', 'Publishes one message', {
    topic: rosName,
    message_type: interfaceName('msg'),
    message: fields,
    latched: z.boolean().default(false),
  }),
  step('call', 'Calls a service. A reply with `success: false` is a failure', {
    service: rosName,
    service_type: interfaceName('srv'),
    request: fields,
  }),
  step('action', 'Sends a goal', {
    action: rosName,
    action_type: interfaceName('action'),
    goal: fields,
    wait: z.boolean().default(false).describe('Wait for success; cancel the goal at the timeout'),
  }),
  step('set_parameter', "Sets a node's parameter", {
    node: rosName,
    parameter: label,
    value: z.union([scalar, z.array(scalar)]).optional(),
    restore: z.boolean().default(false).describe('Put back what it was before our first change'),
  }).refine((it) => it.restore !== (it.value !== undefined), {
    error: 'needs either value or restore: true',
  }),
  z.strictObject({ type: z.literal('sleep'), duration: seconds }).describe('Waits, in seconds'),
  step('command', 'Runs a program, which must exit with 0', program),
  step('restart', "Ends a node's process on this host, and waits for a new one", {
    node: rosName,
    ...program,
    command: program.command.optional().describe('Starts it again, where nothing respawns it'),
  }),
  step('email', 'Sends an e-mail over SMTP', {
    to: z.array(address).min(1),
    from: address,
    subject: z.string().default('{check} is {level}'),
    ...text,
    server: label,
    port: z.int().min(1).max(65_535).default(25),
    user: label.optional().describe('Logging in needs TLS'),
    password_env: label.optional().describe('The environment variable that holds the password'),
  }).refine((it) => (it.user === undefined) === (it.password_env === undefined), {
    error: 'user and password_env go together',
  }),
  step('module', 'Calls your own JavaScript function', userModule),
]);

export const reactionSchema = z
  .strictObject({
    name: label.describe('Unique among the reactions'),
    checks: z.array(label).default([]).describe('A fault of any of these starts the steps'),
    tags: z.array(label).default([]).describe('So does a fault of a check with one of these tags'),
    steps: z.array(stepSchema).min(1),
    repeat: z.boolean().default(false).describe('Run again while the fault lasts'),
    rearm: seconds.default(1).describe('The least seconds from the end of one run to the next'),
    max_attempts: z.int().min(1).optional().describe('Runs in all, until acknowledged'),
    only_while_starting: z
      .boolean()
      .default(false)
      .describe('Only for a check that has never been healthy'),
    lock: label.optional().describe('Reactions with the same lock run one at a time'),
    on_failure: z.enum(['continue', 'stop']).default('continue').describe('After a failed step'),
  })
  .refine((it) => it.checks.length + it.tags.length > 0, { error: 'needs checks or tags' });

export type ReactionConfig = z.output<typeof reactionSchema>;
export type StepConfig = z.output<typeof stepSchema>;
export type StepOf<Type extends StepConfig['type']> = Extract<StepConfig, { type: Type }>;
