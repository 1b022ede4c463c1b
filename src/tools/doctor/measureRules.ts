import type { ControllerParameters } from '../../config/controllerSchema.js';
import { messageOf } from '../../config/userError.js';
import { watchForSharing } from '../../controller/sharedTopicAdvice.js';
import { refusalOf, typedAs } from '../../interlock/typedExpressions.js';
import { reportRules } from '../../reporting/ruleReports.js';
import { inputRules } from '../../interlock/rows.js';
import type { InputReport } from '../../formats/telemetry.js';
import { INSTALLED_TYPES, type MessageType } from '../../ros/installedTypes.js';
import { BEST_EFFORT, type RosNode } from '../../ros/rosNode.js';
import type { Pace, Survey } from './survey.js';

/** No rule takes a larger message. */
const MAX_DECODED_BYTES = 8192;
const LEAST_SILENCE_MS = 3000;

/** The table as a controller with these parameters would report it, before it has heard anything. */
export function rulesOf(node: RosNode, parameters: ControllerParameters): Promise<InputReport[]> {
  const rules = inputRules(parameters);

  async function complete(row: InputReport): Promise<InputReport> {
    const rule = rules.find(({ name }) => name === row.name);
    if (!rule) return row;
    const type = rule.messageType || (node.graph.publishersOf(row.topic)[0]?.type ?? '');
    const fault = type
      ? await INSTALLED_TYPES.message(type).then(
          ({ definition }) => refusalOf(typedAs(definition, rule.expressions)),
          messageOf,
        )
      : undefined;
    return {
      ...row,
      type,
      ifSilent: rule.ifSilent,
      limit: rule.ageLimit(),
      condition: rule.ifSilent === 'optional' ? 'ignored' : 'unheard',
      problem: fault ? `${row.name} cannot be read: ${fault}` : null,
    };
  }

  return Promise.all(reportRules(node, parameters, [], [])(0).map(complete));
}

/** Listens to a topic. Returns the function that sums up what its busiest publisher sent. */
function measure(
  node: RosNode,
  type: string,
  messageType: MessageType,
  topic: string,
): () => Pace | undefined {
  const sharing = watchForSharing();
  const start = performance.now();
  let lastArrival = start;
  // Gaps are taken on the sender's clock, so that a stall of this process accuses nobody.
  const sent = new Map<string, number[]>();
  const qos = { ...BEST_EFFORT, depth: 1000, undecoded: true };
  node.subscribe(type, topic, qos, (handed, { publisher, sentAt }) => {
    const taken = messageType.take(handed);
    if (taken.bytes.length <= MAX_DECODED_BYTES) sharing.hear(taken.decode());
    lastArrival = performance.now();
    const times = sent.get(publisher) ?? [];
    times.push(sentAt > 0 ? sentAt : lastArrival);
    sent.set(publisher, times);
  });

  return () => {
    const [times = []] = [...sent.values()].sort((a, b) => b.length - a.length);
    // Nothing can be said of a silence that we have hardly listened to.
    if (times.length < 2 && performance.now() - start < LEAST_SILENCE_MS) return undefined;
    const gaps = times.slice(1).map((time, index) => time - Number(times[index]));
    // The wait for the first message may be discovery, so it counts only when no second one came.
    const before = gaps.length === 0 ? lastArrival - start : 0;
    const longestSilence = gaps.reduce(
      (a, b) => Math.max(a, b),
      Math.max(before, performance.now() - lastArrival),
    );
    const rate =
      gaps.length === 0 ? undefined : (1000 * gaps.length) / gaps.reduce((a, b) => a + b);
    return {
      count: times.length,
      rate,
      longestSilence,
      adviceFor: (rule) => sharing.adviceFor(rule, sent.size),
    };
  };
}

export interface Measurements {
  /** Starts on each rule's topic that has a publisher and a type. Both may come late, so repeat it. */
  follow(rules: readonly InputReport[]): Promise<void>;
  sumUp(): Pick<Survey, 'paces' | 'untyped' | 'denied'>;
}

export function createMeasurements(node: RosNode): Measurements {
  const measurements = new Map<string, () => Pace | undefined>();
  const untyped: string[] = [];
  const isNew = (topic: string): boolean => !measurements.has(topic) && !untyped.includes(topic);

  return {
    async follow(rules) {
      for (const { topic, type, problem } of rules) {
        if (!topic || !type || problem || !isNew(topic)) continue;
        if (node.graph.publishersOf(topic).length === 0) continue;
        try {
          measurements.set(topic, measure(node, type, await INSTALLED_TYPES.message(type), topic));
        } catch {
          // The controller has the type and we do not, so its word on this topic must do.
          untyped.push(topic);
        }
      }
    },
    sumUp() {
      const paces = new Map<string, Pace>();
      const denied = new Map<string, string>();
      for (const [topic, sumUp] of measurements) {
        const denial = node.denials.of('subscribe', topic);
        if (denial) denied.set(topic, denial.text);
        const pace = sumUp();
        if (pace) paces.set(topic, pace);
      }
      return { paces, untyped, denied };
    },
  };
}
