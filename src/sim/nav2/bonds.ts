import type { Host } from './host.js';

// Nothing outside Nav2 reads a bond, so these are plain strings and set-up need not build bond/msg/Status.
const TOPIC = 'sim/bond';
const TYPE = 'std_msgs/msg/String';
const QOS = { reliable: true, latched: false, depth: 100 };
const BEAT_PERIOD_MS = 250;
const POLL_MS = 10;

/** A server's end. Returns the function that makes and breaks the bond; a break is announced at once. */
export function offerBond({ node, timers }: Host): (isHeld: boolean) => void {
  const publisher = node.publisher(TYPE, TOPIC, QOS);
  let isHeld = false;
  const announce = (): void =>
    publisher.publish({ data: `${node.name} ${isHeld ? 'held' : 'broken'}` });
  timers.every(BEAT_PERIOD_MS, () => isHeld && announce());
  return (wanted) => {
    isHeld = wanted;
    announce();
  };
}

export interface Bonds {
  /** Resolves to whether the server's bond formed in time. */
  form(server: string): Promise<boolean>;
  drop(server: string): void;
  findBroken(): string | undefined;
}

/** The manager's end. */
export function watchBonds({ node, parameters, timers }: Host): Bonds {
  const timeout = parameters.bond_timeout * 1000;
  const heardAt = new Map<string, number>();
  const formed = new Map<string, { isBroken: boolean }>();
  const isHeard = (server: string): boolean =>
    performance.now() - (heardAt.get(server) ?? -Infinity) < timeout;

  node.subscribe(TYPE, TOPIC, QOS, ({ data }) => {
    const [server = '', word] = data.split(' ');
    const bond = formed.get(server);
    if (bond && word === 'broken') bond.isBroken = true;
    heardAt.set(server, word === 'held' ? performance.now() : -Infinity);
  });

  return {
    async form(server) {
      if (timeout === 0 || formed.has(server)) return true;
      const deadline = performance.now() + timeout / 2;
      while (!isHeard(server) && performance.now() < deadline) await timers.sleep(POLL_MS);
      if (isHeard(server)) formed.set(server, { isBroken: false });
      return formed.has(server);
    },
    drop: (server) => void formed.delete(server),
    findBroken: () =>
      [...formed].find(([server, { isBroken }]) => isBroken || !isHeard(server))?.[0],
  };
}
