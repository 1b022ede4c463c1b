import type { CustodyRecord } from './custody.js';
import type { Server } from './server.js';

type Ids = CustodyRecord['servers'];

export interface ServerIds {
  /** A new object after each change, and only then. */
  ids(): Ids;
  /** Whether it is another process than the one last noted. */
  isReplaced(server: Server): boolean;
  renew(servers: readonly Server[]): void;
  /** Takes over stored ids if any of the servers still has its own. Returns whether it did. */
  restore(stored: Ids, servers: readonly Server[]): boolean;
}

/** Which process each server was when we last looked, to tell a respawn or a new launch. */
export function createServerIds(): ServerIds {
  let ids: Ids = {};

  return {
    ids: () => ids,

    isReplaced(server) {
      const known = ids[server.name];
      return known !== undefined && server.ids().some((id) => !known.includes(id));
    },

    renew(servers) {
      const renewed = { ...ids };
      for (const server of servers) {
        const present = server.ids();
        if (present.length > 0) renewed[server.name] = present.toSorted();
      }
      if (JSON.stringify(renewed) !== JSON.stringify(ids)) ids = renewed;
    },

    restore(stored, servers) {
      const isCurrent = servers.some((server) =>
        server.ids().some((id) => stored[server.name]?.includes(id)),
      );
      if (isCurrent) ids = { ...ids, ...stored };
      return isCurrent;
    },
  };
}
