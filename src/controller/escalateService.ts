import { readYamlFile } from '../config/readYamlFile.js';
import type { ControllerParameters } from '../config/controllerSchema.js';
import { messageOf, UserError } from '../config/userError.js';
import type { InstalledTypes } from '../ros/installedTypes.js';
import type { RosNode, ServiceClient } from '../ros/rosNode.js';

const REPLY_MS = 1000;
const RETRY_MS = 250;

export interface EscalateService {
  /** Finds the service ahead of need. Call it now and then. */
  prepare: () => void;
  /** Each rise calls the service, again and again until it succeeds or `escalate` falls. */
  setEscalated(isEscalated: boolean): void;
  /** Why the call failed, or would. */
  problem(): string | undefined;
}

export function escalateFields(text: string): object {
  const fields = readYamlFile('escalate_request', text || '{}').value;
  if (typeof fields === 'object' && fields !== null && !Array.isArray(fields)) return fields;
  throw new UserError(
    `escalate_request must be a map of fields, such as {data: true}, not ${text}`,
  );
}

/** For a base that takes its e-stop by a service. */
export function createEscalateService(
  node: RosNode,
  {
    escalate_service: name,
    escalate_service_type,
    escalate_request,
    escalate_takes_any_reply,
  }: ControllerParameters,
  types: InstalledTypes,
): EscalateService {
  let target: Promise<{ client: ServiceClient<unknown, unknown>; request: object }> | undefined;
  let unusable: string | undefined;
  let failure: string | undefined;
  /** A new object for each rise. */
  let escalation: object | undefined;

  async function connect(type: string) {
    const request = await types.request(type, escalateFields(escalate_request));
    return { client: node.client<string>(type, name), request };
  }

  async function ready(): Promise<Awaited<NonNullable<typeof target>>> {
    if (!target) {
      const listed = (): string | undefined =>
        node.graph.services().find((service) => service.name === node.resolve(name))?.types[0];
      const type = escalate_service_type.replace(/^(\w+)\/(\w+)$/, '$1/srv/$2') || listed();
      if (!type) throw new Error('it has no server');
      target = connect(type);
    }
    const found = await target;
    if (!found.client.isReady()) throw new Error('it has no server');
    return found;
  }

  async function callOnce(): Promise<void> {
    const { client, request } = await ready();
    const reply = (await client.call(request, REPLY_MS)) as {
      success?: unknown;
      message?: unknown;
    };
    if (reply.success === false && !escalate_takes_any_reply)
      throw new Error(`it refused: ${JSON.stringify(reply.message ?? '')}`);
  }

  function call(mine: object): void {
    if (escalation !== mine) return;
    callOnce().then(
      () => {
        failure = undefined;
        node.log.warn(`Called ${name} to escalate`);
      },
      (error: unknown) => {
        const text = `the call of ${name} to escalate failed: ${messageOf(error)}`;
        if (text !== failure) node.log.error(text);
        failure = text;
        setTimeout(() => call(mine), RETRY_MS);
      },
    );
  }

  return {
    problem: () => failure ?? unusable,

    prepare() {
      if (!name) return;
      ready().then(
        () => (unusable = undefined),
        (error: unknown) =>
          (unusable = `escalate_service ${name} cannot be called: ${messageOf(error)}`),
      );
    },

    setEscalated(isEscalated) {
      if (!name || isEscalated === (escalation !== undefined)) return;
      escalation = isEscalated ? {} : undefined;
      failure = undefined;
      if (escalation) call(escalation);
    },
  };
}
