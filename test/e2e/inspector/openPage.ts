import type { Browser } from 'playwright-core';
import { expect } from 'vitest';
import type { Sandbox } from '../../support/index.js';

/** Starts `inspect` and waits for its address. */
export async function startInspector(sandbox: Sandbox, args: string[]) {
  const inspector = sandbox.start(['inspect', ...args]);
  return {
    inspector,
    url: await sandbox.until('its address', () => /http:\S+/.exec(inspector.stdout())?.[0], 60_000),
  };
}

/** Opens the page, and notes every error and every request to another origin. */
export async function openPage(browser: Browser, url: string) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  const mishaps: string[] = [];
  page.on('pageerror', (error) => mishaps.push(error.message));
  page.on(
    'console',
    (message) => message.text().includes('Content Security') && mishaps.push(message.text()),
  );
  page.on('request', (request) => request.url().startsWith(url) || mishaps.push(request.url()));
  await page.goto(url);

  const eventually = (read) => expect.poll(read, { timeout: 40_000 });
  return {
    page,
    mishaps,
    eventually,
    text: (selector: string) =>
      eventually(async () => (await page.locator(selector).innerText()).replace(/\s+/g, ' ')),
    lit: () =>
      eventually(() =>
        page
          .locator('.chart .lit')
          .evaluateAll((all) =>
            all.map(({ dataset }) => dataset.path ?? `${dataset.from}>${dataset.to}`),
          ),
      ),
  };
}
