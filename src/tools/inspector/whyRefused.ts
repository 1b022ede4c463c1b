import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';

/**
 * Keeps other sites' pages out. Such a page either names its own origin, or gets here under a host
 * name of its own that resolves to this machine. An IP address cannot be such a name.
 */
export function whyRefused(
  { method, headers }: Pick<IncomingMessage, 'method' | 'headers'>,
  hostNames: readonly string[],
): string | undefined {
  const { host = '', origin } = headers;
  const [, bracketed, plain] = /^(?:\[(.+)\]|([^:]+))(?::\d+)?$/.exec(host.toLowerCase()) ?? [];
  const name = bracketed ?? plain ?? '';
  if (!isIP(name) && !hostNames.includes(name))
    return 'This host name is not allowed. Use the IP address, or start inspect with --allow-host.';
  const isOwnPage = origin === `http://${host}` || origin === `https://${host}`;
  const mayOmitOrigin = method === 'GET' || method === 'HEAD';
  return isOwnPage || (origin === undefined && mayOmitOrigin)
    ? undefined
    : "Only the inspector's own page may ask this.";
}
