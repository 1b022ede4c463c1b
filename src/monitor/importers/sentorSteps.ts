import { dirname, resolve } from 'node:path';
import { didYouMean } from '../../config/didYouMean.js';
import { applyAssignments, compileExpression } from '../../expression/index.js';
import { validStep, type StepInput } from './draft.js';
import type { Field } from './field.js';

export const MOST_STEPS = 100;

/** Sentor waits for these without limit. Here every step has a deadline, in seconds. */
const LONG_STEP = 600;
const SERVICE_REPLY = 10;

function fieldsOf(assignments: Field): Record<string, unknown> {
  const fields = {};
  for (const line of assignments.items()) line.blame(() => applyAssignments([line.text()], fields));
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
  parameter.warnOfUnread('sentor');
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
    request: fieldsOf(step.get('service_args')),
    // Sentor's timeout covers only the wait for the server to appear.
    timeout: step.get('timeout').number(1) + SERVICE_REPLY,
  }),
  publish: (step) => ({
    type: 'publish',
    topic: nameOf(step.get('topic_name')),
    message: fieldsOf(step.get('topic_args')),
    latched: step.get('topic_latched').flag(),
  }),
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
      goal: fieldsOf(step.get('goal_args')),
      wait,
      timeout: wait ? LONG_STEP : undefined,
    };
  },
  sleep: (step) => ({ type: 'sleep', duration: step.get('duration').number() }),
  shell(step) {
    const shell = step.get('shell_features').flag() ? ['/bin/sh', '-c'] : [];
    const command = [...shell, ...step.get('cmd_args').texts()];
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
  if (!read) item.refuse(`there is no step "${kind}". ${didYouMean(kind, Object.keys(READERS))}`);
  const step = item.get(kind);
  const steps = [read(step)].flat().map((each) => validStep(step, each));
  step.get('verbose').flag();
  step.warnOfUnread('sentor');
  return steps;
}
