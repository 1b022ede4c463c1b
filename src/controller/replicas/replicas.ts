import { HARD_STOP, type Fault } from '../../interlock/fault.js';
import type { Beat } from './beat.js';

const LISTEN_MS = 800;
/**
 * The wait where there is reason to expect a leader: DDS can take 3 s to discover it, and a standby
 * that restarts must not stop the robot by taking charge.
 */
const LISTEN_FOR_EXPECTED_MS = 4000;
/** By then a lone replica may say STARTING, which harms nobody if it proves wrong. */
const ANNOUNCE_MS = 250;

export type Identity = Pick<Beat, 'instance' | 'node' | 'priority'>;

export interface Peer extends Beat {
  heardAt: number;
}

export interface Replicas {
  hear(beat: Beat, now: number): void;
  /** Takes how many other replicas the graph lists. */
  seeListed(count: number): void;
  /** We were not running for this long, so that silence was not the peers' fault. */
  excuse(stallMs: number): void;
  /** Decides the role. Returns the name of a replica that has been leading in our place, once. */
  elect(now: number, isSurveyed: boolean): string | undefined;
  role(): Beat['role'];
  /** Whether this replica is the one to publish the state. */
  speaks(now: number): boolean;
  peers(): readonly Peer[];
  /** What the others hold against moving. */
  faults(now: number): Fault[];
  /** What this replica holds against moving: a change of leader that the new one may have missed. */
  vetoes(now: number): Fault[];
  changesAt(): number;
}

const outranks = (a: Identity, b: Identity): boolean =>
  a.priority !== b.priority
    ? a.priority > b.priority
    : `${a.node} ${a.instance}` < `${b.node} ${b.instance}`;

/** Elects the live replica of highest priority. There is no quorum: two leaders that meet both stop. */
export function createReplicas(
  self: Identity,
  timeoutMs: number,
  expectsPeers: boolean,
  start: number,
): Replicas {
  let peers: Peer[] = [];
  let role: Beat['role'] = 'listening';
  let listed = 0;
  let predecessor: string | undefined;
  let hadRival = false;
  let isOwedAStop = false;

  function nextRole(now: number, isSurveyed: boolean, rival: Peer | undefined): Beat['role'] {
    if (role === 'leading') return rival && outranks(rival, self) ? 'standby' : 'leading';
    const isPeerMissing = Math.max(listed, expectsPeers ? 1 : 0) > peers.length;
    const listenFor = isPeerMissing ? LISTEN_FOR_EXPECTED_MS : LISTEN_MS;
    if (predecessor === undefined && now - start < listenFor) return 'listening';
    // When a leader has died, nobody waits for a replica that is still starting.
    const isCandidate = (peer: Peer): boolean =>
      predecessor === undefined || peer.role !== 'listening';
    if (peers.some((peer) => outranks(peer, self) && isCandidate(peer))) return 'standby';
    return rival && !isSurveyed ? 'standby' : 'leading';
  }

  return {
    role: () => role,
    peers: () => peers,
    speaks: (now) =>
      role === 'leading' ||
      (role === 'listening' &&
        !expectsPeers &&
        listed + peers.length === 0 &&
        now - start >= ANNOUNCE_MS),
    seeListed: (count) => void (listed = count),
    changesAt: () =>
      peers.reduce((soonest, { heardAt }) => Math.min(soonest, heardAt + timeoutMs), Infinity),

    hear(beat, now) {
      peers = peers.filter(({ instance }) => instance !== beat.instance);
      if (beat.role !== 'leaving') peers.push(Object.assign(beat, { heardAt: now }));
    },

    excuse(stallMs) {
      for (const peer of peers) peer.heardAt += stallMs;
    },

    elect(now, isSurveyed) {
      if (peers.length > 0) peers = peers.filter(({ heardAt }) => now < heardAt + timeoutMs);
      const leaders = peers.filter((peer) => peer.role === 'leading');
      const rival = leaders.find((peer) => outranks(peer, self)) ?? leaders[0];
      predecessor = rival?.node ?? predecessor;
      const wasLeading = role === 'leading';
      role = nextRole(now, isSurveyed, rival);
      const isTakeover = role === 'leading' && (!wasLeading || (rival !== undefined && !hadRival));
      hadRival = rival !== undefined;
      // After a partition we can hear the rival, and step down, before it has heard us lead.
      isOwedAStop =
        role === 'standby' && (wasLeading || isOwedAStop) && rival?.gate === 'autonomous';
      return isTakeover ? predecessor : undefined;
    },

    vetoes: (now) =>
      isOwedAStop
        ? [
            {
              source: 'replica',
              kind: 'handover',
              text: `${self.node} has been leading too`,
              remedy: 'a full stop and a normal recovery',
              since: now,
              ...HARD_STOP,
            },
          ]
        : [],

    faults(now) {
      return peers.flatMap(({ node, role: theirs, vetoes }) => [
        ...vetoes.map((veto) => ({
          ...veto,
          text: `${veto.text}, as ${node} sees it`,
          since: now,
        })),
        ...(theirs === 'leading' && role === 'leading'
          ? [
              {
                source: 'replica',
                kind: 'rival',
                text: `${node} is leading too`,
                remedy: `${node} to hear this replica`,
                since: now,
                ...HARD_STOP,
              },
            ]
          : []),
      ]);
    },
  };
}
