import type { Draft, Importer } from './draft.js';
import type { Field } from './field.js';
import type { Polarity } from './guessPolarity.js';
import { asMap, readFlags, readLambda, readSignal, severityOf } from './sentorConditions.js';
import { MOST_STEPS, readSentorStep } from './sentorSteps.js';

/** What sentor puts in place of a timeout that is absent or not positive. */
const LEAST_TIMEOUT = 0.1;
/** Sentor looks for new messages this often, so files rely on shorter gaps going unseen. */
const POLL = 0.3;
const LEAST_SILENCE = LEAST_TIMEOUT + POLL;

const timeoutOf = (field: Field, inherited: number): number =>
  Math.max(0, field.get('timeout').number(inherited)) || LEAST_TIMEOUT;

/** Reads a key that sentor 2.0 had on the entry, and that later releases ignore there. */
function legacyFlag(entry: Field, key: string): boolean {
  const field = entry.get(key);
  if (field.flag())
    field.warn(`"${key}" on an entry is honoured here; sentor after 2.0 ignores it`);
  return field.flag();
}

function importEntry(entry: Field, draft: Draft, polarity: Polarity): void {
  if (!entry.get('include').flag(true)) return;
  const topic = entry.get('name').text();
  const execute = entry.get('execute').items(MOST_STEPS);
  const steps = execute.map((item) => item.attempt(readSentorStep));
  const allSteps = steps.flat();
  const rate = entry.get('rate').number(0);
  const inherited = {
    timeout: timeoutOf(entry, 0),
    every: entry.get('N').integer(0),
    log: entry.get('default_notifications').flag(true),
    tags: entry.get('topic_tags').texts(),
    safety: legacyFlag(entry, 'safety_critical'),
    repeat: legacyFlag(entry, 'repeat_exec'),
    whenPublished: legacyFlag(entry, 'lambdas_when_published'),
  };
  const locks = legacyFlag(entry, 'lock_exec') || execute.some((item) => item.has('lock_acquire'));

  function readCommon(condition: Field, safetyByDefault?: boolean) {
    const { safety, autonomy } = readFlags(condition, safetyByDefault);
    return {
      topic,
      // In this dialect a safety fault pauses autonomy too.
      severity: severityOf({ safety, autonomy: safety || autonomy }),
      tags: [...inherited.tags, ...condition.get('tags').texts()],
      log: condition.get('default_notifications').flag(inherited.log),
    };
  }

  function addReaction(condition: Field, check: string): void {
    const indices = condition.get('process_indices');
    const stepsAt = (index: Field) =>
      steps.at(index.integer()) ??
      index.refuse(`"execute" has no step ${index.integer()}; they count from 0`);
    const repeat = condition.get('repeat_exec').flag(inherited.repeat);
    if (indices.items(MOST_STEPS).length > 0 && steps.length === 0) {
      return indices.warn('"process_indices" has no effect without "execute"');
    }
    draft.addReaction(condition, {
      name: check,
      checks: [check],
      steps: indices.isSet ? indices.items().flatMap(stepsAt) : allSteps,
      repeat,
      rearm: repeat ? timeoutOf(condition, inherited.timeout) : 0,
      lock: locks ? `${topic}, line ${entry.line}` : undefined,
    });
  }

  function importSignal(signal: Field): void {
    const common = readCommon(signal, inherited.safety);
    if (readSignal(signal) === 'published') {
      draft.addCheck(signal, { type: 'quiet', name: `${topic}: not published`, ...common });
    } else {
      const timeout = Math.max(LEAST_SILENCE, timeoutOf(signal, inherited.timeout));
      const name = `${topic}: published`;
      addReaction(signal, draft.addCheck(signal, { type: 'topic', name, ...common, timeout }));
      signal.get('N').integer(0); // Thinning only saved sentor work; here every message counts.
    }
    signal.warnOfUnread('sentor');
  }

  function importLambda(lambda: Field): void {
    const common = readCommon(lambda);
    const matters = common.severity !== 'info';
    const whenPublished = lambda.get('when_published').flag(inherited.whenPublished);
    const name = draft.addCheck(lambda, {
      type: 'expression',
      ...readLambda(lambda, topic, polarity, matters),
      ...common,
      if_silent: 'ok',
      timeout: whenPublished ? 2 * POLL : undefined,
      hold: timeoutOf(lambda, inherited.timeout),
      every: Math.max(1, lambda.get('N').integer(inherited.every)),
      max_rate: rate > 0 ? rate : undefined,
    });
    addReaction(lambda, name);
    lambda.warnOfUnread('sentor');
  }

  const signal = asMap(entry.get('signal_when'), 'condition');
  const lambdas = entry.get('signal_lambdas').items();
  const hasSignal = signal.keys().length > 0 && entry.get('signal_when').value !== '';
  if (hasSignal) signal.attempt(importSignal);
  for (const lambda of lambdas) asMap(lambda, 'expression').attempt(importLambda);

  if (!hasSignal && lambdas.length === 0) entry.warn(`nothing is checked on ${topic}`);
  if (topic.endsWith('/feedback') && !topic.endsWith('/_action/feedback')) {
    const moved = topic.replace(/feedback$/, '_action/feedback');
    entry.warn(`if ${topic} is an action's feedback, ROS 2 calls it ${moved}`);
  }
  entry.warnOfUnread('sentor');
}

/** In this dialect a condition describes the fault. */
export const importSentorRos1: Importer = (root, draft, { polarity = 'fault' }) => {
  root.warn(
    "sentor's output topics have new names: /safe_operation is safety/heartbeat, and " +
      'pause_autonomous_operation is warning/heartbeat, where true now means good',
  );
  for (const entry of root.items()) entry.attempt(() => importEntry(entry, draft, polarity));
};
