import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ParameterValue } from '../../config/parameter.js';
import { CHECKS_TOPIC, checkListSchema, type ListedCheck } from '../../formats/checkList.js';
import { LATCHED, type RosNode } from '../../ros/rosNode.js';
import { STRING } from '../../ros/stdMessages.js';
import { readParameters } from '../doctor/readParameters.js';

const ASK_AGAIN_MS = 500;

/** What was running. `parameters` is undefined if the controller did not answer. */
export interface Configuration {
  parameters: Record<string, ParameterValue> | undefined;
  checks: ListedCheck[];
}

const byKey = ([a]: [string, unknown], [b]: [string, unknown]): number => (a < b ? -1 : 1);

/** Equal for equal settings, however the files are laid out, and whichever replica leads. */
export function fingerprintOf({ parameters, checks }: Configuration): string | null {
  if (!parameters) return null;
  const settings = Object.entries(parameters).filter(([name]) => name !== 'priority');
  const all = [settings.sort(byKey), checks.map((check) => JSON.stringify(check)).sort()];
  return createHash('sha256').update(JSON.stringify(all)).digest('hex').slice(0, 16);
}

/** The checks of every monitor of this robot that has been heard. */
export function followChecks(node: RosNode): () => ListedCheck[] {
  const lists = new Map<string, ListedCheck[]>();
  node.subscribe(STRING, CHECKS_TOPIC, { ...LATCHED, depth: 10 }, ({ data }) => {
    try {
      const { monitor, checks } = checkListSchema.parse(JSON.parse(data));
      lists.set(monitor, checks);
    } catch {
      // Anybody can publish here. The report says so if no monitor was heard.
    }
  });
  return () => [...lists.values()].flat();
}

export async function readAllParameters(
  node: RosNode,
  owner: string,
  patience: number,
): Promise<Configuration['parameters']> {
  const deadline = performance.now() + patience;
  const client = node.client('rcl_interfaces/srv/ListParameters', `${owner}/list_parameters`);
  const replies = [];
  // A new client's first request, or its reply, can be lost to discovery.
  while (performance.now() < deadline) {
    const isReady = client.isReady();
    if (isReady) replies.push(client.call({}, patience).catch(() => undefined));
    const reply = await Promise.race([...replies, sleep(isReady ? ASK_AGAIN_MS : 20)]);
    if (reply) return readParameters(node, owner, reply.result.names, deadline);
  }
  return undefined;
}
