import { inspect } from 'node:util';
import type { ReactionConfig, StepConfig } from '../../monitor/config/index.js';
import { clauses, count, seconds } from './words.js';

const show = (value: unknown): string =>
  inspect(value, { depth: 8, breakLength: Infinity, compact: true });

function describeStep(step: StepConfig): string {
  switch (step.type) {
    case 'log':
      return `log ${show(step.message)} as ${step.level}`;
    case 'publish':
      return `publish ${show(step.message)} on ${step.topic}`;
    case 'call':
      return `call ${step.service} with ${show(step.request)}`;
    case 'action':
      return `send the goal ${show(step.goal)} to ${step.action}${step.wait ? ', and wait' : ''}`;
    case 'set_parameter':
      return `set ${step.parameter} of ${step.node} ${step.restore ? 'back' : `to ${show(step.value)}`}`;
    case 'sleep':
      return `wait ${seconds(step.duration)}`;
    case 'command':
      return `run ${show(step.command)}`;
    case 'restart':
      return `restart the node ${step.node}`;
    case 'email':
      return `e-mail ${step.to.join(', ')} through ${step.server}:${step.port}`;
    case 'module':
      return `call the ${step.export} export of ${step.path}`;
  }
}

/** When the reaction runs, and then one line for each step. */
export function describeReaction(reaction: ReactionConfig): string[] {
  const causes = [
    ...reaction.checks.map((name) => `"${name}"`),
    ...reaction.tags.map((tag) => `a check tagged "${tag}"`),
  ];
  const when = clauses(
    ', ',
    `on a fault of ${causes.join(' or ')}`,
    reaction.only_while_starting && 'if it has never been healthy',
    reaction.repeat && `again after ${seconds(reaction.rearm)} while it lasts`,
    reaction.max_attempts && `at most ${count(reaction.max_attempts, 'time')}`,
  );
  return [
    `${when}:`,
    ...reaction.steps.map((step, index) => `${index + 1}. ${describeStep(step)}`),
  ];
}
