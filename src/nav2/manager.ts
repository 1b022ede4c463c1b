import { filter, firstValueFrom, interval, mergeMap, startWith, takeWhile } from 'rxjs';
import { namespaceOf, qualify } from '../ros/graph.js';
import type { RosNode } from '../ros/rosNode.js';
import { fromParameterMessage } from '../ros/serveParameters.js';
import { createManagerLog, type ManagerLog } from './managerLog.js';
import type { Tell } from './nav2Event.js';

const PARAMETER_REPLY_MS = 2000;
/** A request that we gave up on still runs later, so it is not sent again before this. */
const REPLY_MS = 15_000;
/** On Jazzy its queue holds one request, so another client's can take the place of ours. */
const ASK_AGAIN_MS = 750;
const COMMANDS = { STARTUP: 0, PAUSE: 1, RESUME: 2 };

export type Command = keyof typeof COMMANDS;

export interface Manager {
  name: string;
  log: Pick<ManagerLog, 'listen'>;
  isPresent(): boolean;
  takesCommands(): boolean;
  /** Its own parameters, once it has answered. Server names are fully qualified. */
  settings(): { servers: string[]; isBonded: boolean; autostarts: boolean } | undefined;
  readSettings(): Promise<void>;
  /** Whether a request of ours to bring servers up may still run. */
  isRaising(): boolean;
  /** How long it has owed us an answer. */
  silentFor(now: number): number;
  /** Resolves to whether it reported success, or to nothing if it did not answer. */
  send(command: Command): Promise<boolean | undefined>;
  /**
   * Resolves once it has finished whatever it was doing, since it serves one thing at a time: to
   * whether it takes Nav2 for active, or to nothing if it did not answer.
   */
  finish(): Promise<{ isActive: boolean } | undefined>;
  poll(): void;
}

/** One of Nav2's lifecycle managers, by its fully qualified name. */
export function createManager(node: RosNode, name: string, tell: Tell): Manager {
  const manage = node.client('nav2_msgs/srv/ManageLifecycleNodes', `${name}/manage_nodes`);
  const isActive = node.client('std_srvs/srv/Trigger', `${name}/is_active`);
  const getParameters = node.client('rcl_interfaces/srv/GetParameters', `${name}/get_parameters`);
  const log = createManagerLog(node, name);
  let isPresent = false;
  let settings: ReturnType<Manager['settings']>;
  let pending: { command: Command; success: Promise<boolean | undefined> } | undefined;
  let finishing: ReturnType<Manager['finish']> | undefined;
  let silentSince = Infinity;

  async function awaitAnswer<Reply>(call: Promise<Reply>): Promise<Reply | undefined> {
    silentSince = Math.min(silentSince, performance.now());
    const reply = await call.catch(() => undefined);
    if (reply) silentSince = Infinity;
    return reply;
  }

  async function readSettings(): Promise<void> {
    const names = ['node_names', 'bond_timeout', 'autostart'];
    const reply = await getParameters.call({ names }, PARAMETER_REPLY_MS).catch(() => undefined);
    const [servers, bondTimeout, autostart] = reply?.values.map(fromParameterMessage) ?? [];
    if (typeof servers !== 'object') return;
    const before = settings;
    settings = {
      servers: servers.map((server) => qualify(namespaceOf(name), server)),
      isBonded: typeof bondTimeout !== 'number' || bondTimeout > 0,
      autostarts: autostart === true,
    };
    if (JSON.stringify(settings) === JSON.stringify(before)) return;
    tell({
      type: 'note',
      text: `${name} manages ${servers.join(', ')}, with bonds ${settings.isBonded ? 'on' : 'off'}`,
    });
  }

  async function send(command: Command): Promise<boolean | undefined> {
    const call = awaitAnswer(manage.call({ command: COMMANDS[command] }, REPLY_MS));
    if (command === 'PAUSE') log.expectOwnPause(call);
    const reply = await call;
    if (reply?.success) tell({ type: 'note', text: `${command} on ${name} succeeded` });
    else
      tell({
        type: 'problem',
        text: `${command} on ${name} ${reply ? 'failed' : 'got no answer'}`,
      });
    return reply?.success;
  }

  async function askUntilAnswered(): ReturnType<Manager['finish']> {
    const earlier = pending;
    const giveUpAt = performance.now() + REPLY_MS;
    const reply = await firstValueFrom(
      interval(ASK_AGAIN_MS).pipe(
        startWith(0),
        takeWhile(() => performance.now() < giveUpAt),
        mergeMap(() => isActive.call({}, giveUpAt - performance.now()).catch(() => undefined)),
        filter(Boolean),
      ),
      { defaultValue: undefined },
    );
    if (!reply) return undefined;
    silentSince = Infinity;
    // The earlier request has run, even if its reply was lost.
    if (pending === earlier) pending = undefined;
    return { isActive: reply.success };
  }

  return {
    name,
    log,
    isPresent: () => isPresent,
    takesCommands: () => manage.isReady(),
    settings: () => settings,
    readSettings,
    silentFor: (now) => Math.max(0, now - silentSince),
    isRaising: () => pending !== undefined && pending.command !== 'PAUSE',

    send(command) {
      if (pending?.command === command) return pending.success;
      if (!manage.isReady()) return Promise.resolve(undefined);
      const success = send(command).finally(() => {
        if (pending?.success === success) pending = undefined;
      });
      pending = { command, success };
      tell({ type: 'request', text: `Asked ${name} to ${command}` });
      return success;
    },

    async finish() {
      if (!isActive.isReady()) return manage.isReady() ? { isActive: false } : undefined;
      silentSince = Math.min(silentSince, performance.now());
      return (finishing ??= askUntilAnswered().finally(() => (finishing = undefined)));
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
