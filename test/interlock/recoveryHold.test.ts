import { expect, test } from 'vitest';
import { createRecoveryHold } from '../../src/interlock/recoveryHold.js';

/** One character is 500 ms: + is healthy above, and released below. */
function play(health) {
  const hold = createRecoveryHold({ recovery_hold: 0.5, max_recovery_hold: 2 });
  return [...health]
    .map((mark, step) => {
      hold.update(mark === '+', step * 500);
      return step * 500 >= hold.releaseAt() ? '+' : '.';
    })
    .join('');
}

// prettier-ignore
test('a stop is immediate, and a release waits for the hold', () => {
  expect(play('+++++++++.+++')).toBe(
              '.++++++++..++');
});

// prettier-ignore
test('the hold doubles up to its maximum while an input flaps, and a calm spell resets it', () => {
  expect(play('++.++.+++.+++++.++++++++++++.++')).toBe(
              '.+..+...+.....+.....++++++++..+');
});
