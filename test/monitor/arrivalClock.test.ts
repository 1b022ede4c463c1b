import { expect, test } from 'vitest';
import { createArrivalClock } from '../../src/monitor/senses/arrivalClock.js';

function datesAt(polls) {
  const clock = createArrivalClock(0);
  return polls.map((now) => clock.poll(now).earliest);
}

test('a waiting message dates from the poll before', () => {
  expect(datesAt([10, 20, 90, 100])).toEqual([0, 10, 20, 90]);
});

test('after a freeze, messages date from its start until the middleware has caught up', () => {
  expect(datesAt([10, 2010, 2100, 2200, 2270, 2280])).toEqual([0, 10, 10, 10, 10, 2270]);
});
