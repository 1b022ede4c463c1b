import { extractParameterSources } from '../config/rosArgs.js';
import { messageOf, UserError } from '../config/UserError.js';
import { createFastLane, type FastLane } from './createFastLane.js';
import { createGraph, endpointId, RMW } from './createGraph.js';
import { createLogger, wallStamp } from './createLogger.js';
import { loadRclnodejs, type RclMessageInfo, type RclNode } from './loadRclnodejs.js';
import type { ResponseOf, Stamp } from './messages.js';
import { BEST_EFFORT, RELIABLE, type Closable, type Qos, type RosNode } from './RosNode.js';
import { runInScope, SPIN_TIMEOUT_MS } from './runInScope.js';

export interface NodeOptions {
  name: string;
  namespace?: string;
  /** Remappings and log levels. Parameters in here are left to `createParameterisedNode`. */
  rosArgs?: readonly string[];
  /** In place of ROS_DOMAIN_ID. */
  domainId?: number;
  /** Shares this node's context and ROS arguments, as composed nodes do. Close that node last. */
  beside?: RosNode;
}

/** Starts a node, by default in a ROS context of its own, and spins it. */
export async function createNode(options: NodeOptions): Promise<RosNode> {
  const { rcl, addon } = loadRclnodejs();
  const { rclNode, stop } = await startRcl(options);
  let isOpen = true;
  let simTime: Stamp | undefined;
  let fastLane: FastLane | undefined;

  const toRclQos = ({ depth, reliable, latched }: Qos): object =>
    new rcl.QoS(
      RMW.KEEP_LAST,
      depth,
      reliable ? RMW.RELIABLE : RMW.BEST_EFFORT,
      latched ? RMW.TRANSIENT_LOCAL : RMW.VOLATILE,
    );

  const closing = (close: () => void): Closable => ({ close: () => void (isOpen && close()) });

  function subscription(
    type: string,
    topic: string,
    qos: Qos,
    isRaw: boolean,
    callback: (...args: never[]) => void,
  ): Closable {
    const created = rclNode.createSubscription(
      type,
      topic,
      { qos: toRclQos(qos), isRaw },
      callback,
    );
    return closing(() => rclNode.destroySubscription(created));
  }

  function urgently(subscribe: (lane: FastLane) => Closable): Closable {
    const subscription = subscribe((fastLane ??= createFastLane(rclNode)));
    return closing(() => subscription.close());
  }

  const rosout = rclNode.createPublisher('rcl_interfaces/msg/Log', '/rosout', {
    qos: toRclQos({ reliable: true, latched: true, depth: 100 }),
  });
  const { name: loggerName, loggerEffectiveLevel } = rclNode.getLogger();

  const node: RosNode = {
    name: rclNode.name(),
    namespace: rclNode.namespace(),
    fullName: rclNode.getFullyQualifiedName(),
    graph: createGraph(rclNode),
    log: createLogger(
      loggerName,
      loggerEffectiveLevel,
      (record) => isOpen && rosout.publish(record),
    ),
    rclNode,
    resolve: (topic) => rclNode.resolveTopicName(topic),
    now: () => simTime ?? wallStamp(),

    useSimTime() {
      simTime = { sec: 0, nanosec: 0 };
      node.subscribe(
        'rosgraph_msgs/msg/Clock',
        '/clock',
        { ...BEST_EFFORT, depth: 1 },
        ({ clock }) => (simTime = clock),
      );
    },

    publisher(type, topic, qos = RELIABLE) {
      const publisher = rclNode.createPublisher(type, topic, { qos: toRclQos(qos) });
      return {
        publish: (message) => publisher.publish(message),
        publishRaw: (bytes) => addon.publishRawMessage(publisher.handle, bytes),
        subscriberCount: () => publisher.subscriptionCount,
        flush: (timeoutMs) => void publisher.waitForAllAcked(BigInt(timeoutMs) * 1_000_000n),
        ...closing(() => rclNode.destroyPublisher(publisher)),
      };
    },

    subscribe: (type, topic, qos, onMessage) =>
      qos.urgent
        ? urgently((lane) => lane.subscribe(type, topic, toRclQos(qos), onMessage as never))
        : subscription(type, topic, qos, false, (message: never, info: RclMessageInfo) =>
            onMessage(message, {
              publisher: endpointId(info.publisherGid),
              sequence: Number(info.publicationSequenceNumber),
              sentAt: Number(info.sourceTimestamp) / 1e6,
            }),
          ),

    subscribeRaw: (type, topic, qos, onBytes) =>
      qos.urgent
        ? urgently((lane) => lane.subscribeRaw(type, topic, toRclQos(qos), onBytes))
        : subscription(type, topic, qos, true, onBytes),

    client(type, name) {
      const client = rclNode.createClient(type, name);
      return {
        isReady: () => isOpen && client.isServiceServerAvailable(),
        async call(request, timeoutMs) {
          const deadline = new AbortController();
          const timer = setTimeout(() => deadline.abort(), timeoutMs);
          try {
            return (await client.sendRequestAsync(request, {
              signal: deadline.signal,
            })) as ResponseOf<typeof type>;
          } catch (error) {
            throw deadline.signal.aborted
              ? new Error(`${name} did not answer within ${timeoutMs} ms`)
              : error;
          } finally {
            clearTimeout(timer);
          }
        },
        ...closing(() => rclNode.destroyClient(client)),
      };
    },

    serve(type, name, handle) {
      const service = rclNode.createService(type, name, (request, response) => {
        // Called directly, so that a stop request acts in this callback.
        Promise.resolve(handle(request))
          .then((reply) => isOpen && response.send(reply))
          .catch((error: unknown) =>
            node.log.error(`${name} could not answer: ${messageOf(error)}`),
          );
      });
      return closing(() => rclNode.destroyService(service));
    },

    close() {
      if (!isOpen) return;
      // First, because shutting down runs the event loop.
      isOpen = false;
      fastLane?.close();
      stop();
    },
  };
  return node;
}

async function startRcl({
  name,
  namespace = '',
  rosArgs = [],
  domainId,
  beside,
}: NodeOptions): Promise<{ rclNode: RclNode; stop: () => void }> {
  const { rcl } = loadRclnodejs();
  const context =
    beside?.rclNode.context ??
    new rcl.Context(domainId === undefined ? undefined : BigInt(domainId));
  const ownLogging = ['--ros-args', '--disable-rosout-logs', '--disable-external-lib-logs'];
  let rclNode: RclNode;
  try {
    if (!beside)
      await rcl.init(context, [name, ...extractParameterSources(rosArgs).rest, ...ownLogging]);
    rclNode = new rcl.Node(name, namespace, context, {
      startParameterServices: false,
      startTypeDescriptionService: false,
      enableRosout: false,
    });
  } catch (error) {
    throw new UserError(`ROS did not start: ${messageOf(error).replace(/, at \S+:\d+/g, '')}`);
  }

  // Adding or removing an entity needs a lock that the executor's thread holds while it waits.
  // Waking that thread first keeps the main thread from blocking for the rest of the wait.
  const wakeUp = rclNode.createGuardCondition(() => {});
  const syncHandles = rclNode.syncHandles.bind(rclNode);
  Object.defineProperty(rclNode, 'syncHandles', {
    value() {
      wakeUp.trigger();
      syncHandles();
    },
  });

  rclNode.execute = runInScope(rclNode.execute.bind(rclNode));
  rclNode.spin(SPIN_TIMEOUT_MS);

  function stop(): void {
    wakeUp.trigger();
    if (beside) rclNode.destroy();
    else context.shutdown();
  }
  return { rclNode, stop };
}
