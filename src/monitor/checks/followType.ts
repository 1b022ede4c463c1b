import type { Type, Typed } from '../../expression/index.js';
import { certainError, withoutReaction, type Probe } from '../engine/probe.js';
import type { Feed, Senses } from './senses.js';

export interface TypeFollower {
  /** For the probe to watch its topic with. */
  senses: Senses;
  /** Returns the function that gives the expression for the topic's type, once that is known. */
  typed<Expression extends Typed<Expression>>(expression: Expression): () => Expression;
  /** Makes the probe a fault while an expression is refused, whether or not a message has come. */
  guard(probe: Probe): Probe;
}

/** Types a check's expressions as soon as its topic's type is known, and again if that changes. */
export function followType(
  { name, topic, if_silent }: { name: string; topic: string; if_silent: string },
  senses: Senses,
): TypeFollower {
  let feed: Feed | undefined;
  const all: (() => Typed<unknown>)[] = [];
  return {
    senses: { ...senses, watch: (source, onSample) => (feed = senses.watch(source, onSample)) },

    typed(expression) {
      let current = expression;
      let known: Type | undefined;
      function get(): typeof expression {
        const type = feed?.type?.();
        if (!type || type === known) return current;
        [known, current] = [type, expression.forType(type)];
        for (const { type: level, text } of current.findings) {
          const isNew = !expression.findings.some((said) => said.text === text);
          if (level === 'warning' && isNew)
            senses.warn(`check "${name}" may have a mistake: ${text}`);
        }
        return current;
      }
      all.push(get);
      return get;
    },

    guard: (probe) => ({
      ...probe,
      read(now) {
        const reading = probe.read(now);
        const refusal = all.find((get) => get().refusal)?.().refusal;
        if (!refusal) return reading;
        const fault = certainError('cannot_judge', `${topic} cannot be judged: ${refusal}`);
        // Reactions to an event are for that event, not for being unable to tell.
        return if_silent === 'ok' ? withoutReaction(fault) : fault;
      },
    }),
  };
}
