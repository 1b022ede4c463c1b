import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser } from 'playwright-core';
import { afterAll, beforeEach } from 'vitest';
import { need } from '../../support/need.js';
import { pinnedChromium } from './pinnedChromium.js';

const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

const onPath = (): string[] =>
  ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
    .filter((path) => existsSync(path));

/** The one that CHROMIUM names; or else the pinned one, and where that cannot run, one on PATH. */
async function launch(): Promise<{ browser?: Browser; failures: string[] }> {
  const failures: string[] = [];
  for (const name of process.env.CHROMIUM ? [process.env.CHROMIUM] : ['pinned', ...onPath()]) {
    try {
      const program = name === 'pinned' ? await pinnedChromium() : { executablePath: name };
      return { browser: await chromium.launch({ ...program, args: QUIET }), failures };
    } catch (error) {
      failures.push(`${name}: ${error.message.split('\n').slice(0, 8).join('\n')}`);
    }
  }
  return { failures };
}

/** A Chromium for the tests of this file. Where none runs, they are skipped and there is none. */
export async function browserForFile(): Promise<Browser | undefined> {
  const { browser, failures } = await launch();
  if (!browser) console.warn(`No Chromium runs here.\n${failures.join('\n')}`);
  beforeEach((context) => need(context, browser, 'Chromium: install it, or set CHROMIUM'));
  afterAll(() => browser?.close());
  return browser;
}
