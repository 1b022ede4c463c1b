import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { extname } from 'node:path';
import { messageOf } from '../../config/userError.js';
import type { Archive } from './archive.js';
import type { Frame } from './view.js';
import { whyRefused } from './whyRefused.js';

const FRAME_PERIOD_MS = 100;
const MAX_CONNECTIONS = 64;

const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
};

const HEADERS = new Map([
  [
    'Content-Security-Policy',
    "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  ],
  ['Cross-Origin-Resource-Policy', 'same-origin'],
  ['X-Content-Type-Options', 'nosniff'],
  ['Cache-Control', 'no-store'],
]);

export interface Site {
  /** By name. */
  files: Map<string, string | Buffer>;
  /** Nothing else is ever read from disk. */
  archive?: Archive;
  /** The host names that it answers to, besides IP addresses. */
  hostNames: readonly string[];
  /** Makes the source of frames for one browser. A replay has none. */
  openFeed?: () => () => Frame;
  /** Returns whether there is such a button. Only the demo has any. */
  press?: (id: string) => boolean;
}

/** Serves the page, and the live view as server-sent events. */
export function createInspectorServer({
  files,
  archive,
  hostNames,
  openFeed,
  press,
}: Site): Server {
  function handle(request: IncomingMessage, response: ServerResponse): void {
    const answer = (status: number, body: string | Buffer, type = 'text/plain'): void =>
      void response.writeHead(status, { 'Content-Type': `${type}; charset=utf-8` }).end(body);
    for (const [name, value] of HEADERS) response.setHeader(name, value);
    const refusal = whyRefused(request, hostNames);
    if (refusal) return answer(403, refusal);

    const [path = '', query] = String(request.url).slice(1).split('?');
    if (request.method === 'POST' && path === 'press' && press) {
      return press(new URLSearchParams(query).get('id') ?? '')
        ? answer(200, 'Pressed.')
        : answer(404, 'There is no such button.');
    }
    if (request.method !== 'GET' && request.method !== 'HEAD')
      return answer(405, 'The inspector only shows.');
    if (request.method === 'GET' && path === 'frames' && openFeed)
      return streamFrames(response, openFeed());
    if (archive && (path === 'history.json' || path === 'incident.json')) {
      const given = new URLSearchParams(query);
      const found =
        path === 'history.json'
          ? archive.history(given.get('since'))
          : archive.replay(given.get('name') ?? '');
      return void found.then(
        (value) => answer(200, JSON.stringify(value), TYPES['.json']),
        (error: unknown) => answer(404, messageOf(error)),
      );
    }
    const name = path || 'index.html';
    const file = files.get(name);
    return file === undefined ? answer(404, 'Not found.') : answer(200, file, TYPES[extname(name)]);
  }

  const server = createServer(handle);
  server.maxConnections = MAX_CONNECTIONS;
  return server;
}

/** A browser that does not read gets no frames until it does, so nothing queues up for it. */
function streamFrames(response: ServerResponse, nextFrame: () => Frame): void {
  response.writeHead(200, { 'Content-Type': 'text/event-stream' }).write('retry: 1000\n\n');
  response.socket?.setKeepAlive(true, 10_000);
  const timer = setInterval(() => {
    if (!response.writableNeedDrain) response.write(`data: ${JSON.stringify(nextFrame())}\n\n`);
  }, FRAME_PERIOD_MS);
  response.on('close', () => clearInterval(timer));
}
