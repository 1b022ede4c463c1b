import { parameter, useSimTime, type ValuesOf } from '../config/parameter.js';
import { messageOf, UserError } from '../config/userError.js';
import { RELIABLE, type Closable, type RosNode } from '../ros/rosNode.js';
import type { GuardNode } from './guardNode.js';
import { createListener } from './listener.js';
import { createOutlet, type Outlet } from './outlet.js';
import { guardSchema, inputsOf } from './guardOptions.js';

const GRAPH_PERIOD_MS = 100;
const USUAL_VERDICT = 'safety_controller/safe_to_navigate';

export const topicGuardSchema = {
  input_topic: parameter.name('', 'The topic to guard. Required.'),
  output_topic: parameter.name('', 'Where its messages go while allowed. Required.'),
  message_type: parameter.string('', 'Such as std_msgs/msg/Bool. Empty = as the input has it.'),
  ...guardSchema,
  use_sim_time: useSimTime,
};

export interface TopicGuard extends Closable {
  /** Rejects if the input turns out to have a type that cannot be forwarded. */
  failure: Promise<never>;
}

function resolveTopics(node: RosNode, input: string, output: string): [string, string] {
  if (!input || !output) {
    throw new UserError(
      'guard needs two topics: --ros-args -p input_topic:=IN -p output_topic:=OUT',
    );
  }
  const [from, to] = [node.resolve(input), node.resolve(output)];
  if (from === to) throw new UserError(`input_topic and output_topic are both ${from}`);
  return [from, to];
}

/** The listener takes any rclnodejs node, and so knows nothing of enclaves. */
const namingDenials = ({ rclNode, denials }: RosNode): GuardNode => ({
  getFullyQualifiedName: () => rclNode.getFullyQualifiedName(),
  resolveTopicName: (name) => rclNode.resolveTopicName(name),
  getPublishersInfoByTopic: (topic) => rclNode.getPublishersInfoByTopic(topic),
  createSubscription: (...args: Parameters<typeof rclNode.createSubscription>) =>
    denials.demand('subscribe', args[1], () => rclNode.createSubscription(...args)),
  createPublisher: (...args: Parameters<typeof rclNode.createPublisher>) =>
    denials.demand('publish', args[1], () => rclNode.createPublisher(...args)),
  destroySubscription: rclNode.destroySubscription.bind(rclNode),
  destroyPublisher: rclNode.destroyPublisher.bind(rclNode),
});

/** Forwards one topic's bytes to another while autonomy is allowed, and drops them while not. */
export function createTopicGuard(
  node: RosNode,
  parameters: ValuesOf<typeof topicGuardSchema>,
): TopicGuard {
  const { input_topic, output_topic, message_type } = parameters;
  const [from, to] = resolveTopics(node, input_topic, output_topic);
  const options = Object.entries(parameters).filter(([key]) => key in guardSchema);
  const listener = createListener(namingDenials(node), inputsOf(Object.fromEntries(options)));
  const callSite = (): string => `${from} -> ${to}`;
  let outlet: Outlet | undefined;
  let input: { subscription: Closable; isReliable: boolean } | undefined;
  let lastReason: string | undefined = '';
  let strangers = '';
  let mayMissVerdict = !parameters.verdict_topic;

  function review(reason: string | undefined): void {
    if (reason) {
      if (lastReason === undefined) outlet?.stop();
      listener.block(callSite);
    }
    if (reason === lastReason) return;
    lastReason = reason;
    if (reason) node.log.warn(`Blocking ${from}: ${reason}`);
    else node.log.info(`Forwarding ${from} to ${to}`);
  }

  function onBytes(bytes: Buffer): void {
    const reason = listener.reason();
    review(reason);
    if (reason || listener.isBacklog()) outlet?.drop(bytes);
    else outlet?.forward(bytes);
  }

  function openOutlet(type: string): Outlet {
    try {
      return createOutlet(node, type, to);
    } catch (error) {
      if (node.denials.of('publish', to)) throw error;
      throw new UserError(
        `cannot forward ${from} as ${type}. Check the name, and source the workspace that has ` +
          `the type. ROS says: ${messageOf(error)}`,
      );
    }
  }

  /** The subscription is volatile whatever the publishers are, so that nothing old is replayed. */
  function followGraph(): void {
    const publishers = node.graph.publishersOf(from);
    const wanted = message_type.replace(/^(\w+)\/(\w+)$/, '$1/msg/$2') || publishers[0]?.type;
    if (!wanted) return;
    const { type } = (outlet ??= openOutlet(wanted));

    const reliable = publishers.every((it) => it.type !== type || it.reliable);
    if (!input || (input.isReliable && !reliable)) {
      input?.subscription.close();
      const subscription = node.subscribeRaw(type, from, { ...RELIABLE, reliable }, onBytes);
      input = { subscription, isReliable: reliable };
    }

    const others = publishers.filter((it) => it.type !== type).map((it) => it.type);
    if (others.length > 0 && others.join() !== strangers) {
      node.log.warn(`${from} is forwarded as ${type}, so its ${others.join(', ')} is dropped`);
    }
    strangers = others.join();
  }

  function pointOutVerdict(): void {
    if (!mayMissVerdict || node.graph.publishersOf(USUAL_VERDICT).length === 0) return;
    mayMissVerdict = false;
    node.log.warn(
      `A safety controller is running, but ${from} is not blocked by its e-stops, rules or holds. ` +
        `For that, add -p verdict_topic:=${USUAL_VERDICT}`,
    );
  }

  listener.watch(review);
  let timer: NodeJS.Timeout;
  const failure = new Promise<never>((_, reject) => {
    timer = setInterval(() => {
      try {
        followGraph();
        pointOutVerdict();
      } catch (error) {
        clearInterval(timer);
        reject(error instanceof Error ? error : new Error(String(error)));
      }
    }, GRAPH_PERIOD_MS);
  });

  return {
    failure,
    close() {
      clearInterval(timer);
      listener.close();
      input?.subscription.close();
      outlet?.close();
    },
  };
}
