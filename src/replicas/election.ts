import { OWN_RULES } from '../interlock/policy.js';
import { faultOf, seconds, type Fault } from '../interlock/rule.js';
import { lifetimeOf, type Beat } from './beat.js';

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

export interface Election {
  hear(beat: Beat, now: number): void;
  /** Takes how many other replicas the graph lists. */
  seeListed(count: number): void;
  /** We were not running for this long, so that silence was not the peers' fault. */
  excuse(stallMs: number): void;
  /**
   * Decides the role. Returns the name of a replica that has been leading in our place, once.
   * While `isIdle`, a leader makes way for a replica that outranks it.
   */
  elect(now: number, isIdle: boolean): string | undefined;
  role(): Beat['role'];
  hasYielded(): boolean;
  /** Whether this replica is the one to publish the state. */
  speaks(now: number): boolean;
  peers(): readonly Peer[];
  /** Another replica that leads, by its last word. */
  leader(): Peer | undefined;
  isLeaderSilent(now: number): boolean;
  /** Whether this is a standby whose leader has no reason to make way for it. */
  isOutranked(): boolean;
  /** Waits no longer for a silent leader. */
  dropLeader(): void;
  /** What the others hold against moving. */
  faults(now: number): Fault[];
  /** What this replica holds against moving: a silent leader, or a change of leader that the new one may have missed. */
  vetoes(now: number): Fault[];
  changesAt(now: number): number;
}

function outranks(a: Identity, b: Identity): boolean {
  if (a.priority !== b.priority) return a.priority > b.priority;
  return `${a.node} ${a.instance}` < `${b.node} ${b.instance}`;
}

/** Elects the live replica of highest priority. There is no quorum: two leaders that meet both stop. */
export function createElection(
  self: Identity,
  settings: { peer_timeout: number; stall_timeout: number },
  expectsPeers: boolean,
  start: number,
): Election {
  const silentAfter = settings.peer_timeout * 1000;
  const leaderDeadAfter = Math.max(silentAfter, settings.stall_timeout * 1000);
  let peers: Peer[] = [];
  let role: Beat['role'] = 'listening';
  let listed = 0;
  let predecessor: string | undefined;
  let hadRival = false;
  let hasYielded = false;
  let isOwedAStop = false;

  // A leader that is only pausing would lose its goal to a takeover.
  function deadAt(peer: Peer): number {
    const isOurLeader = peer.role === 'leading' && role !== 'leading';
    return peer.heardAt + (isOurLeader ? leaderDeadAfter : lifetimeOf(peer, silentAfter));
  }

  function leader(): Peer | undefined {
    const leaders = peers.filter((peer) => peer.role === 'leading');
    return leaders.find((peer) => outranks(peer, self)) ?? leaders[0];
  }

  const leaderSilence = (now: number): number => now - (leader()?.heardAt ?? now);

  function nextRole(now: number, rival: Peer | undefined): Beat['role'] {
    if (role === 'leading') return rival && outranks(rival, self) ? 'standby' : 'leading';
    if (rival) return 'standby';
    const isPeerMissing = Math.max(listed, expectsPeers ? 1 : 0) > peers.length;
    const listenFor = isPeerMissing ? LISTEN_FOR_EXPECTED_MS : LISTEN_MS;
    if (role === 'listening' && now - start < listenFor) return 'listening';
    // When a leader has died, nobody waits for a replica that is still starting.
    const isCandidate = (peer: Peer): boolean =>
      predecessor === undefined || peer.role !== 'listening';
    return peers.some((peer) => outranks(peer, self) && isCandidate(peer)) ? 'standby' : 'leading';
  }

  return {
    leader,
    role: () => role,
    hasYielded: () => hasYielded,
    peers: () => peers,
    isLeaderSilent: (now) => leaderSilence(now) >= silentAfter,
    isOutranked: () =>
      role === 'standby' && peers.some((peer) => peer.role === 'leading' && outranks(peer, self)),
    speaks: (now) =>
      role === 'leading' ||
      (role === 'listening' &&
        !expectsPeers &&
        listed + peers.length === 0 &&
        now - start >= ANNOUNCE_MS),

    changesAt: (now) =>
      peers.reduce((soonest, peer) => {
        const silentAt = peer.heardAt + lifetimeOf(peer, silentAfter);
        return Math.min(soonest, silentAt > now ? silentAt : deadAt(peer));
      }, Infinity),

    seeListed(count) {
      listed = count;
    },

    hear(beat, now) {
      peers = peers.filter(({ instance }) => instance !== beat.instance);
      if (beat.role !== 'leaving') peers.push(Object.assign(beat, { heardAt: now }));
    },

    excuse(stallMs) {
      for (const peer of peers) peer.heardAt += stallMs;
    },

    dropLeader() {
      peers = peers.filter((peer) => peer.role !== 'leading');
    },

    elect(now, isIdle) {
      if (peers.length > 0) peers = peers.filter((peer) => now < deadAt(peer));
      const rival = leader();
      if (rival) predecessor = rival.node;
      else if (peers.some((peer) => peer.hasYielded && peer.node === predecessor))
        predecessor = undefined;

      const wasLeading = role === 'leading';
      const makesWay =
        wasLeading &&
        isIdle &&
        !rival &&
        peers.some((peer) => peer.isReady && outranks(peer, self));
      role = makesWay ? 'standby' : nextRole(now, rival);
      if (makesWay) predecessor = undefined;
      hasYielded = makesWay || (hasYielded && role === 'standby' && !rival);

      const isTakeover = role === 'leading' && (!wasLeading || (rival !== undefined && !hadRival));
      hadRival = rival !== undefined;
      // After a partition we can hear the rival, and step down, before it has heard us lead.
      const isRivalActive = rival?.gate === 'autonomous' || rival?.isEngaged === true;
      isOwedAStop = role === 'standby' && (wasLeading || isOwedAStop) && isRivalActive;
      return isTakeover ? predecessor : undefined;
    },

    vetoes(now) {
      if (isOwedAStop)
        return [
          faultOf(
            OWN_RULES.replica,
            { kind: 'handover', text: `${self.node} has been leading too` },
            now,
          ),
        ];
      const silence = leaderSilence(now);
      if (silence < silentAfter || leader()?.gate === 'closed') return [];
      const text = `${leader()?.node} was silent for ${seconds(silence)}`;
      return [faultOf(OWN_RULES.leaderSilent, { kind: 'silent', text }, now)];
    },

    faults: (now) =>
      peers.flatMap(({ node, role: theirs, vetoes }) => {
        const faults = vetoes.map((veto) => ({
          ...veto,
          text: `${veto.text}, as ${node} sees it`,
          since: now,
        }));
        if (theirs !== 'leading' || role !== 'leading') return faults;
        const rule = { ...OWN_RULES.replica, remedy: `${node} to hear this replica` };
        return [...faults, faultOf(rule, { kind: 'rival', text: `${node} is leading too` }, now)];
      }),
  };
}
