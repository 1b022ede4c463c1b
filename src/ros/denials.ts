import { messageOf, UserError } from '../config/userError.js';
import type { Access, Use } from './access.js';
import type { RclNode } from './loadRclnodejs.js';

/** An endpoint that SROS 2 refused. Permissions are read once, so it stands until the process ends. */
export interface Denial {
  use: Use;
  /** Fully resolved. */
  name: string;
  /** Names the endpoint and the cure. */
  text: string;
}

export interface Denials {
  /** Gives undefined for an endpoint that is denied, and logs that once. */
  attempt: <Endpoint>(use: Use, name: string, create: () => Endpoint) => Endpoint | undefined;
  /** Throws a `UserError` for an endpoint that is denied. */
  demand<Endpoint>(use: Use, name: string, create: () => Endpoint): Endpoint;
  /** Makes every later `attempt` a `demand`, for a node that is of no use without its endpoints. */
  beStrict(): void;
  of: (use: Use, name: string) => Denial | undefined;
  /** The first denial that the list does not call optional. One that it does not know counts. */
  firstVital(accesses: () => readonly Access[]): Denial | undefined;
}

/** rcl ends its errors with a place in its source. That of a missing type has none. */
const FROM_RCL = /, at \S+:\d+/;

const VERBS: Record<Use, string> = {
  publish: 'publish on',
  subscribe: 'subscribe to',
  request: 'call the service',
  reply: 'offer the service',
  call: 'call the action',
};

/** The enclave that rcl takes, or undefined where security is off. */
export function enclaveOf(rosArgs: readonly string[], env = process.env): string | undefined {
  if (env.ROS_SECURITY_ENABLE !== 'true') return undefined;
  const given = rosArgs.findLast((_, at) => ['--enclave', '-e'].includes(rosArgs[at - 1] ?? ''));
  return env.ROS_SECURITY_ENCLAVE_OVERRIDE || given || '/';
}

/** What to look at when a node does not even start. */
export const adviceOnEnclave = (enclave: string | undefined): string =>
  enclave === undefined
    ? ''
    : `\nSecurity is on, and the enclave is ${enclave} (--ros-args --enclave NAME). ROS_SECURITY_KEYSTORE must ` +
      'hold it, with permissions for this ROS_DOMAIN_ID, and the middleware must be built with security.';

/**
 * rcl reports a denial as it does any other failure of the middleware. So in an enclave, a failure to
 * create an endpoint whose name and type are sound is taken for one.
 */
export function createDenials(
  enclave: string | undefined,
  node: Pick<RclNode, 'resolveTopicName' | 'resolveServiceName'>,
  warn: (text: string) => void,
): Denials {
  const denials = new Map<string, Denial>();
  const resolve = (use: Use, name: string): string =>
    ['request', 'reply'].includes(use)
      ? node.resolveServiceName(name)
      : node.resolveTopicName(name);
  const keyOf = (use: Use, name: string): string => `${use} ${resolve(use, name)}`;
  let isStrict = false;
  let judged: { count: number; vital?: Denial } = { count: 0 };

  function tryToCreate<Endpoint>(use: Use, given: string, create: () => Endpoint) {
    if (enclave === undefined) return { endpoint: create() };
    const key = keyOf(use, given);
    const known = denials.get(key);
    if (known) return { denial: known, isNew: false };
    try {
      return { endpoint: create() };
    } catch (error) {
      if (!FROM_RCL.test(messageOf(error))) throw error;
      const name = resolve(use, given);
      const text =
        `the enclave ${enclave} may not ${VERBS[use]} ${name}. Allow "${use}" on it in the SROS 2 policy ` +
        '("safety-controller policy" prints one), sign the permissions again, and restart';
      const denial = { use, name, text };
      denials.set(key, denial);
      return { denial, isNew: true };
    }
  }

  function demand<Endpoint>(use: Use, name: string, create: () => Endpoint): Endpoint {
    const { endpoint, denial } = tryToCreate(use, name, create);
    if (denial) throw new UserError(denial.text);
    return endpoint;
  }

  return {
    demand,
    beStrict: () => void (isStrict = true),
    of: (use, name) => (denials.size > 0 ? denials.get(keyOf(use, name)) : undefined),

    attempt(use, name, create) {
      if (isStrict) return demand(use, name, create);
      const { endpoint, denial, isNew } = tryToCreate(use, name, create);
      if (isNew) warn(denial.text);
      return endpoint;
    },

    firstVital(accesses) {
      if (judged.count === denials.size) return judged.vital;
      const listed = accesses();
      const vital = [...denials].find(([key]) => {
        const same = listed.filter(({ use, name }) => keyOf(use, name) === key);
        return same.length === 0 || same.some(({ isOptional }) => !isOptional);
      });
      judged = { count: denials.size, vital: vital?.[1] };
      return judged.vital;
    },
  };
}
