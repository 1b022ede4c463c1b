import { lifetimeOf, type Beat, type Identity } from './beat.js';

const LISTEN_MS = 800;
/**
 * The wait where there is reason to expect a leader: DDS can take 3 s to discover it, and a standby
 * that restarts must not stop the robot by taking charge.
 */
const LISTEN_FOR_EXPECTED_MS = 4000;
/** By then a lone replica may say STARTING, which harms nobody if it proves wrong. */
const ANNOUNCE_MS = 250;
/** After a freeze this long, DDS's lease may have run out, and the peers must be discovered anew. */
const FORGOTTEN_AFTER_MS = 10_000;

export interface Peer extends Beat {
  heardAt: number;
}

/** `doubting`: it was the leader before a freeze, and does nothing until it knows whether it still is. */
export type Role = 'listening' | 'standby' | 'leading' | 'doubting';

export interface Election {
  hear(beat: Beat, now: number): void;
  /** Takes a beat that says what the one before did. Returns false if its sender has been given up since. */
  hearAgain(beat: Beat, now: number): boolean;
  /** Takes how many other replicas the graph lists. Returns whether that is news. */
  seeListed(count: number): boolean;
  /** We were not running for this long, so that silence was not the peers' fault. */
  noteStall(stallMs: number, now: number): void;
  /** Decides the role. While `isIdle`, a leader makes way for a replica that outranks it. */
  elect(now: number, isIdle: boolean): void;
  role(): Role;
  term(): number;
  hasYielded(): boolean;
  /** Whether this replica is the one to publish the state. */
  speaks(now: number): boolean;
  peers(): readonly Peer[];
  /** Another replica that leads, by its last word. */
  leader(): Peer | undefined;
  /** The last word of the last other leader that we followed, until we lead. */
  takePredecessor(): Peer | undefined;
  isLeaderSilent(now: number): boolean;
  changesAt(now: number): number;
}

export type Candidate = Identity & Pick<Beat, 'rules' | 'inForce' | 'term'>;

export const lacksRulesInForce = ({ rules, inForce }: Candidate): boolean =>
  inForce !== undefined && inForce.rules !== rules;

export function outranks(a: Candidate, b: Candidate): boolean {
  if (lacksRulesInForce(a) !== lacksRulesInForce(b)) return lacksRulesInForce(b);
  if (a.priority !== b.priority) return a.priority > b.priority;
  return `${a.node} ${a.instance}` < `${b.node} ${b.instance}`;
}

/** Of two leaders, the one that took over later knows more. An earlier release would not give way. */
function prevails(a: Candidate, b: Candidate): boolean {
  return a.term === b.term ? outranks(a, b) : (a.term ?? Infinity) > (b.term ?? Infinity);
}

