import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { replay } from '../../../src/tools/replay/replay.js';
import { readResult } from '../../../src/tools/replay/readResult.js';
import { fixture } from '../../incident/samples.js';
import { sandboxFor } from '../../support/index.js';
import { browserForFile } from './browser.js';
import { openPage, startInspector } from './openPage.js';

const browser = await browserForFile();

test('the result of a replay is a timeline, at any width, and its texts stay text', async (context) => {
  const sandbox = await sandboxFor(context);
  const result = await replay(fixture(2));
  result.episodes[1].text = '<img src="x"> is near';
  writeFileSync(join(sandbox.home, 'result.json'), JSON.stringify(result));
  const { url } = await startInspector(sandbox, ['--port', '0', 'result.json']);
  const { page, text, mishaps } = await openPage(browser, url);

  await text('#result > header').toContain('1 stop, 1 hold, 1 slow and 0 reports');
  await text('#timeline ul').toMatch(/stop at 10.04 s lidar:silent to the end/);
  await text('#how-near-each-came').toMatch(
    /longest gap 0.19 s \(limit 0.35 s\).*orphan_goal rule left out/,
  );
  const hold = page.getByTitle('hold at 5.04 s');
  await hold.click();
  await text('#timeline ul').toContain('<img src="x"> is near');

  for (const width of [1366, 360]) {
    await page.setViewportSize({ width, height: 768 });
    const [bar, lane] = await Promise.all([hold, hold.locator('..')].map((it) => it.boundingBox()));
    expect(((bar.x - lane.x) / lane.width) * result.duration).toBeCloseTo(5.04, 0);
    expect(await page.locator('.seconds').boundingBox()).toMatchObject({
      x: lane.x,
      width: lane.width,
    });
    expect((bar.width / lane.width) * result.duration).toBeCloseTo(2, 0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  }
  expect(mishaps).toEqual([]);

  writeFileSync(join(sandbox.home, 'other.json'), '{"episodes": 3}');
  await expect(readResult(join(sandbox.home, 'other.json'))).rejects.toThrow(/is not what/);
});
