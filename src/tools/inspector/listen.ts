import { once } from 'node:events';
import type { Server } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import { messageOf, UserError } from '../../config/userError.js';

export const DEFAULT_PORT = 8080;
const SPARE_PORTS = 20;

/** Resolves to the page's address. Without a port, it takes the first free one from the default on. */
export async function listen(
  server: Server,
  host: string,
  port: number | undefined,
): Promise<string> {
  for (let trying = port ?? DEFAULT_PORT; ; trying++) {
    try {
      await once(server.listen(trying, host), 'listening');
      return `http://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}/`;
    } catch (error) {
      const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
      if (isTaken && port === undefined && trying < DEFAULT_PORT + SPARE_PORTS) continue;
      throw new UserError(
        isTaken
          ? `port ${trying} is in use; choose another with --port`
          : `cannot listen on ${host}: ${messageOf(error)}`,
      );
    }
  }
}
