import type { ParameterMessage, SetResult } from '../ros/messages.js';
import type { RosNode } from '../ros/rosNode.js';
import { fromParameterMessage } from '../ros/serveParameters.js';
import { createWatchdogProbe } from './checks/watchdogProbe.js';
import type { Senses } from './checks/senses.js';
import { checkSchema } from './config/checkSchema.js';
import type { CheckOf } from './config/index.js';
import { IN_PLAIN_WORDS } from './config/plainWords.js';
import { createCheck } from './engine/check.js';
import type { Engine } from './engine/engine.js';
import type { LatchKeeper } from './latchKeeper.js';
import { createWatchdog } from './library/watchdog.js';

const MAX_CHECKS = 1000;

/** Serves the named watchdogs, and lets nodes register more. It returns the way to add one. */
export function serveWatchdogs(
  node: RosNode,
  engine: Engine,
  watch: Senses['watch'],
  latches: LatchKeeper,
  tick: () => void,
): (config: CheckOf<'watchdog'>) => void {
  function add(config: CheckOf<'watchdog'>): void {
    const prefix = `~/watchdogs/${config.name}`;
    const watchdog = createWatchdog(config.timeout * 1000);
    const openProbe = () => createWatchdogProbe(config, watchdog);
    const check = createCheck(config, openProbe, performance.now());
    latches.restore(check);
    check.update(performance.now(), { navigation: 'unknown' });
    engine.add(check);

    const feed = { topic: `${prefix}/feed`, message_type: 'std_msgs/msg/Empty' };
    watch(feed, ({ at }) => {
      if (config.autostart) watchdog.start(at);
      watchdog.feed(at);
    });
    for (const command of ['start', 'stop', 'reset'] as const) {
      node.serve('std_srvs/srv/Trigger', `${prefix}/${command}`, () => {
        tick();
        watchdog[command](performance.now());
        // An expiry from before a restart of the monitor is held as a latch.
        if (command === 'reset' && !config.latch) check.acknowledge();
        tick();
        const state = watchdog.state(performance.now());
        return { success: state !== 'expired', message: state };
      });
    }
  }

  function register(parameters: ParameterMessage[]): SetResult {
    const refuse = (reason: string): SetResult => ({ successful: false, reason });
    const given = parameters.map(({ name, value }) => [name, fromParameterMessage(value)]);
    const parsed = checkSchema.safeParse(
      { ...Object.fromEntries(given), type: 'watchdog' },
      IN_PLAIN_WORDS,
    );
    if (!parsed.success) {
      const problems = parsed.error.issues.map(({ path, message }) =>
        [...path, message].join(': '),
      );
      return refuse(problems.join('; '));
    }
    const config = parsed.data as CheckOf<'watchdog'>;

    // A node that restarts registers again. That must not loosen or clear what it left behind.
    const known = engine.checks.find((check) => check.config.name === config.name);
    if (known && JSON.stringify(known.config) !== JSON.stringify(config)) {
      return refuse(`"${config.name}" exists with other settings`);
    }
    if (!known && engine.checks.length >= MAX_CHECKS) {
      return refuse(`the limit of ${MAX_CHECKS} checks is reached`);
    }
    if (!known) add(config);
    return { successful: true, reason: '' };
  }

  node.serve(
    'rcl_interfaces/srv/SetParametersAtomically',
    '~/register_watchdog',
    ({ parameters }) => ({ result: register(parameters) }),
  );
  return add;
}
