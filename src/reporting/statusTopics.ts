import type { DiagnosticStatus } from '../ros/messages.js';
import { BEST_EFFORT, LATCHED, type Publisher, type RosNode } from '../ros/rosNode.js';
import { BOOL, encodeBool, encodeString, STRING } from '../ros/stdMessages.js';
import { TELEMETRY_TOPIC, type Permission, type Snapshot } from '../formats/telemetry.js';

/** Every replica uses this prefix, whatever its node is called. */
export const PREFIX = 'safety_controller';

export interface StatusTopics {
  permit(permission: Permission): void;
  /** Says the same again, on those of the three topics that somebody listens to. */
  repeatPermission(): void;
  state(state: string): void;
  escalate(isEscalated: boolean): void;
  status(status: DiagnosticStatus): void;
  diagnostics(statuses: DiagnosticStatus[]): void;
  /** The snapshot is made only if somebody listens. */
  telemetry(snapshot: () => Snapshot): void;
  /** Takes back the latched values, which a late subscriber would get beside the new leader's. */
  withdraw(): void;
}

/** The one place that publishes what the controller says about itself. Unless it `enforces`, there is no lock and no escalate. */
export function createStatusTopics(node: RosNode, enforces: boolean): StatusTopics {
  const safe = node.publisher(BOOL, `${PREFIX}/safe_to_navigate`);
  const lock = enforces ? node.publisher(BOOL, `${PREFIX}/lock`) : undefined;
  const diagnostics = node.publisher('diagnostic_msgs/msg/DiagnosticArray', '/diagnostics');
  const telemetry = node.publisher(STRING, TELEMETRY_TOPIC, BEST_EFFORT);
  const createLatched = () => ({
    state: node.publisher(STRING, `${PREFIX}/state`, LATCHED),
    permission: node.publisher(STRING, `${PREFIX}/permission`, LATCHED),
    escalate: enforces ? node.publisher(BOOL, `${PREFIX}/escalate`, LATCHED) : undefined,
    status: node.publisher('diagnostic_msgs/msg/DiagnosticStatus', `${PREFIX}/status`, LATCHED),
  });
  let latched = createLatched();
  let permitted: { publisher: Publisher<unknown> | undefined; bytes: Buffer }[] = [];

  return {
    permit(permission) {
      const isSafeToNavigate = permission === 'drive' || permission === 'slow';
      permitted = [
        { publisher: safe, bytes: encodeBool(isSafeToNavigate) },
        { publisher: lock, bytes: encodeBool(!isSafeToNavigate) },
        { publisher: latched.permission, bytes: encodeString(permission) },
      ];
      for (const { publisher, bytes } of permitted) publisher?.publishRaw(bytes);
    },
    repeatPermission() {
      for (const { publisher, bytes } of permitted)
        if (publisher?.subscriberCount()) publisher.publishRaw(bytes);
    },
    state: (state) => latched.state.publishRaw(encodeString(state)),
    escalate: (isEscalated) => latched.escalate?.publishRaw(encodeBool(isEscalated)),
    status: (status) => latched.status.publish(status),
    diagnostics: (status) => diagnostics.publish({ header: { stamp: node.now() }, status }),
    telemetry(snapshot) {
      if (telemetry.subscriberCount() > 0)
        telemetry.publishRaw(encodeString(JSON.stringify(snapshot())));
    },
    withdraw() {
      for (const publisher of Object.values(latched)) publisher?.close();
      latched = createLatched();
      permitted = [];
    },
  };
}
