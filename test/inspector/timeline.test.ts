import { expect, test } from 'vitest';
import { createTimeline } from '../../src/tools/inspector/timeline.js';
import { createWatchList } from '../../src/tools/inspector/watchList.js';
import { snapshot, stopReport } from '../incident/samples.js';

const events = (ids: number[], type = 'replica') =>
  ids.map((id) => ({ type, id, time: id, text: `event ${id}` }));

function textsAfter(...snapshots) {
  const timeline = createTimeline();
  for (const each of snapshots) timeline.hear(snapshot(each));
  return timeline
    .follow()()
    .events.map(({ text }) => text);
}

test('snapshots that overlap give each event once, and a hole is owned up to', () => {
  expect(
    textsAfter({ events: events([1, 2]) }, { events: events([2, 3]) }, { events: events([6]) }),
  ).toEqual(['event 1', 'event 2', 'event 3', '2 events were lost on the way here', 'event 6']);
});

test('history outlasts a restart, and a leader that returns repeats nothing', () => {
  expect(
    textsAfter(
      { events: events([1]) },
      { instance: 'second', events: events([1]) },
      { events: events([1, 2]) },
    ),
  ).toEqual([
    'event 1',
    'Now hearing a new process of /safety_controller',
    'event 1',
    'Now hearing /safety_controller',
    'event 2',
  ]);
});

test("Nav2's routine is capped, and pushes out nothing else", () => {
  const routine = events(
    Array.from({ length: 1000 }, (_, index) => index + 2),
    'nav2',
  );
  const texts = textsAfter({ events: [...events([1]), ...routine] });
  expect([texts[0], texts.at(-1), texts.length]).toEqual(['event 1', 'event 1001', 151]);
});

test('a browser gets only what is new to it, and a stop again when its report grows', () => {
  const timeline = createTimeline();
  const news = timeline.follow();
  timeline.hear(snapshot({ time: 1, stops: [stopReport(1, 5)] }));
  expect(news().stops).toHaveLength(1);
  timeline.hear(snapshot({ time: 2, stops: [stopReport(1, 5)] }));
  expect(news()).toEqual({ speeds: [expect.objectContaining({ time: 2 })] });
  expect(news()).toEqual({ speeds: [] });
  timeline.hear(snapshot({ time: 3, stops: [{ ...stopReport(1, 5), confirmed: 300 }] }));
  expect(news().stops).toMatchObject([{ confirmed: 300 }]);
});

test('a check that falls silent is lost, never its last good state', () => {
  const list = createWatchList();
  list.hear('lidar', { name: 'safety_monitor: lidar', level: 0, message: 'healthy' }, 0);
  expect(list.read(2900)).toEqual([{ name: 'lidar', level: 'ok', message: 'healthy' }]);
  expect(list.read(3100)).toEqual([{ name: 'lidar', level: 'lost', message: 'silent for 3 s' }]);
});
