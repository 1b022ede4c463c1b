import type { GateMode } from '../interlock/gate.js';
import { toMemory, type Memory } from '../interlock/memory.js';
import type { Release } from '../interlock/requests.js';

/** Beats are JSON in a std_msgs/String. */
export const REPLICAS_TOPIC = 'safety_controller/replicas';

export interface Identity {
  instance: string;
  node: string;
  priority: number;
}

/** The fingerprint of a table of rules, and the replica that first led by it. */
export interface RulesInForce {
  rules?: string;
  node: string;
}

/** What a replica tells the others, on each change and several times within `peer_timeout`. */
export interface Beat extends Identity {
  role: 'listening' | 'standby' | 'leading' | 'leaving';
  /** Each leader's is above its predecessor's. Earlier releases send none. */
  term?: number;
  gate: GateMode;
  /** A leader that is ACTIVE, so that a goal may be live even while its gate is shut. */
  isEngaged?: boolean;
  /** A leader's memory. From any other, what it passes on to the leader. */
  latches: Memory;
  /** The fingerprint of its table of rules. */
  rules?: string;
  /** As far as it knows. They stay in force when a replica that lacks them takes over. */
  inForce?: RulesInForce;
  /** It stands by for a leader, which may have died. */
  hasLeader?: boolean;
  /** Equal for replicas that share a latch file. */
  latchFile?: string;
  /** The releases that this leader has served. */
  released?: Release[];
  /** Who put Nav2 down. */
  nav2?: { custody: string };
  /** The cause of a leader's stop, under which its successor goes on counting the time. */
  stoppedFor?: { code: string; text: string };
  changes?: LiveChanges;
  /** A standby with a better claim than its leader, and has heard the inputs. */
  isReady?: boolean;
  /** A standby that has missed the leader's beat, or has a stop that the leader does not take up. */
  sendsZero?: boolean;
  /** It has just given up the lead with nothing under way, so its successor needs no stop. */
  hasYielded?: boolean;
  /** It has just given up the lead to a rival, with a goal perhaps under way. */
  wasDriving?: boolean;
}

/** Parameters that were set while running. Of two settings, that with the higher serial is the later. */
export type LiveChanges = Record<string, { value: number; serial: number }>;

/** Nobody waits for a standby, so it beats less often. */
const STANDBY_LIFETIME_MS = 500;

/** For how many milliseconds a beat shows that its sender runs. */
export const lifetimeOf = ({ role }: Beat, peerTimeoutMs: number): number =>
  Math.max(peerTimeoutMs, role === 'standby' ? STANDBY_LIFETIME_MS : 0);

/** An earlier release refuses a beat without `vetoes`. */
export const formatBeat = (beat: Beat): string => JSON.stringify({ ...beat, vetoes: [] });

/** Returns nothing if the text is not a beat. */
export function parseBeat(read: () => string): Beat | undefined {
  try {
    const beat = JSON.parse(read()) as Beat;
    const latches = toMemory(beat.latches);
    const { code, text } = beat.stoppedFor ?? { code: '', text: '' };
    const isWhole =
      [beat.instance, beat.node, beat.role, beat.gate, code, text].every(
        (each) => typeof each === 'string',
      ) &&
      [beat.priority, beat.term ?? 0].every(Number.isFinite) &&
      Array.isArray(beat.released ?? []);
    return isWhole && latches ? { ...beat, latches } : undefined;
  } catch {
    return undefined;
  }
}
