import { once } from 'node:events';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createInspectorServer } from '../../src/tools/inspector/inspectorServer.js';
import { listen } from '../../src/tools/inspector/listen.js';

async function serve(site = {}) {
  const server = createInspectorServer({
    files: new Map([['index.html', 'page']]),
    hostNames: ['localhost'],
    ...site,
  });
  const url = await listen(server, '127.0.0.1', 0);
  onTestFinished(() => server.close().closeAllConnections());
  const ask = async (path: string, options = {}) =>
    (await once(request(url, { path, ...options }).end(), 'response'))[0];
  return { ask, origin: url.slice(0, -1), port: Number(new URL(url).port) };
}

test.each([
  [{}, 200],
  [{ host: 'LOCALHOST:9000' }, 200],
  [{ host: '[::1]:9000', origin: 'http://[::1]:9000' }, 200],
  [{ host: 'other.example' }, 403],
  [{ host: 'localhost.other.example' }, 403],
  [{ host: '127.0.0.1.other.example:80' }, 403],
  [{ origin: 'http://other.example' }, 403],
  [{ host: 'localhost:9000', origin: 'http://localhost:9001' }, 403],
  [{ origin: 'null' }, 403],
])('a request with %j gets %i', async (headers, status) => {
  const { ask } = await serve();
  expect((await ask('/', { headers })).statusCode).toBe(status);
});

test('it serves its own files only, under a policy that allows no other source', async () => {
  const { ask } = await serve();
  expect((await ask('/')).headers['content-security-policy']).toMatch(/^default-src 'self';/);
  for (const path of ['/../package.json', '/%', '/constructor', '/frames'])
    expect((await ask(path)).statusCode).toBe(404);
});

test('outside the demo nothing can be pressed', async () => {
  const { ask, origin } = await serve();
  expect((await ask('/press?id=stop', { method: 'POST', headers: { origin } })).statusCode).toBe(
    405,
  );
});

test("in the demo only the page's own POST presses a button", async () => {
  const press = vi.fn((id) => id === 'a b');
  const { ask, origin } = await serve({ press });
  expect((await ask('/press?id=a%20b')).statusCode).toBe(404);
  expect((await ask('/press?id=a%20b', { method: 'POST' })).statusCode).toBe(403);
  expect(press).not.toHaveBeenCalled();
  expect((await ask('/press?id=a%20b', { method: 'POST', headers: { origin } })).statusCode).toBe(
    200,
  );
  expect((await ask('/press?id=other', { method: 'POST', headers: { origin } })).statusCode).toBe(
    404,
  );
});

test('no frames queue up for a browser that is stuck, and the others go on', async () => {
  const counts = [];
  const openFeed = () => {
    const index = counts.push(0) - 1;
    return () => ({ count: counts[index]++, padding: 'x'.repeat(index === 0 ? 20_000_000 : 0) });
  };
  const { ask } = await serve({ openFeed });
  const stuck = await ask('/frames');
  (await ask('/frames')).resume();
  while (counts[1] < 8) await sleep(20);
  expect(counts[0]).toBeLessThanOrEqual(2);
  stuck.resume();
  await expect.poll(() => counts[0], { timeout: 30_000 }).toBeGreaterThan(2);
});

test('a port that is taken is named', async () => {
  const { port } = await serve();
  const second = createInspectorServer({ files: new Map(), hostNames: [] });
  await expect(listen(second, '127.0.0.1', port)).rejects.toThrow(`port ${port} is in use`);
});
