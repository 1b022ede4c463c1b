import { extractParameterSources } from '../config/rosArgs.js';
import { messageOf, UserError } from '../config/userError.js';
import { withChosenTransport } from './avoidSharedMemory.js';
import { adviceOnEnclave, createDenials, enclaveOf } from './denials.js';
import { asSuperClient } from './discoveryServer.js';
import { createEndpoints } from './endpoints.js';
import { createGraph } from './graph.js';
import { createLogger, wallStamp, type LogRecord } from './logger.js';
import { loadRclnodejs, type RclNode } from './loadRclnodejs.js';
import type { Stamp } from './messages.js';
import { describeMiddleware, type Middleware } from './middleware.js';
import { loadNotifierAddon } from './notifier.js';
import { parkExecutor } from './parkExecutor.js';
import { BEST_EFFORT, LATCHED, type Closable, type RosNode } from './rosNode.js';
import { runInScope, SPIN_TIMEOUT_MS } from './runInScope.js';
import { survivingDenials } from './survivingDenials.js';
import { withoutParameterEvents } from './withoutParameterEvents.js';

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
  const { rclNode, middleware, stop } = await withChosenTransport(() => startRcl(options));
  const openTimer = loadNotifierAddon()?.timer;
  const timers: Closable[] = [];
  let isOpen = true;
  let simTime: Stamp | undefined;
  let toRosout: ((record: LogRecord) => void) | undefined = undefined;

  const { name: loggerName, loggerEffectiveLevel } = rclNode.getLogger();
  const log = createLogger(loggerName, loggerEffectiveLevel, (record) => toRosout?.(record));
  const denials = createDenials(enclaveOf(options.rosArgs ?? []), rclNode, log.warn);
  const endpoints = survivingDenials(createEndpoints(rclNode, middleware, log), denials);
  const rosout = endpoints.publisher('rcl_interfaces/msg/Log', '/rosout', {
    ...LATCHED,
    depth: 100,
  });
  toRosout = (record) => isOpen && rosout.publish({ ...record });

  const node: RosNode = {
    ...endpoints,
    name: rclNode.name(),
    namespace: rclNode.namespace(),
    fullName: rclNode.getFullyQualifiedName(),
    graph: createGraph(rclNode),
    middleware,
    log,
    denials,
    rclNode,
    resolve: (topic) => rclNode.resolveTopicName(topic),
    now: () => simTime ?? wallStamp(),
    timer:
      openTimer &&
      ((onRing) => {
        const timer = openTimer(onRing);
        timers.push(timer);
        return timer;
      }),

    useSimTime() {
      simTime = { sec: 0, nanosec: 0 };
      node.subscribe(
        'rosgraph_msgs/msg/Clock',
        '/clock',
        { ...BEST_EFFORT, depth: 1 },
        ({ clock }) => (simTime = clock),
      );
    },

    close() {
      if (!isOpen) return;
      // First, because shutting down runs the event loop.
      isOpen = false;
      for (const timer of timers) timer.close();
      endpoints.close();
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
}: NodeOptions): Promise<{ rclNode: RclNode; middleware: Middleware; stop: () => void }> {
  const { rcl, addon } = loadRclnodejs();
  const context =
    beside?.rclNode.context ??
    new rcl.Context(domainId === undefined ? undefined : BigInt(domainId));
  const ownLogging = ['--ros-args', '--disable-rosout-logs', '--disable-external-lib-logs'];
  let rclNode: RclNode;
  let mayBePlainClient: boolean;
  try {
    if (!beside)
      await rcl.init(context, [name, ...extractParameterSources(rosArgs).rest, ...ownLogging]);
    [rclNode, mayBePlainClient] = asSuperClient(
      () =>
        new (withoutParameterEvents(rcl.Node))(
          name,
          namespace,
          context,
          {
            startParameterServices: false,
            startTypeDescriptionService: false,
            enableRosout: false,
          },
          // A launch file renames every node of a process alike.
          beside ? ['--ros-args', '-r', `__node:=${name}`] : [],
        ),
    );
  } catch (error) {
    const why = messageOf(error).replace(/, at \S+:\d+/g, '');
    throw new UserError(`ROS did not start: ${why}${adviceOnEnclave(enclaveOf(rosArgs))}`);
  }

  // rclnodejs's own executor serves only actions and the guard library.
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
    parkExecutor(() => wakeUp.trigger());
    if (beside) rclNode.destroy();
    else context.shutdown();
  }
  const middleware = describeMiddleware(addon.getRMWImplementationIdentifier(), mayBePlainClient);
  return { rclNode, middleware, stop };
}
