import type { Custody } from './custody.js';
import type { Stack } from './stack.js';

/** Every such reason has these words. */
export const WAITS_FOR_OPERATOR = 'waits for the operator';

/** Says why we leave Nav2 down, and who must do what. The remedy follows "It needs ...". */
export function whyWithheld(custody: Custody, stack: Stack): { text: string; remedy: string } {
  const manager = stack.manager();
  const isUnconfigured = stack.all().some((server) => server.state() === 'unconfigured');
  const command = isUnconfigured ? 'STARTUP' : 'RESUME';
  const send = `the operator to send ${command} to ${manager?.name ?? "Nav2's lifecycle manager"}`;
  const untilReset = (what: string): ReturnType<typeof whyWithheld> => ({
    text: `Nav2 ${what}, and ${WAITS_FOR_OPERATOR}'s ${command} or reset`,
    remedy: `${send}, or to call safety_controller/reset`,
  });

  if (custody === 'shutdown')
    return {
      text: `Nav2 was shut down, and ${WAITS_FOR_OPERATOR} to launch it again`,
      remedy: 'a new launch of Nav2',
    };
  if (custody === 'operator')
    return untilReset(`was ${isUnconfigured ? 'reset' : 'paused'} through its manager`);
  if (!isUnconfigured) return untilReset('was not paused by this controller');
  if (manager?.settings()?.autostarts) return untilReset('is unconfigured');
  return { text: `Nav2 has autostart off, and ${WAITS_FOR_OPERATOR}'s STARTUP`, remedy: send };
}
