import { isLatchState, type LatchState } from '../../interlock/latches.js';
import type { Fault } from '../../interlock/fault.js';
import type { GateMode } from '../../interlock/gate.js';

/** Beats are JSON in a std_msgs/String. */
export const REPLICAS_TOPIC = 'safety_controller/replicas';

/** What a replica tells the others, on each change and several times within `peer_timeout`. */
export interface Beat {
  instance: string;
  node: string;
  priority: number;
  role: 'listening' | 'standby' | 'leading' | 'leaving';
  gate: GateMode;
  /** What it holds against moving, such as a fault that it sees in the inputs. Any of them stops the robot. */
  vetoes: Omit<Fault, 'since'>[];
  latches: LatchState;
}

/** Returns nothing if the text is not a beat. */
export function parseBeat(read: () => string): Beat | undefined {
  try {
    const beat = JSON.parse(read()) as Beat;
    const texts = [
      beat.instance,
      beat.node,
      beat.role,
      beat.gate,
      ...beat.vetoes.flatMap((veto) => [veto.source, veto.kind, veto.text, veto.remedy]),
    ];
    const isWhole =
      texts.every((text) => typeof text === 'string') &&
      Number.isFinite(beat.priority) &&
      isLatchState(beat.latches);
    return isWhole ? beat : undefined;
  } catch {
    return undefined;
  }
}
