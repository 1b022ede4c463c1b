import { messageOf } from '../config/userError.js';
import { RMW, type RclEndpoint } from '../ros/loadRclnodejs.js';
import { wallStamp } from '../ros/logger.js';
import { DiagnosticLevel } from '../ros/messages.js';
import { createBlockage, type Diagnostic } from './blockage.js';
import { createRule, type Input } from './rule.js';
import type { GuardNode } from './guardNode.js';

const TICK_MS = 20;
const GRAPH_PERIOD_MS = 250;
const RELIABLE = 'qos_profile_default';
const BEST_EFFORT = 'qos_profile_sensor_data';

/** Keeps the rule fed from a node's subscriptions, and publishes the guard's diagnostic. */
export interface Listener {
  /** Judged at the moment of the call. */
  reason(): string | undefined;
  isBacklog(): boolean;
  isClosed(): boolean;
  /** Notes that a call was turned down, for the diagnostic. */
  block(callSite: () => string): void;
  /** Calls back around every message and at every tick, until the returned function is called. */
  watch(onReview: (reason: string | undefined) => void): () => void;
  close(): void;
}

export function createListener(node: GuardNode, wanted: Input[]): Listener {
  const inputs = wanted.map((input) => ({ ...input, topic: node.resolveTopicName(input.topic) }));
  const name = node.getFullyQualifiedName();
  const rule = createRule(inputs, performance.now());
  const blockage = createBlockage();
  const watchers = new Set<(reason: string | undefined) => void>();
  let ended: string | undefined;

  const reason = (): string | undefined => ended ?? rule.reason(performance.now());

  function review(): void {
    const why = reason();
    for (const watcher of [...watchers]) if (watchers.has(watcher)) watcher(why);
  }

  function subscribe(input: Input, qos: string): unknown {
    const type = input.required === undefined ? 'std_msgs/msg/Bool' : 'std_msgs/msg/String';
    return node.createSubscription(
      type,
      input.topic,
      { qos },
      (message: { data: string | boolean }) => {
        // It may have been stale until this very message.
        if (reason()) review();
        rule.hear(input, message.data, performance.now());
        review();
      },
    );
  }

  const diagnostics = node.createPublisher('diagnostic_msgs/msg/DiagnosticArray', '/diagnostics', {
    qos: RELIABLE,
  });
  const links = inputs.map((input) => ({
    input,
    isReliable: true,
    subscription: subscribe(input, RELIABLE),
  }));

  function publish({ isBlocking, message, values }: Diagnostic): void {
    const status = {
      level: isBlocking ? DiagnosticLevel.WARN : DiagnosticLevel.OK,
      name: `${name}: autonomy guard`,
      message,
      hardware_id: '',
      values: Object.entries({ node: name, ...values }).map(([key, value]) => ({ key, value })),
    };
    diagnostics.publish({ header: { stamp: wallStamp(), frame_id: '' }, status: [status] });
  }

  function tick(): void {
    rule.tick(performance.now());
    review();
    const diagnostic = ended ? undefined : blockage.report(reason(), performance.now());
    if (diagnostic) publish(diagnostic);
  }

  /** Inputs start reliable, so that no stop is lost. This gives that up where a publisher has. */
  function matchPublishers(): void {
    for (const link of links) {
      const publishers = node.getPublishersInfoByTopic(link.input.topic, false) as RclEndpoint[];
      rule.countPublishers(link.input, publishers.length);
      const isUnmatched = publishers.some((it) => it.qos_profile.reliability === RMW.BEST_EFFORT);
      if (!link.isReliable || !isUnmatched) continue;
      node.destroySubscription(link.subscription);
      link.subscription = subscribe(link.input, BEST_EFFORT);
      link.isReliable = false;
    }
  }

  function end(why: string): void {
    ended = why;
    timers.forEach(clearInterval);
    review();
  }

  /** The node may be shut down under a guard that nobody closed. That blocks; it does not crash. */
  function every(period: number, job: () => void): NodeJS.Timeout {
    return setInterval(() => {
      try {
        job();
      } catch (error) {
        end(`the guard cannot listen: ${messageOf(error)}`);
      }
    }, period).unref();
  }
  const timers = [every(TICK_MS, tick), every(GRAPH_PERIOD_MS, matchPublishers)];

  return {
    reason,
    isBacklog: () => rule.isBacklog(performance.now()),
    isClosed: () => ended !== undefined,
    block: (callSite) => blockage.begin(callSite, performance.now()),
    watch(onReview) {
      watchers.add(onReview);
      return () => watchers.delete(onReview);
    },
    close() {
      if (ended) return;
      end('the guard is closed');
      for (const { subscription } of links) node.destroySubscription(subscription);
      node.destroyPublisher(diagnostics);
    },
  };
}
