import { messageOf } from '../config/userError.js';
import type { Condition } from '../expression/condition.js';
import type { Traffic } from '../formats/telemetry.js';
import type { Input, Judgement, Sample } from '../interlock/input.js';
import { followTopic, type FollowedTopic } from '../ros/followTopic.js';
import type { Endpoint } from '../ros/graph.js';
import type { InstalledTypes, MessageType } from '../ros/installedTypes.js';
import type { MessageInfo, RosNode } from '../ros/rosNode.js';
import { judgeMessage, typedCondition, unjudgeable, USE_THE_MONITOR } from './judgeMessage.js';
import type { InputRule } from '../interlock/rows.js';

/** Decoding more would hold up the relay. */
const MAX_MESSAGE_BYTES = 8192;
/** Merely taking a large message costs time, so its topic is left alone for this long. */
const OVERSIZE_PAUSE_MS = 5000;

export type RuleInput = Input & { rule: InputRule };

export interface RuleTopic {
  /** Fully resolved. */
  name: string;
  inputs: readonly RuleInput[];
  /** Empty until the graph has told. */
  type(): string;
  /** What a healthy rule had read at the last `refresh`. Wording twenty at once would hold up the relay. */
  lastRead(input: Input): string | boolean | undefined;
  /** Looks at who publishes it. */
  refresh: () => void;
}

export interface RuleTopicParts {
  types: InstalledTypes;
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
    const topic = node.resolve(input.rule.topic);
    byTopic.set(topic, [...(byTopic.get(topic) ?? []), input]);
  }
  return [...byTopic.values()].map((sharing) =>
    watchTopic(node, sharing[0]?.rule.topic ?? '', sharing, parts),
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
  const conditions = new Map<Input, Condition>();
  const lastRead = new Map<Input, string | boolean | undefined>();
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
    { publisher, sentAt }: MessageInfo,
  ): void {
    const taken = messageType.take(handed);
    const { bytes } = taken;
    const tooLarge =
      bytes.length > MAX_MESSAGE_BYTES &&
      `a message on ${topic} has ${bytes.length} bytes, and a rule takes ${MAX_MESSAGE_BYTES} at most; ${USE_THE_MONITOR}`;
    if (!previous?.bytes.equals(bytes)) {
      const message = tooLarge ? undefined : taken.decode();
      const judged = inputs.map((input) => ({
        input,
        judgement: tooLarge ? unjudgeable(tooLarge) : judgeMessage(conditions.get(input)!, message),
      }));
      previous = { bytes, judged };
    }
    const [now, arrivedAt] = [performance.now(), Date.now()];
    let isNews = false;
    for (const { input, judgement } of previous.judged)
      if (hear(input, { judgement, publisher, sentAt, arrivedAt }, now)) isNews = true;
    if (isNews) assess();
    if (tooLarge) giveUp(tooLarge, now + OVERSIZE_PAUSE_MS);
    else record({ topic: resolved, type, bytes });
  }

  async function subscribeAs(wanted: string): Promise<void> {
    followed?.close();
    followed = previous = undefined;
    type = wanted;
    try {
      const messageType = await types.message(wanted);
      if (type !== wanted || followed) return;
      // A type that the file names has had its warnings at the start.
      const warn = givenType ? undefined : node.log.warn;
      for (const input of inputs)
        conditions.set(input, typedCondition(input.rule, messageType.definition, warn));
      followed = followTopic(
        node,
        type,
        topic,
        (handed, info) => onMessage(messageType, handed, info),
        { urgent: true, undecoded: true },
      );
      failure = undefined;
    } catch (error) {
      if (type === wanted) giveUp(messageOf(error));
    }
    refresh();
  }

  function problemWith(input: Input, publishers: Endpoint[], now: number): string | undefined {
    const stranger = publishers.find((publisher) => publisher.type !== type);
    // An optional input's name may be a vendor's for something else, as robot_state is on a MiR.
    if (stranger && input.read(now).condition !== 'ignored')
      return `${stranger.node} publishes ${topic} as ${stranger.type}, not ${type}`;
    const problem = failure?.text ?? conditions.get(input)?.refusal;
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
    const publishers = followed?.refresh() ?? node.graph.publishersOf(topic);
    const now = performance.now();
    // A process can use only one type on a topic, so ours stays while anybody else uses it.
    const isUsed = publishers.some((publisher) => publisher.type === type);
    const wanted = givenType ?? (isUsed ? type : (publishers[0]?.type ?? type));
    const isRetry = failure !== undefined && now >= failure.until;
    if (failure && isRetry) failure.until = Infinity;
    if (wanted !== type || isRetry) subscribeAs(wanted).catch(onError);

    const findings = (): string => inputs.map((input) => input.finding(now)?.kind).join();
    const before = findings();
    for (const input of inputs)
      input.seePublishers(
        (id) => followed?.presenceOf(id) ?? 'gone',
        problemWith(input, publishers, now),
        now,
      );
    if (findings() !== before) assess();
    for (const input of inputs) {
      const { judgement } = input.read(now);
      lastRead.set(input, judgement?.health === 'good' ? judgement.describe().value : undefined);
    }
  }

  if (!givenType) node.reveal(topic);
  return {
    name: resolved,
    inputs,
    type: () => type,
    lastRead: (input) => lastRead.get(input),
    refresh,
  };
}
