/**
 * What every guard does, whatever its language. A step is one of:
 *   say: topics and the values that they repeat from now on; null falls silent
 *   dissent: the same for a second publisher
 *   ask: a probe command, which must answer `is` at once, or come to answer `becomes`
 *   start: a probe command that has to wait, and `ends`: its answer once the later steps free it
 *   freeze: stops the guard's process, or lets it go on
 * "~" stands for the case's namespace.
 */
const HEALTHY = { robot_state: 'active', autonomous_mode: true };
const allowed = { ask: 'reason', becomes: 'none' };
const blocked = (reason) => ({ ask: 'reason', becomes: reason });
const WRONG_STATE = '~/robot_state is "enabled", not "active"';
const UNHEARD = '~/robot_state has not been heard; ~/autonomous_mode has not been heard';

export const CASES = [
  {
    title: 'blocks until every input has been heard, and names each cause',
    steps: [
      { ask: 'reason', is: UNHEARD },
      { ask: 'allowed', is: 'false' },
      { say: { robot_state: 'active' } },
      blocked('~/autonomous_mode has not been heard'),
      { say: HEALTHY },
      allowed,
      { ask: 'allowed', is: 'true' },
      { say: { robot_state: 'enabled', autonomous_mode: false } },
      blocked(`${WRONG_STATE}; ~/autonomous_mode is false`),
    ],
  },
  {
    title: 'follows renamed topics and another required state',
    options: { state_topic: 'a', mode_topic: 'b', required_state: 'mowing' },
    steps: [
      { say: { a: 'active', b: true } },
      blocked('~/a is "active", not "mowing"'),
      { say: { a: 'mowing' } },
      allowed,
    ],
  },
  {
    title: 'does without a mode that is not required',
    options: { require_autonomous_mode: false },
    steps: [{ say: { robot_state: 'active' } }, allowed],
  },
  {
    title: 'checks the heartbeats and the verdict, each against its own age limit',
    options: {
      state_topic: '',
      mode_topic: '',
      safety_heartbeat_topic: 'safety',
      warning_heartbeat_topic: 'warning',
      heartbeat_timeout: 0.4,
      verdict_topic: 'verdict',
      verdict_timeout: 0.3,
    },
    steps: [
      { say: { safety: false, warning: false, verdict: false } },
      blocked('~/safety is false; ~/warning is false; ~/verdict is false'),
      { say: { safety: true, warning: true, verdict: true } },
      allowed,
      { say: { warning: null, verdict: null } },
      blocked('~/warning is older than 0.4 s; ~/verdict is older than 0.3 s'),
    ],
  },
  {
    title: 'does not flicker between publishers that disagree',
    steps: [
      { say: HEALTHY },
      allowed,
      { dissent: { autonomous_mode: false } },
      blocked('~/autonomous_mode has publishers that disagree'),
      { ask: 'wait 0.3', is: 'false' },
    ],
  },
  {
    title: 'hears a best-effort publisher',
    bestEffort: true,
    steps: [{ say: HEALTHY }, allowed],
  },
  {
    title: 'ends a wait when the time is up, or when autonomy arrives',
    steps: [
      { ask: 'wait 0', is: 'false' },
      { ask: 'wait 0.1', is: 'false' },
      { ask: 'enter 0.1', is: `refused: ${UNHEARD}` },
      { start: 'wait 60' },
      { say: HEALTHY },
      { ends: 'true' },
    ],
  },
  {
    title: 'tells work in progress once that permission is lost, and does not give it back',
    steps: [
      { say: HEALTHY },
      { ask: 'enter 60', is: 'ok' },
      { ask: 'lost', is: 'none' },
      { say: { robot_state: 'enabled' } },
      { ask: 'losses', becomes: '1' },
      { say: HEALTHY },
      allowed,
      { ask: 'lost', is: WRONG_STATE },
      { say: { autonomous_mode: false } },
      blocked('~/autonomous_mode is false'),
      { ask: 'losses', is: '1' },
    ],
  },
  {
    title: 'tells work in progress of a stop that lasted for one message',
    steps: [
      { say: HEALTHY },
      { ask: 'enter 60', is: 'ok' },
      { say: { robot_state: 'enabled' } },
      { say: HEALTHY },
      { ask: 'lost', becomes: WRONG_STATE },
    ],
  },
  {
    title: 'tells work in progress of silence, without being asked',
    options: { update_timeout: 0.5, require_autonomous_mode: false },
    steps: [
      { say: HEALTHY },
      { ask: 'enter 60', is: 'ok' },
      { say: { robot_state: null } },
      { ask: 'losses', becomes: '1' },
      { ask: 'lost', is: '~/robot_state is older than 0.5 s' },
    ],
  },
  {
    title: 'leaves finished work alone',
    steps: [
      { say: HEALTHY },
      { ask: 'enter 60', is: 'ok' },
      { ask: 'leave', is: 'ok' },
      { say: { robot_state: 'enabled' } },
      blocked(WRONG_STATE),
      { ask: 'losses', is: '0' },
    ],
  },
  {
    title: 'does not count what queued up while it was frozen as fresh',
    options: { update_timeout: 0.5, require_autonomous_mode: false },
    steps: [
      { say: HEALTHY },
      allowed,
      { freeze: true },
      { pause: 100 },
      { say: { robot_state: null } },
      { pause: 600 },
      { freeze: false },
      { ask: 'wait 0.3', is: 'false' },
    ],
  },
  {
    title: 'takes permission away when it is closed',
    steps: [
      { say: HEALTHY },
      { ask: 'enter 60', is: 'ok' },
      { ask: 'close', is: 'ok' },
      { ask: 'losses', is: '1' },
      { ask: 'lost', is: 'the guard is closed' },
    ],
  },
];

export const BAD_OPTIONS = [
  [{ update_timeout: 0 }, /^invalid: update_timeout must be/],
  [{ verdict_timeout: -1 }, /^invalid: verdict_timeout must be/],
  [{ state_topic: '', require_autonomous_mode: false }, /^invalid: .*would allow everything/],
];
