import { afterEach, describe, expect, test } from 'vitest';
import { createWorld } from '../virtual/world.js';

let world;
afterEach(() => world.close());

const isEvent = ({ topic }) => topic.endsWith('/transition_event');

/** As when DDS loses them. The returned function sends them again, in order. */
function holdBackEvents() {
  const held = [];
  world.bus.onDelivery = (subscriber, _message, _info, deliver) =>
    isEvent(subscriber) ? held.push(deliver) : deliver();
  return (count = Infinity) => held.splice(0, count).map((deliver) => deliver()).length;
}

async function driving() {
  world = createWorld({ bonded: false });
  world.start();
  await world.drive();
}

async function stopAndRecover() {
  world.set('safety/heartbeat', 'bad');
  await world.until('INACTIVE');
  world.set('safety/heartbeat', 'good');
  await world.drive();
}

describe("a transition event that is older than its server's last answer", () => {
  test('does not stop the next goal, even if all events come late', async () => {
    await driving();
    const resend = holdBackEvents();
    for (let round = 0; round < 3; round++) {
      await stopAndRecover();
      const statesBefore = world.states.length;
      expect(resend()).toBe(12);
      await world.run(4000);
      expect([world.states.slice(statesBefore), world.speed > 0]).toEqual([[], true]);
    }
  });

  test('does not confirm a stop that Nav2 refuses', async () => {
    await driving();
    const resend = holdBackEvents();
    await stopAndRecover();
    for (const server of world.nav2.servers) server.fault = 'refuses';
    world.set('safety/heartbeat', 'bad');
    await world.run(1000);

    const statesBefore = world.states.length;
    // Those of the first stop, which end in `inactive`.
    expect(resend(6)).toBe(6);
    await world.run(5000);
    expect([world.states.slice(statesBefore), world.isEscalated]).toEqual([[], true]);
  });
});

test('a server that goes down closes the gate even if its clock is an hour behind', async () => {
  await driving();
  world.bus.onDelivery = (subscriber, message, info, deliver) =>
    isEvent(subscriber)
      ? subscriber.callback(message, { ...info, sentAt: info.sentAt - 3_600_000 })
      : deliver();

  // It hangs in the transition, and so does not answer.
  world.nav2.transitionMs = 60_000;
  void world.nav2.servers[0].change('deactivate', 'operator');
  await world.run(50);
  expect([world.speed, world.permission]).toEqual([0, 'hold']);
  await world.until('DEACTIVATING', 3500);
});
