import { messageOf } from '../../config/userError.js';
import type { BagTopic } from '../../formats/bag/index.js';
import type { Interlock, RuleInput } from '../../interlock/interlock.js';
import {
  judgeMessage,
  unjudgeable,
  whyTooLarge,
  type Judgement,
} from '../../interlock/judgement.js';
import { MAX_SOURCES } from '../../interlock/sources.js';
import { refusalOf, typedAs, warningsOf } from '../../interlock/typedExpressions.js';
import { createGaps, createWorst } from './margins.js';
import type { Listener, Player } from './player.js';
import type { Margin } from './result.js';

export interface RuleFeed {
  /** Returns the listener for one publisher of the rule's topic. */
  from(
    topic: Pick<BagTopic, 'name' | 'type' | 'definition' | 'decode'>,
    publisher: string,
  ): Listener;
  margins: () => Margin[];
}

/** Has a rule judge messages as `watchRuleTopics` does, and measures how near it comes to its limits. */
export function feedRule(
  interlock: Interlock,
  input: RuleInput,
  player: Player,
  warn: (text: string) => void,
): RuleFeed {
  const { rule } = input;
  const gaps = createGaps(MAX_SOURCES);
  const longestBad = createWorst('bad value');
  const badSince = new Map<string | undefined, number>();
  let problem: string | undefined;

  function measure({ health, source }: Judgement, now: number): void {
    if (source === null) return;
    gaps.hear(now, source);
    const since = badSince.get(source);
    if (since !== undefined) longestBad.note((now - since) / 1000, since);
    if (health !== 'bad') badSince.delete(source);
    else if (badSince.size < MAX_SOURCES) badSince.set(source, since ?? now);
  }

  return {
    from({ name, type, definition, decode }, publisher) {
      const expressions = definition ? typedAs(definition, rule.expressions) : rule.expressions;
      const isOurType = type === (rule.messageType || type);
      problem ??= isOurType
        ? refusalOf(expressions)
        : `${name} is published as ${type}, not ${rule.messageType}`;
      // A built-in input's name may be a vendor's for something else.
      if (isOurType || rule.countsEachPublisher || rule.ifSilent !== 'optional')
        input.seePublishers(() => 'present', problem, 0);
      if (!isOurType) return () => {};
      for (const text of rule.messageType ? [] : warningsOf(expressions))
        warn(`rule "${rule.name}" may have a mistake: ${text}`);

      function judge(bytes: Buffer): Judgement {
        try {
          const tooLarge = whyTooLarge(name, bytes.length);
          return tooLarge ? unjudgeable(tooLarge) : judgeMessage(expressions, decode(bytes));
        } catch (error) {
          return unjudgeable(messageOf(error));
        }
      }

      return (bytes) => {
        const [now, judgement] = [player.now(), judge(bytes)];
        const sample = { judgement, publisher, sentAt: 0, arrivedAt: player.wallTime() };
        if (interlock.hear(input, sample, now)) player.wakeBy(now);
        measure(judgement, now);
      };
    },

    margins() {
      const end = player.now();
      for (const since of badSince.values()) longestBad.note((end - since) / 1000, since);
      return [
        ...(rule.ifSilent === 'ok' ? [] : gaps.against(rule.ageLimit() / 1000, end)),
        ...longestBad.against(rule.tolerance / 1000),
      ];
    },
  };
}
