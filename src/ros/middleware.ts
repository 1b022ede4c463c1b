/**
 * What a middleware supplies, where they differ. The rest of the code asks here, or uses
 * `followTopic`, and never goes by a middleware's name.
 *
 * | | A message names its publisher | Sequence numbers | Source stamps | The graph shows |
 * | --- | --- | --- | --- | --- |
 * | Fast DDS | yes | yes | yes | everything |
 * | Fast DDS, client of a discovery server | yes | yes | yes | only its own topics |
 * | Cyclone DDS | by a handle that the graph never shows | no | yes | everything |
 * | Zenoh | yes | yes | yes | everything |
 *
 * A missing number or stamp is 0 in `MessageInfo`. On DDS a killed process stays in the graph
 * until its lease ends, and on Zenoh a frozen or unplugged one does.
 */
export interface Middleware {
  /** As in RMW_IMPLEMENTATION. */
  name: string;
  /** Whether the id on a message is the one that the graph gives its publisher. */
  namesPublishers: boolean;
  /**
   * Whether the graph may hide a topic until this node has an endpoint on it. Our nodes ask a
   * discovery server to show them everything, so this is only where `asSuperClient` may have failed.
   */
  mayHideTopics: boolean;
}

/** The longer of DDS's default leases: Fast DDS has 20 s, and Cyclone DDS 10 s. */
export const LEASE_MS = 20_000;

export const isFastDds = (name: string): boolean => name.startsWith('rmw_fastrtps');

/** One that is not known here is trusted with nothing. */
export function describeMiddleware(name: string, mayBePlainClient: boolean): Middleware {
  return {
    name,
    namesPublishers: isFastDds(name) || name === 'rmw_zenoh_cpp',
    mayHideTopics: isFastDds(name) && mayBePlainClient,
  };
}
