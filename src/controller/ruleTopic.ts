import { messageOf } from '../config/userError.js';
import type { Traffic } from '../formats/telemetry.js';
import type { Input, Sample } from '../interlock/input.js';
import type { RuleInput } from '../interlock/interlock.js';
import {
  judgeMessage,
  unjudgeable,
  whyTooLarge,
  type Expressions,
  type Judgement,
} from '../interlock/judgement.js';
import { hearsEvents } from '../interlock/rule.js';
import { refusalOf, typedAs, warningsOf } from '../interlock/typedExpressions.js';
import { followTopic, type FollowedInfo, type FollowedTopic } from '../ros/followTopic.js';
import type { Endpoint } from '../ros/graph.js';
import type { InstalledTypes, MessageType } from '../ros/installedTypes.js';
import type { RosNode } from '../ros/rosNode.js';
import { watchForSharing } from './sharedTopicAdvice.js';

/** Merely taking a large message costs time, so its topic is left alone for this long. */
const OVERSIZE_PAUSE_MS = 5000;

/** A short fault must outlast a freeze of ours: this is four seconds at 100 Hz. */
const QUEUE_DEPTH = 400;

export interface RuleTopic {
  /** Fully resolved. */
  name: string;
  inputs: readonly RuleInput[];
  /** Empty until the graph has told. */
  type(): string;
  /** Which key a rule probably lacks, as of the last `refresh`. */
  adviceFor(input: Input): string | undefined;
  /** Looks at who publishes it. */
  refresh: () => void;
  /** A standby listens only where a message could not be had again. */
  setWatching(isWatching: boolean): void;
}

export interface RuleTopicParts {
  types: InstalledTypes;
  /** A rule's topic, as this replica must spell it. */
  nameOf: (topic: string) => string;
  /** Returns whether the controller must assess. */
  hear: (input: Input, sample: Sample, now: number) => boolean;
  assess: () => void;
  record: (traffic: Traffic) => void;
  onError: (error: unknown) => void;
}

/** Subscribes once for all the rules that share a topic, and has each judge every message. */
export function watchRuleTopics(
  node: RosNode,
  inputs: readonly RuleInput[],
  parts: RuleTopicParts,
): RuleTopic[] {
  const byTopic = new Map<string, RuleInput[]>();
  for (const input of inputs) {
    const topic = node.resolve(parts.nameOf(input.rule.topic));
    byTopic.set(topic, [...(byTopic.get(topic) ?? []), input]);
  }
  return [...byTopic.values()].map((sharing) =>
    watchTopic(node, parts.nameOf(sharing[0]?.rule.topic ?? ''), sharing, parts),
  );
}