/** Elects the live replica of highest priority. There is no quorum. */
export function createElection(
  self: Candidate,
  settings: { peer_timeout: number; stall_timeout: number; enforce: boolean },
  expectsPeers: boolean,
  start: number,
): Election {
  const silentAfter = settings.peer_timeout * 1000;
  const leaderDeadAfter = Math.max(silentAfter, settings.stall_timeout * 1000);
  let peers: Peer[] = [];
  let role: Role = 'listening';
  let term = 0;
  let highestTerm = 0;
  let listed = 0;
  /** One that has fallen silent may only be frozen, and wake before we do. */
  let hasHadPeers = false;
  let doubtUntil = -Infinity;
  let predecessor: Peer | undefined;
  let hasYielded = false;

  // A leader that is only pausing would lose its goal to a takeover.
  function deadAt(peer: Peer): number {
    const isOurLeader = peer.role === 'leading' && role !== 'leading';
    return peer.heardAt + (isOurLeader ? leaderDeadAfter : lifetimeOf(peer, silentAfter));
  }

  function leader(): Peer | undefined {
    let best: Peer | undefined;
    for (const peer of peers)
      if (peer.role === 'leading' && (!best || prevails(peer, best))) best = peer;
    return best;
  }

  function roleOfLeader(now: number, isIdle: boolean): Role {
    const rival = leader();
    if (rival && prevails(rival, { ...self, term })) return 'standby';
    if (now < doubtUntil) return 'doubting';
    hasYielded =
      role === 'leading' &&
      isIdle &&
      !rival &&
      peers.some((it) => it.isReady && outranks(it, self));
    return hasYielded ? 'standby' : 'leading';
  }

  function roleOfOther(now: number): Role {
    if (leader()) return 'standby';
    const isPeerMissing = Math.max(listed, expectsPeers ? 1 : 0) > peers.length;
    const listenFor = isPeerMissing ? LISTEN_FOR_EXPECTED_MS : LISTEN_MS;
    // A standby that is about to take over knows what we do not.
    const isAwaited = peers.some((peer) => peer.hasLeader);
    if (role === 'listening' && (now - start < listenFor || isAwaited)) return 'listening';
    // When a leader has died, nobody waits for a replica that is still starting.
    const isCandidate = (peer: Peer): boolean => !predecessor || peer.role !== 'listening';
    if (peers.some((peer) => outranks(peer, self) && isCandidate(peer))) return 'standby';
    term = ++highestTerm;
    return 'leading';
  }

  return {
    leader,
    role: () => role,
    term: () => term,
    hasYielded: () => hasYielded,
    peers: () => peers,
    isLeaderSilent: (now) => now - (leader()?.heardAt ?? now) >= silentAfter,
    // One that does not enforce hears no beats, and leaves the topics to any that does.
    speaks: (now) =>
      (role === 'leading' && (settings.enforce || listed === 0)) ||
      (role === 'listening' &&
        !expectsPeers &&
        listed + peers.length === 0 &&
        now - start >= ANNOUNCE_MS),

    changesAt: (now) =>
      peers.reduce(
        (soonest, peer) => {
          const silentAt = peer.heardAt + lifetimeOf(peer, silentAfter);
          return Math.min(soonest, silentAt > now ? silentAt : deadAt(peer));
        },
        role === 'doubting' ? doubtUntil : Infinity,
      ),

    seeListed(count) {
      const isNews = count !== listed;
      listed = count;
      return isNews;
    },

    takePredecessor() {
      const taken = predecessor;
      predecessor = undefined;
      return taken;
    },

    hear(beat, now) {
      const peer = { ...beat, heardAt: now };
      hasHadPeers = true;
      peers = peers.filter(({ instance }) => instance !== beat.instance);
      if (beat.role !== 'leaving') peers.push(peer);
      highestTerm = Math.max(highestTerm, beat.term ?? 0);
      if (predecessor?.instance !== beat.instance || predecessor.role !== 'leading') return;
      // Its farewell has the last of its memory.
      if (beat.role === 'leaving') predecessor = peer;
      else if (beat.hasYielded) predecessor = { ...predecessor, hasYielded: true };
    },

    hearAgain({ instance }, now) {
      const peer = peers.find((each) => each.instance === instance);
      if (peer) peer.heardAt = now;
      return peer !== undefined;
    },

    noteStall(stallMs, now) {
      for (const peer of peers) peer.heardAt += stallMs;
      // A successor's beat comes within peer_timeout, as any leader's does.
      const doubtFor = stallMs < FORGOTTEN_AFTER_MS ? silentAfter : LISTEN_FOR_EXPECTED_MS;
      const mayBeReplaced = stallMs >= leaderDeadAfter && hasHadPeers;
      if (mayBeReplaced && (role === 'leading' || role === 'doubting'))
        [role, doubtUntil] = ['doubting', Math.max(doubtUntil, now + doubtFor)];
    },

    elect(now, isIdle) {
      if (peers.length > 0) peers = peers.filter((peer) => now < deadAt(peer));
      role =
        role === 'leading' || role === 'doubting' ? roleOfLeader(now, isIdle) : roleOfOther(now);
      if (role === 'standby') [predecessor, doubtUntil] = [leader() ?? predecessor, -Infinity];
      hasYielded &&= role === 'standby' && !leader();
    },
  };
}
