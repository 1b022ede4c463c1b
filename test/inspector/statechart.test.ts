import { expect, test } from 'vitest';
import { and, createMachine, not } from 'xstate';
import { safetyMachine } from '../../machines/safetyMachine.js';
import { describeStatechart } from '../../src/tools/inspector/describeStatechart.js';
import { drawStatechart } from '../../src/tools/inspector/drawStatechart.js';
import { arrowsTaken } from '../../src/tools/inspector/page/arrowsTaken.js';

test("the docs' diagram is the machine as it is now (vitest -u redraws it)", async () => {
  await expect(await drawStatechart(safetyMachine)).toMatchFileSnapshot(
    '../../docs/statechart.svg',
  );
});

test('every state is drawn, children included', async () => {
  const drawn = [...(await drawStatechart(safetyMachine)).matchAll(/data-path="(.+?)"/g)].map(
    ([, path]) => path,
  );
  const defined = Object.entries(safetyMachine.config.states).flatMap(([name, { states = {} }]) => [
    name,
    ...Object.keys(states).map((child) => `${name}.${child}`),
  ]);
  expect(drawn).toEqual(defined);
});

test('a transition out of a child is drawn from its parent, and keeps its trigger', () => {
  const machine = createMachine({
    id: 'door',
    initial: 'shut',
    states: {
      shut: {
        initial: 'locked',
        states: {
          locked: { on: { key: 'unlocked' } },
          unlocked: {
            after: { 50: { guard: and(['pushed', not('blocked')]), target: '#door.open' } },
          },
        },
      },
      open: {},
    },
  });
  const { arrows, states } = describeStatechart(machine);
  expect(arrows).toEqual([
    { from: 'shut', to: 'open', triggers: ['unlocked → open after 50 if pushed and not blocked'] },
  ]);
  expect(states[0].arrows).toEqual([
    { from: 'shut.locked', to: 'shut.unlocked', triggers: ['locked → unlocked on key'] },
  ]);
});

test.each([
  ['A.x', 'B.y', ['A>B']],
  ['B.x', 'B.y', ['B.x>B.y']],
  ['B.x', 'B.z', ['B.x>B.y', 'B.y>B.z']],
  ['B.z', 'gone', []],
])('going from %s to %s lights %j', (from, to, lit) => {
  const arrows = ['A>B', 'B>A', 'B.x>B.y', 'B.y>B.z'].map((id) => ({
    id,
    from: id.split('>')[0],
    to: id.split('>')[1],
  }));
  expect(arrowsTaken(arrows, { from, to }).map(({ id }) => id)).toEqual(lit);
});
