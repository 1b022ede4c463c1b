import { afterEach, expect, test, vi } from 'vitest';
import { createManagerLog } from '../../src/nav2/managerLog.js';

afterEach(() => void vi.useRealTimers());

const BEGINS = 'Pausing managed nodes...';
const ENDS = 'Managed nodes have been paused';

function listening() {
  let hear;
  const node = { subscribe: (_type, _topic, _qos, callback) => (hear = callback) };
  const log = createManagerLog(node, '/fleet/r1/manager');
  const onPause = vi.fn();
  log.listen(onPause);
  return { log, onPause, say: (msg, name = 'fleet.r1.manager') => hear({ name, msg }) };
}

test("only our own robot's manager is listened to", () => {
  const { onPause, say } = listening();
  say(BEGINS, 'fleet.r2.manager');
  say(BEGINS, 'manager');
  expect(onPause).toHaveBeenCalledTimes(0);
  say(BEGINS);
  expect(onPause).toHaveBeenCalledTimes(1);
});

test.each([[[BEGINS, ENDS]], [[ENDS]]])('a PAUSE right behind ours is told from it: %j', (ours) => {
  const { log, onPause, say } = listening();
  log.expectOwnPause(new Promise(() => {}));
  for (const line of ours) say(line);
  expect(onPause).toHaveBeenCalledTimes(0);
  say(BEGINS);
  expect(onPause).toHaveBeenCalledTimes(1);
});

test('a PAUSE of ours whose lines were lost does not hide a later one', async () => {
  vi.useFakeTimers();
  const { log, onPause, say } = listening();
  log.expectOwnPause(Promise.resolve());
  await vi.advanceTimersByTimeAsync(2100);
  say(BEGINS);
  expect(onPause).toHaveBeenCalledTimes(1);
});
