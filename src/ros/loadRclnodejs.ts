import { createRequire, Module } from 'node:module';
import { join } from 'node:path';
import { messageOf, UserError } from '../config/userError.js';

// rclnodejs lives in the runtime, not in node_modules, so the parts that we use are typed here.

/** rmw's numbers for the QoS policies. */
export const RMW = { KEEP_LAST: 1, RELIABLE: 1, BEST_EFFORT: 2, TRANSIENT_LOCAL: 1, VOLATILE: 2 };

export interface RclHandle {
  release(): void;
}

export interface RclField {
  name: string;
  type: {
    /** Null for a primitive. */
    pkgName: string | null;
    type: string;
    isArray: boolean;
    isFixedSizeArray: boolean | null;
    arraySize: number | null;
  };
  default_value: unknown;
}

/** A generated message class. */
export interface RclMessageClass {
  type(): { pkgName: string; subFolder: string; interfaceName: string };
  refObjectType: { size: number };
  ROSMessageDef: { fields: RclField[] };
}

export interface RclEndpoint {
  node_name: string;
  node_namespace: string;
  topic_type: string;
  endpoint_gid: number[];
  qos_profile: {
    reliability: number;
    durability: number;
    liveliness: number;
    deadline: { seconds: bigint; nanoseconds: number };
    liveliness_lease_duration: { seconds: bigint; nanoseconds: number };
  };
}

export interface RclPublisher {
  handle: object;
  subscriptionCount: number;
  publish(message: unknown): void;
  waitForAllAcked(nanoseconds: bigint): boolean;
}

export interface RclNode {
  handle: RclHandle;
  context: RclContext;
  destroy(): void;
  name(): string;
  namespace(): string;
  getFullyQualifiedName(): string;
  resolveTopicName(name: string): string;
  resolveServiceName(name: string): string;
  getLogger(): { name: string; loggerEffectiveLevel: number };
  spin(timeoutMs: number): void;
  createGuardCondition(callback: () => void): { trigger(): void };
  createPublisher(type: string, topic: string, options: object): RclPublisher;
  createSubscription(
    type: string,
    topic: string,
    options: object,
    callback: (...args: never[]) => void,
  ): object;
  destroySubscription(subscription: object): void;
  destroyPublisher(publisher: RclPublisher): void;
  syncHandles(): void;
  execute(readyHandles: object[]): void;
  getPublishersInfoByTopic(topic: string): RclEndpoint[];
  getSubscriptionsInfoByTopic(topic: string): RclEndpoint[];
  getTopicNamesAndTypes(): { name: string; types: string[] }[];
  getServiceNamesAndTypes(): { name: string; types: string[] }[];
  getNodeNamesAndNamespaces(): { name: string; namespace: string }[];
}

export interface RclContext {
  handle: RclHandle;
  shutdown(): void;
}

export interface Rclnodejs {
  Context: new (domainId?: bigint) => RclContext;
  Node: new (
    name: string,
    namespace: string,
    context: RclContext,
    options: object,
    args: string[],
  ) => RclNode;
  QoS: new (history: number, depth: number, reliability: number, durability: number) => object;
  init(context: RclContext, argv: string[]): Promise<void>;
  removeSignalHandlers(): void;
  require(type: string): unknown;
}

type CreateServiceEnd = (
  node: RclHandle,
  name: string,
  type: string,
  pkg: string,
  qos: object,
) => RclHandle;

/** The addon's own functions. rclnodejs's wrappers cost too much for the gate's thread. */
export interface RclAddon {
  ShadowNode: new () => {
    start(context: RclHandle, timeoutMs: number): void;
    stop(): void;
    syncHandles(): void;
  };
  getRMWImplementationIdentifier(): string;
  createGuardCondition(context: RclHandle): RclHandle;
  triggerGuardCondition(condition: RclHandle): void;
  createSubscription(
    node: RclHandle,
    pkg: string,
    folder: string,
    name: string,
    topic: string,
    options: { qos: object },
  ): RclHandle;
  rclTakeRaw(subscription: RclHandle): Buffer | undefined;
  rclTakeWithInfo(
    subscription: RclHandle,
    struct: Buffer,
  ):
    | { publisher_gid: Buffer; publication_sequence_number: bigint; source_timestamp: bigint }
    | undefined;
  serialize(pkg: string, folder: string, name: string, struct: Buffer): Buffer;
  deserialize(pkg: string, folder: string, name: string, bytes: Buffer, struct: Buffer): void;
  createClient: CreateServiceEnd;
  createService: CreateServiceEnd;
  serviceServerIsAvailable(node: RclHandle, client: RclHandle): boolean;
  /** These two return the request's sequence number. */
  sendRequest(client: RclHandle, struct: Buffer): number;
  rclTakeResponse(client: RclHandle, struct: Buffer): number | undefined;
  /** Returns the header that the response needs. */
  rclTakeRequest(service: RclHandle, node: RclHandle, struct: Buffer): RclHandle | undefined;
  sendResponse(service: RclHandle, struct: Buffer, header: RclHandle): void;
  publishRawMessage(publisher: object, bytes: Buffer): void;
}

const require = createRequire(import.meta.url);
let loaded: { rcl: Rclnodejs; addon: RclAddon } | undefined;

/** Its own RxJS is a fifth of our start-up time, and only its observable subscriptions use it. */
function requireWithoutRxjs(folder: string): unknown {
  const rxjs = require.resolve('rxjs', { paths: [folder] });
  if (require.cache[rxjs]) return require(folder);
  require.cache[rxjs] = Object.assign(new Module(rxjs), { loaded: true });
  try {
    return require(folder);
  } finally {
    Reflect.deleteProperty(require.cache, rxjs);
  }
}

/** Loads the rclnodejs that set-up built. It never compiles or downloads anything. */
export function loadRclnodejs(): { rcl: Rclnodejs; addon: RclAddon } {
  if (loaded) return loaded;
  const folder = process.env.SAFETY_CONTROLLER_RCLNODEJS;
  if (!folder) throw new UserError('the ROS runtime is not prepared. Run: safety-controller setup');

  // If its addon does not load, rclnodejs deletes it and starts compiling. So load that first.
  let addon: RclAddon;
  try {
    addon = require(join(folder, 'build/Release/rclnodejs.node')) as RclAddon;
  } catch (error) {
    throw new UserError(
      `the ROS runtime does not load: ${messageOf(error)}\nRun: safety-controller setup`,
    );
  }
  const exported = requireWithoutRxjs(folder) as Rclnodejs & { default?: Rclnodejs };
  const rcl = exported.default ?? exported;
  // Its SIGINT handler would shut ROS down before our last zero is out.
  rcl.removeSignalHandlers();
  loaded = { rcl, addon };
  return loaded;
}
