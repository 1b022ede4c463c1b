import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createRig } from './rig.js';

const STATES = { a: 'active', i: 'inactive', u: 'unconfigured', f: 'finalized' };

/** Each character of `states` is what get_state gives: `-` is no answer, `x` is no node. */
async function levels(check, states, navigation) {
  const rig = createRig({ type: 'node', node: 'server', state: 'active', timeout: 0.25, ...check });
  let seen = '';
  for (const [index, state] of [...states].entries()) {
    rig.senses.findNode = () => (state === 'x' ? undefined : '/server');
    rig.senses.lifecycleState = async () => STATES[state] ?? Promise.reject(new Error('late'));
    seen += rig.play('-', navigation[index]).levels;
    await setImmediate();
  }
  return seen;
}

test.each([
  ['a node that leaves', { state: undefined }, 'aaxxxa', '??????', '....S.'],
  ['a node that hangs', {}, 'aa----', 'AAAAAA', 'S...SS'],
  ['a server that goes down while navigating', {}, 'aaiii', 'AAAAA', 'S..EE'],
  ['a pause, and the activation after it', {}, 'aaiiiaaa', 'AASSSAAA', 'S.......'],
  ['a server that the activation left inactive', {}, 'iiiiii', 'SSSAAA', 'w...EE'],
  ['a pause with no controller to be heard', {}, 'iii', '???', 'SEE'],
  ['a node that is not to be paused', { pausable: false }, 'iii', 'SSS', 'SEE'],
  ['a server that waits to be configured, and then ends', {}, 'uuff', 'SSSS', 'wwwE'],
])('%s', async (_title, check, states, navigation, expected) => {
  expect(await levels(check, states, navigation)).toBe(expected);
});
