import { isLatchState, type LatchState } from '../interlock/latches.js';
import { HARD_STOP, REACTIONS, type Fault } from '../interlock/rule.js';
import type { GateMode } from '../interlock/gate.js';
import { isCustodyReport, type CustodyReport } from '../nav2/custody.js';

/** Beats are JSON in a std_msgs/String. */
export const REPLICAS_TOPIC = 'safety_controller/replicas';

/** What a replica tells the others, on each change and several times within `peer_timeout`. */
export interface Beat {
  instance: string;
  node: string;
  priority: number;
  role: 'listening' | 'standby' | 'leading' | 'leaving';
  gate: GateMode;
  /** What it holds against moving, such as a fault that it sees in the inputs. The leader reacts to each. */
  vetoes: Veto[];
  latches: LatchState;
  // An older release sends none of the rest.
  /** A leader that is ACTIVE, so that a goal may be live even while its gate is shut. */
  isEngaged?: boolean;
  /** A standby that could lead now. */
  isReady?: boolean;
  /** It has just given up the lead with nothing under way, so its successor needs no stop. */
  hasYielded?: boolean;
  /** A standby with nothing to object to. It beats less often, since nobody waits for it. */
  isAtEase?: boolean;
  /** The fingerprint of its table of rules. */
  rules?: string;
  changes?: LiveChanges;
  /** Who put Nav2 down. */
  nav2?: CustodyReport;
}

export type Veto = Omit<Fault, 'since'>;

/** Parameters that were set while running. Of two settings, that with the higher serial is the later. */
export type LiveChanges = Record<string, { value: number; serial: number }>;

const AT_EASE_LIFETIME_MS = 500;

/** For how many milliseconds a beat shows that its sender runs. */
export const lifetimeOf = ({ isAtEase }: Beat, peerTimeoutMs: number): number =>
  Math.max(peerTimeoutMs, isAtEase ? AT_EASE_LIFETIME_MS : 0);

/** An older release's veto is a stop, and JSON has no Infinity. */
function completed(sent: Veto): Veto {
  const veto = { ...HARD_STOP, ...sent };
  const isSound =
    REACTIONS.includes(veto.reaction) && veto.clearTime >= 0 && Array.isArray(veto.holdLimits);
  const speed = (value: unknown): number => (typeof value === 'number' ? value : Infinity);
  const limit = { linear: speed(veto.limit.linear), angular: speed(veto.limit.angular) };
  // Only our own reading of the mode lets a person drive.
  return { ...veto, ...(!isSound && HARD_STOP), limit, meansManualMode: false };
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
    const nav2 = isCustodyReport(beat.nav2) ? beat.nav2 : undefined;
    return isWhole ? { ...beat, nav2, vetoes: beat.vetoes.map(completed) } : undefined;
  } catch {
    return undefined;
  }
}
