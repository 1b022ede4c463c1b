import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { listen } from '../../../src/tools/inspector/listen.js';
import { spawnInspector } from '../../../src/tools/inspector/spawnInspector.js';
import { fixture } from '../../incident/samples.js';
import { sandboxFor } from '../../support/index.js';
import { browserForFile } from './browser.js';
import { openPage, startInspector } from './openPage.js';

/** Speaks the receiving side of Stately's protocol, and keeps what it gets. */
const STATELY_STAND_IN = `<script>
  window.received = [];
  addEventListener('message', ({ data }) => received.push(data));
  opener.postMessage({ type: '@statelyai.connected' }, '*');
</script>`;

const browser = await browserForFile();

test('an incident is replayed with a scrubber, at any width, and sent to Stately only on a click', async (context) => {
  const sandbox = await sandboxFor(context);
  let visits = 0;
  const stately = createServer((_request, response) => {
    visits++;
    response.writeHead(200, { 'Content-Type': 'text/html' }).end(STATELY_STAND_IN);
  });
  sandbox.defer(() => stately.close().closeAllConnections());
  const statelyUrl = await listen(stately, '127.0.0.1', 0);
  writeFileSync(join(sandbox.home, 'cut.mcap'), readFileSync(fixture(1)).subarray(0, -30_000));
  const { url } = await startInspector(sandbox, [
    '--port',
    '0',
    '--stately-url',
    statelyUrl,
    'cut.mcap',
  ]);
  const { page, text, lit, eventually, mishaps } = await openPage(browser, url);

  await text('#headline').toMatch(/DEACTIVATING.*because safety_heartbeat is false/);
  await text('#scrubber').toContain('The file is cut short.');
  await lit().toEqual(['DEACTIVATING', 'DEACTIVATING.cancelling', 'ACTIVE>DEACTIVATING']);
  // The longest state, spaced to be wider than it is in DejaVu Sans.
  const titleLines = await page.locator('h1').evaluate((title) => {
    title.style.letterSpacing = '3px';
    const range = document.createRange();
    range.selectNodeContents(title);
    return [range.getClientRects().length, title.scrollWidth - title.clientWidth];
  });
  expect(titleLines).toEqual([1, 0]);
  await page.getByRole('slider').fill('-200');
  await text('#headline').toMatch(/^ACTIVE/);
  await text('#speed').toMatch(/gated 0.50 measured 0.50/);
  await page.locator('#events li.fault button').first().click();
  await text('#rules').toContain('robot_state stop "paused"');
  await page.getByRole('slider').fill('-200');
  await page.getByRole('button', { name: 'Play' }).click();
  await text('#headline').toMatch(/^INACTIVE/);

  for (const [width, colorScheme] of [
    [1366, 'light'],
    [768, 'dark'],
    [400, 'light'],
  ] as const) {
    await page.setViewportSize({ width, height: 900 });
    await page.emulateMedia({ colorScheme });
    await eventually(() => page.evaluate('document.documentElement.scrollWidth')).toBe(width);
    const background = await page.evaluate('getComputedStyle(document.body).backgroundColor');
    expect(Number(/\d+/.exec(background)[0]) < 128).toBe(colorScheme === 'dark');
  }

  expect([visits, mishaps]).toEqual([0, []]);
  const [popup] = await Promise.all([
    page.waitForEvent('popup'),
    page.getByRole('button', { name: 'Open in Stately' }).click(),
  ]);
  await eventually(() => popup.evaluate('window.received?.slice(0, 2)')).toMatchObject([
    { type: '@xstate.actor', definition: expect.stringContaining('"waitingForQuiet"') },
    { type: '@xstate.snapshot', snapshot: { value: { INACTIVE: 'waiting' } } },
  ]);
});

test("the demo's page has the robot and its buttons, and ends with the demo", async (context) => {
  const sandbox = await sandboxFor(context);
  const button = {
    id: 'drop heartbeat',
    label: 'Drop the heartbeat',
    group: 'Inputs',
    isOn: false,
  };
  const robot = { x: 0, y: 0, heading: 0 };
  const { url, child } = await spawnInspector({
    env: sandbox.env,
    args: ['--port', '0'],
    scene: () => ({ buttons: [button], robot, route: [{ x: 4, y: 4 }], goal: null }),
    press: (id) => (button.isOn = id === button.id),
  });
  sandbox.defer(() => child.kill());
  const { page, text, eventually } = await openPage(browser, url);

  await text('#headline').toMatch(/NO DATA.*No controller is heard/);
  await page.getByRole('button', { name: button.label, pressed: false }).click();
  await page.getByRole('button', { name: button.label, pressed: true }).waitFor();
  robot.x = 2.5;
  await eventually(() => page.locator('.robot').getAttribute('transform')).toContain(
    'translate(2.5 0)',
  );
  expect(await page.getByRole('button', { name: 'Open in Stately' }).count()).toBe(0);

  child.disconnect();
  await eventually(() => child.exitCode).toBe(0);
});
