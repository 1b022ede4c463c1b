/** What a node does with a name, in the words of an SROS 2 policy. `call` is a whole action. */
export type Use = 'publish' | 'subscribe' | 'request' | 'reply' | 'call';

/** An endpoint that a node may create. */
export interface Access {
  use: Use;
  name: string;
  /** Safety does not depend on it, so the node carries on where it is denied. */
  isOptional?: boolean;
}

const accessFor =
  (use: Use) =>
  (...names: string[]): Access[] =>
    names.filter(Boolean).map((name) => ({ use, name }));

// An empty name is a parameter that is not set.
export const publishes = accessFor('publish');
export const subscribes = accessFor('subscribe');
export const requests = accessFor('request');
export const replies = accessFor('reply');
export const calls = accessFor('call');

export const optional = (accesses: Access[], isOptional = true): Access[] =>
  accesses.map((access) => ({ ...access, isOptional }));

export const PARAMETER_SERVICES = {
  reading: ['list_parameters', 'get_parameters', 'get_parameter_types', 'describe_parameters'],
  writing: ['set_parameters', 'set_parameters_atomically'],
};

export const NODE_ACCESS = optional(publishes('/rosout'));

/** What `createParameterisedNode` creates. */
export function parameterisedNodeAccess({ use_sim_time }: { use_sim_time: boolean }): Access[] {
  const services = Object.values(PARAMETER_SERVICES).flat();
  return [
    ...NODE_ACCESS,
    ...optional(replies(...services.map((name) => `~/${name}`))),
    ...(use_sim_time ? subscribes('/clock') : []),
  ];
}
