import { describe, expect, test } from 'vitest';
import { createAction } from '../../src/nav2/action.js';
import { GOAL_STATUSES } from '../../src/ros/goalStatus.js';
import { LATCHED } from '../../src/ros/rosNode.js';
import { createBus } from '../virtual/bus.js';
import { createClock } from '../virtual/clock.js';
import { MIDDLEWARES } from '../virtual/profiles.js';

function watch(middleware, { onTestFinished }) {
  const clock = createClock();
  onTestFinished(clock.restore);
  const bus = createBus(clock, middleware);
  const events = [];
  const action = createAction(bus.createNode('controller'), 'spin', (event) => events.push(event));
  const poll = () => action.poll(() => false);
  setInterval(poll, 250);

  /** One that is no longer used stands for a killed one, which stays in the graph. */
  function startServer() {
    const status = bus
      .createNode('behavior_server')
      .publisher('action_msgs/msg/GoalStatusArray', 'spin/_action/status', LATCHED);
    const report = (...goals) =>
      status.publish({ status_list: goals.map((it) => ({ status: GOAL_STATUSES.indexOf(it) })) });
    return { report, leave: status.close };
  }
  return { action, events, poll, startServer, run: clock.run };
}

describe.for(MIDDLEWARES)('on %s', (middleware) => {
  test("a respawned server ends its predecessor's goals, and not its own", async (context) => {
    const { action, startServer, run } = watch(middleware, context);
    startServer().report('executing');
    await run(3000);
    expect(action.liveGoals()).toBe(1);
    const respawned = startServer();
    await run(500);
    expect(action.liveGoals()).toBe(0);

    respawned.report('executing');
    await run(3000);
    startServer().report('executing');
    await run(3000);
    expect(action.liveGoals()).toBe(1);
  });

  test('a goal that is heard before its server is listed lasts until the server leaves', async (context) => {
    const { action, poll, startServer, run } = watch(middleware, context);
    const server = startServer();
    server.report('executing');
    await run(1);
    poll();
    await run(3000);
    expect(action.liveGoals()).toBe(1);
    server.leave();
    await run(250);
    expect(action.liveGoals()).toBe(0);
  });
});

test('only the end of the newest goal counts as an abort', async (context) => {
  const { events, startServer, run } = watch(MIDDLEWARES[0], context);
  const { report } = startServer();
  const after = async (...goals) => {
    report('executing');
    await run(1);
    report(...goals);
    await run(1);
    return events.at(-1).wasAborted;
  };
  expect(await after('aborted', 'executing')).toBe(false);
  expect(await after('aborted', 'succeeded')).toBe(false);
  expect(await after('succeeded', 'aborted')).toBe(true);
});
