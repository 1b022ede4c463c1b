import { messageOf } from '../../config/userError.js';
import type { Logger } from '../../ros/logger.js';
import type { Senses } from '../checks/senses.js';
import type { ReactionConfig, StepConfig } from '../config/index.js';
import type { Check } from '../engine/check.js';
import type { Trigger } from '../engine/trigger.js';
import { sleep } from '../library/retry.js';
import { fillIn, type Occasion } from './fillIn.js';

/** Starts the steps of a reaction and returns at once. The promise never rejects. */
export type Reactor = (trigger: Trigger, check: Check) => Promise<void>;

/** Runs steps in order. All but `log` and `sleep` go to `run`, which is another process. */
export function createReactor(log: Omit<Logger, 'flush'>, run: Senses['run']): Reactor {
  const locks = new Map<string, Promise<void>>();

  async function perform(step: StepConfig, name: string, occasion: Occasion): Promise<unknown> {
    switch (step.type) {
      case 'log':
        return log[step.level](fillIn(step.message, step.args, occasion));
      case 'sleep':
        return sleep(step.duration * 1000);
      case 'email': {
        const subject = fillIn(step.subject, [], occasion);
        return run({ ...step, subject, message: fillIn(step.message, step.args, occasion) });
      }
      case 'command': {
        const { check, level, reason } = occasion;
        const env = { MONITOR_CHECK: check, MONITOR_LEVEL: level, MONITOR_REASON: reason };
        return run({ ...step, env });
      }
      case 'module':
        return run({
          ...step,
          owner: `reaction ${name}`,
          input: { ...occasion, options: step.options },
        });
      default:
        return run(step);
    }
  }

  async function performAll(config: ReactionConfig, occasion: Occasion): Promise<void> {
    for (const [index, step] of config.steps.entries()) {
      try {
        await perform(step, config.name, occasion);
      } catch (error) {
        log.error(`${config.name}, step ${index + 1} (${step.type}), failed: ${messageOf(error)}`);
        if (config.on_failure === 'stop') return;
      }
    }
  }

  return async (trigger, check) => {
    const { config, attempts } = trigger;
    const { level, reason } = check.reading;
    const occasion = { check: check.config.name, level, reason, message: lastMessageOf(check) };
    const count = config.max_attempts ? ` (attempt ${attempts} of ${config.max_attempts})` : '';

    const turn = (config.lock && locks.get(config.lock)) || Promise.resolve();
    const done = turn.then(() => {
      log[count ? 'info' : 'debug'](`${config.name} runs for ${occasion.check}${count}`);
      return performAll(config, occasion);
    });
    if (config.lock) locks.set(config.lock, done);
    await done;
    trigger.finish(performance.now());
  };
}

function lastMessageOf(check: Check): unknown {
  try {
    return check.probe?.lastMessage?.();
  } catch {
    return undefined; // A reaction must run even if its message cannot be decoded.
  }
}
