import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createRig } from './rig.js';

const STATES = { a: 'active', i: 'inactive', u: 'unconfigured', f: 'finalized', d: 'deactivating' };
const IDS = { u: 1, i: 2, a: 3, f: 4, d: 14 };

/**
 * Each character of `states` is the node's state: `-` is no answer, `x` is no node. It announces
 * each transition. `asked` shows its get_state calls.
 */
async function play(check, states, navigation) {
  const rig = createRig({ type: 'node', node: 'server', state: 'active', timeout: 0.25, ...check });
  const seen = { levels: '', asked: '', rig };
  for (const [index, state] of [...states].entries()) {
    let asked = '-';
    rig.senses.findNode = () => (state === 'x' ? undefined : '/server');
    rig.senses.lifecycleState = async () => {
      asked = '?';
      return STATES[state] ?? Promise.reject(new Error('late'));
    };
    if (IDS[state] && IDS[states[index - 1]] && state !== states[index - 1])
      rig.publish('/server/transition_event', { goal_state: { id: IDS[state] } });
    seen.levels += rig.play('-', navigation[index]).levels;
    seen.asked += asked;
    await setImmediate();
  }
  return seen;
}

test.each([
  ['a node that leaves', { state: undefined }, 'aaxxxa', '??????', '....S.'],
  ['a node that hangs', {}, 'aa----', 'AAAAAA', 'S...SS'],
  ['a hang, which the stop does not end', {}, 'aa------aa', 'AAAAASSSSS', 'S...SSSSS.'],
  ['a hang that ends in a respawn', {}, 'aa---uu', 'AAAAASS', 'S...SSw'],
  ['a node that goes down, unnoticed by the controller', {}, 'aaiiiiia', 'AAAAAASS', 'S....EE.'],
  ['a pause that we hear of before the controller', {}, 'aaiiiii', 'AAASSSS', 'S......'],
  ['a pause, and the activation after it', {}, 'aaiiiiiaaa', 'AASSSBBBAA', 'S.........'],
  ['a node that the activation left inactive', {}, 'iiiiiiii', 'SSSAASSS', 'w...EEEE'],
  ['a pause with no controller to be heard', {}, 'iiiii', '?????', 'SSSEE'],
  ["Nav2's start, before the controller is heard", { grace: 0.5 }, 'iiiia', '???SS', 'SSS..'],
  ['the same, but no controller comes', { grace: 0.35 }, 'iiiiii', '??????', 'SSSSEE'],
  ['a pause, before the controller is heard', { grace: 9 }, 'aaiii', '????S', 'S.SS.'],
  ['a controller that was heard, and is lost', { grace: 9 }, 'aaiii', 'AA???', 'S.EEE'],
  ['a node that is not to be paused', { pausable: false }, 'iii', 'SSS', 'SEE'],
  ['a server that waits to be configured, and then ends', {}, 'uuff', 'SSSS', 'wwEE'],
])('%s', async (_title, check, states, navigation, expected) => {
  expect((await play(check, states, navigation)).levels).toBe(expected);
});

test('a node that the controller left down says how its fault ends', async () => {
  const { rig } = await play({}, 'iiiiii', 'SSSAAS');
  expect(rig.it.reading.reason).toMatch(/stands until it is up, or .* acknowledge service/);
  rig.engine.acknowledge();
  expect(rig.play('-', 'S').levels).toBe('.');
});

test("a server is not asked while Nav2's manager may be switching it", async () => {
  const { asked, levels } = await play({}, 'aaaadiiuuuuiaaa', 'AASSSSSSSSBBBBA');
  expect([asked, levels]).toEqual(['??------------?', 'S......wwww....']);
});

test('nor is any other node during a transition, or just after one', async () => {
  const states = `a${'d'.repeat(30)}${'i'.repeat(11)}`;
  const { asked } = await play({ pausable: false, timeout: 2 }, states, '');
  expect(asked).toBe(`?${'-'.repeat(40)}?`);
});