function watchTopic(
  node: RosNode,
  topic: string,
  inputs: readonly RuleInput[],
  { types, hear, assess, record, onError }: RuleTopicParts,
): RuleTopic {
  const resolved = node.resolve(topic);
  const givenType = inputs.find(({ rule }) => rule.messageType)?.rule.messageType;
  const typed = new Map<Input, Expressions>();
  /** A rule stays in it once its advice has been logged. */
  const advice = new Map<Input, string | undefined>();
  const sharing = watchForSharing();
  let isListening = true;
  let since = Date.now();
  let type = '';
  let followed: FollowedTopic | undefined;
  /** Most signals say the same again and again, which need not be decoded or judged again. */
  let previous: { bytes: Buffer; judged: { input: Input; judgement: Judgement }[] } | undefined;
  let failure: { text: string; until: number } | undefined;

  function giveUp(text: string, until = Infinity): void {
    followed?.close();
    followed = undefined;
    failure = { text, until };
  }

  function onMessage(
    messageType: MessageType,
    handed: unknown,
    { publisher, sentAt, isHistory, isOvertaken }: FollowedInfo,
  ): void {
    const taken = messageType.take(handed);
    const { bytes } = taken;
    const tooLarge = whyTooLarge(topic, bytes.length);
    if (!previous?.bytes.equals(bytes)) {
      const message = tooLarge ? undefined : taken.decode();
      const judged = inputs.map((input) => ({
        input,
        judgement: tooLarge ? unjudgeable(tooLarge) : judgeMessage(typed.get(input)!, message),
      }));
      previous = { bytes, judged };
      sharing.hear(message);
    }
    const [now, arrivedAt] = [performance.now(), Date.now()];
    let isNews = false;
    for (const { input, judgement } of previous.judged)
      if (hear(input, { judgement, publisher, sentAt, arrivedAt, isHistory, isOvertaken }, now))
        isNews = true;
    if (isNews) assess();
    if (tooLarge) giveUp(tooLarge, now + OVERSIZE_PAUSE_MS);
    else record({ topic: resolved, type, bytes });
  }

  function typeRule(input: RuleInput, { definition }: MessageType): void {
    const { name, expressions } = input.rule;
    // A type that the file names has had its warnings at the start.
    const said = warningsOf(typed.get(input) ?? expressions);
    const result = typedAs(definition, expressions);
    typed.set(input, result);
    for (const text of givenType ? [] : warningsOf(result))
      if (!said.includes(text)) node.log.warn(`rule "${name}" may have a mistake: ${text}`);
  }

  async function subscribeAs(wanted: string): Promise<void> {
    followed?.close();
    followed = previous = undefined;
    type = wanted;
    try {
      const messageType = await types.message(wanted);
      if (type !== wanted || followed) return;
      for (const input of inputs) typeRule(input, messageType);
      followed = followTopic(
        node,
        type,
        topic,
        (handed, info) => onMessage(messageType, handed, info),
        { urgent: true, undecoded: true, depth: QUEUE_DEPTH, since, takesOvertaken: true },
      );
      failure = undefined;
    } catch (error) {
      if (type === wanted) giveUp(messageOf(error));
    }
    refresh();
  }

  function problemWith(input: Input, publishers: Endpoint[], now: number): string | undefined {
    const stranger = publishers.find((publisher) => publisher.type !== type);
    // A built-in input's name may be a vendor's for something else, as robot_state is on a MiR.
    const isNotOurs = !input.rule.countsEachPublisher && input.read(now).condition === 'ignored';
    if (stranger && !isNotOurs)
      return `${stranger.node} publishes ${topic} as ${stranger.type}, not ${type}`;
    const expressions = typed.get(input);
    const problem = failure?.text ?? (expressions && refusalOf(expressions));
    if (problem || input.rule.ageLimit() > 0 || input.read(now).condition !== 'unheard')
      return problem;
    // DDS keeps the last value for late subscribers only on a reliable link.
    const forgetful = publishers.find(({ latched, reliable }) => !latched || !reliable);
    return (
      forgetful &&
      `without an age limit its QoS must be reliable and transient local, which that of ${forgetful.node} is not`
    );
  }

  function refresh(): void {
    if (!isListening) return;
    const publishers = followed?.refresh() ?? node.graph.publishersOf(topic);
    const now = performance.now();
    // A process can use only one type on a topic, so ours stays while anybody else uses it.
    const isUsed = publishers.some((publisher) => publisher.type === type);
    const wanted = givenType ?? (isUsed ? type : (publishers[0]?.type ?? type));
    const isRetry = failure !== undefined && now >= failure.until;
    if (failure && isRetry) failure.until = Infinity;
    if (wanted !== type || isRetry) subscribeAs(wanted).catch(onError);

    const hasPublisher = publishers.some((publisher) => publisher.type === type);
    let hasChanged = false;
    for (const input of inputs) {
      const presenceOf = (id: string) => followed?.presenceOf(id) ?? 'gone';
      if (input.seePublishers(presenceOf, problemWith(input, publishers, now), now, hasPublisher))
        hasChanged = true;
    }
    if (hasChanged) assess();
    for (const input of inputs) advise(input, now);
  }

  function advise(input: RuleInput, now: number): void {
    const text = sharing.adviceFor(input.rule, input.read(now).sources);
    if (text && !advice.has(input)) node.log.warn(text);
    if (text || advice.has(input)) advice.set(input, text);
  }

  if (!givenType) node.reveal(topic);
  return {
    name: resolved,
    inputs,
    type: () => type,
    adviceFor: (input) => advice.get(input),
    refresh,

    setWatching(isWatching) {
      const next = isWatching || inputs.some(({ rule }) => hearsEvents(rule));
      if (next === isListening) return;
      isListening = next;
      if (isListening) {
        since = Date.now();
        return refresh();
      }
      followed?.close();
      followed = failure = undefined;
      type = '';
      for (const input of inputs) input.forgetAll();
    },
  };
}
