import { namespaceOf, qualify } from '../ros/graph.js';
import type { RosNode } from '../ros/rosNode.js';
import { fromParameterMessage } from '../ros/serveParameters.js';
import type { Tell } from './nav2Event.js';

const PARAMETER_REPLY_MS = 2000;
/** A request that we gave up on still runs later, so it is not sent again before this. */
const REPLY_MS = 15_000;
const COMMANDS = { STARTUP: 0, PAUSE: 1, RESUME: 2 };

export interface Manager {
  name: string;
  isPresent(): boolean;
  takesCommands(): boolean;
  /** Its own parameters, once it has answered. Server names are fully qualified. */
  settings(): { servers: string[]; isBonded: boolean } | undefined;
  /** Whether a request of ours to bring servers up may still run. */
  isRaising(): boolean;
  /** How long it has owed us an answer. */
  silentFor(now: number): number;
  /** Resolves to whether it reported success. */
  send(command: keyof typeof COMMANDS): Promise<boolean>;
  /** Resolves to true once it has finished whatever it was doing: it serves one thing at a time. */
  finish(): Promise<boolean>;
  poll(): void;
}

/** One of Nav2's lifecycle managers, by its fully qualified name. */
export function createManager(node: RosNode, name: string, tell: Tell): Manager {
  const manage = node.client('nav2_msgs/srv/ManageLifecycleNodes', `${name}/manage_nodes`);
  const isActive = node.client('std_srvs/srv/Trigger', `${name}/is_active`);
  const getParameters = node.client('rcl_interfaces/srv/GetParameters', `${name}/get_parameters`);
  let isPresent = false;
  let settings: ReturnType<Manager['settings']>;
  let pending: { command: string; success: Promise<boolean> } | undefined;

  let silentSince = Infinity;

  async function awaitAnswer<Reply>(call: Promise<Reply>): Promise<Reply | undefined> {
    silentSince = Math.min(silentSince, performance.now());
    const reply = await call.catch(() => undefined);
    if (reply) silentSince = Infinity;
    return reply;
  }

  async function readSettings(): Promise<void> {
    const names = ['node_names', 'bond_timeout'];
    const reply = await getParameters.call({ names }, PARAMETER_REPLY_MS).catch(() => undefined);
    const [servers, bondTimeout] = reply?.values.map(fromParameterMessage) ?? [];
    if (settings || typeof servers !== 'object') return;
    settings = {
      servers: servers.map((server) => qualify(namespaceOf(name), server)),
      isBonded: typeof bondTimeout !== 'number' || bondTimeout > 0,
    };
    tell({
      type: 'note',
      text: `${name} manages ${servers.join(', ')}, with bonds ${settings.isBonded ? 'on' : 'off'}`,
    });
  }

  return {
    name,
    isPresent: () => isPresent,
    takesCommands: () => manage.isReady(),
    settings: () => settings,
    silentFor: (now) => Math.max(0, now - silentSince),
    isRaising: () => pending !== undefined && pending.command !== 'PAUSE',

    send(command) {
      if (pending?.command === command) return pending.success;
      if (!manage.isReady()) return Promise.resolve(false);
      const success = awaitAnswer(manage.call({ command: COMMANDS[command] }, REPLY_MS)).then(
        (reply) => {
          if (pending?.success === success) pending = undefined;
          const outcome = !reply ? 'got no answer' : reply.success ? 'succeeded' : 'failed';
          tell({
            type: reply?.success ? 'note' : 'problem',
            text: `${command} on ${name} ${outcome}`,
          });
          return reply?.success ?? false;
        },
      );
      pending = { command, success };
      tell({ type: 'note', text: `asked ${name} to ${command}` });
      return success;
    },

    async finish() {
      if (!isActive.isReady()) return manage.isReady();
      const earlier = pending;
      const hasAnswered = (await awaitAnswer(isActive.call({}, REPLY_MS))) !== undefined;
      // The earlier request has run, even if its reply was lost.
      if (hasAnswered && pending === earlier) pending = undefined;
      return hasAnswered;
    },

    poll() {
      const wasPresent = isPresent;
      const hasParameters = getParameters.isReady();
      isPresent = hasParameters || manage.isReady();
      // It may come back with other parameters.
      if (!isPresent) [settings, pending, silentSince] = [undefined, undefined, Infinity];
      if (hasParameters && !settings) void readSettings();
      if (isPresent !== wasPresent)
        tell({ type: 'note', text: `${name} is ${isPresent ? 'present' : 'absent'}` });
    },
  };
}
