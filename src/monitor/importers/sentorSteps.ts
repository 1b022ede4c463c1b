import { dirname, resolve } from 'node:path';
import { didYouMean } from '../../config/didYouMean.js';
import { applyAssignments, compileExpression } from '../../expression/index.js';
import { validStep, type StepInput } from './draft.js';
import type { Field } from './field.js';

export const MOST_STEPS = 100;

/** Sentor waits for these without limit. Here every step has a deadline, in seconds. */
const LONG_STEP = 600;
const SERVICE_REPLY = 10;

/** `root` is what sentor calls the message in these lines. */
function fieldsOf(assignments: Field, root: 'msg' | 'req' | 'goal'): Record<string, unknown> {
  const fields = {};
  for (const line of assignments.items()) {
    line.blame(() => applyAssignments([line.text()], fields));
    // Any other first word is more likely a field, which would be dropped.
    if (!/^\s*(msg|req|goal)\s*\./.test(line.text())) line.refuse(`start this with "${root}."`);
  }
  return fields;
}

/** Sentor lets an environment variable stand for a topic or a service. */
function nameOf(field: Field): string {
  const name = field.text();
  return Object.hasOwn(process.env, name) ? String(process.env[name]) : name;
}

/** Turns the slots of Python's `str.format` into plain `{}` slots, each with its own expression. */
function readText(step: Field): { message: string; args: string[] } {
  const template = step.get('message');
  const given = step
    .get('msg_args')
    .items()
    .map((arg) => arg.blame(() => compileExpression(arg.text()).source));
  const args: string[] = [];
  if (given.length === 0) return { message: template.text(), args };
  const message = template.text().replace(/\{\{|\}\}|\{[^{}]*\}/g, (slot) => {
    if (slot === '{{' || slot === '}}') return slot.charAt(0);
    const [isKnown, index, places] = /^\{(\d*)(?:![rs])?(?::(?:\.(\d)f|[ds]))?\}$/.exec(slot) ?? [];
    if (!isKnown) template.refuse(`the format ${slot} is not supported; use {}, {0} or {:.2f}`);
    const arg =
      given[index ? Number(index) : args.length] ??
      template.refuse(`msg_args has nothing for ${slot}`);
    args.push(places ? `round(${arg}, ${places})` : arg);
    return '{}';
  });
  return { message, args };
}

function readParameter(parameter: Field): StepInput {
  const { value } = parameter.get('value');
  const step = {
    type: 'set_parameter',
    node: parameter.get(parameter.has('ns') ? 'ns' : 'namespace').text(),
    parameter: parameter.get('name').text(),
    ...(value === '_default' ? { restore: true } : { value: value as string }),
  } as const;
  parameter.refuseUnread('a parameter of "reconf"');
  return step;
}

const READERS: Record<string, (step: Field) => StepInput | StepInput[]> = {
  log(step) {
    const { message, args } = readText(step);
    const level = step.get('level').choice(['info', 'warn', 'error'], 'warn');
    return { type: 'log', level, message: `CUSTOM MSG: ${message}`, args };
  },
  call: (step) => ({
    type: 'call',
    service: nameOf(step.get('service_name')),
    request: fieldsOf(step.get('service_args'), 'req'),
    // Sentor's timeout covers only the wait for the server to appear.
    timeout: step.get('timeout').number(1) + SERVICE_REPLY,
  }),
  publish(step) {
    const topic = nameOf(step.get('topic_name'));
    const args = step.get('topic_args');
    if (!args.isSet) {
      step.warn('with no "topic_args", every field is published as false, 0 or empty');
    }
    const latched = step.get('topic_latched').flag();
    return { type: 'publish', topic, message: fieldsOf(args, 'msg'), latched };
  },
  action(step) {
    const type = step
      .get('action_spec')
      .text()
      .replace(/Action$/, '');
    const wait = step.get('wait').flag();
    return {
      type: 'action',
      action: step.get('namespace').text(),
      action_type: `${step.get('package').text()}/action/${type}`,
      goal: fieldsOf(step.get('goal_args'), 'goal'),
      wait,
      timeout: wait ? LONG_STEP : undefined,
    };
  },
  sleep: (step) => ({ type: 'sleep', duration: step.get('duration').number() }),
  shell(step) {
    const shell = step.get('shell_features').flag() ? ['/bin/sh', '-c'] : [];
    const args = step.get('cmd_args').texts();
    if (args.length === 0) {
      step.refuseUnread('the step "shell"');
      step.refuse('"cmd_args" must list the program and its arguments');
    }
    const command = [...shell, ...args];
    return { type: 'command', command, cwd: resolve(dirname(step.file)), timeout: LONG_STEP };
  },
  reconf: (step) => step.get('params').items(MOST_STEPS).map(readParameter),
  lock_acquire: () => [],
  lock_release: () => [],
  custom: (step) =>
    step.refuse('a custom step imports Python; write it as a "module" step in a native file'),
};

/** The native steps for one item of `execute`. The lock steps have none: see `lock`. */
export function readSentorStep(item: Field): StepInput[] {
  const [kind, second] = item.keys();
  if (kind === undefined) item.refuse('expected a step, such as "log:"');
  if (second !== undefined) item.refuse(`a step has one key; indent "${second}" under "${kind}"`);
  const read = Object.hasOwn(READERS, kind) ? READERS[kind] : undefined;
  if (!read) {
    const kinds = Object.keys(READERS);
    const hint = didYouMean(kind, kinds) || `The steps are ${kinds.join(', ')}`;
    item.refuse(`there is no step "${kind}". ${hint}`);
  }
  const step = item.get(kind);
  step.get('verbose').flag();
  const steps = [read(step)].flat();
  step.refuseUnread(`the step "${kind}"`);
  return steps.map((each) => validStep(step, each));
}
