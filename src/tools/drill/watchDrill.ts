import { setTimeout as sleep } from 'node:timers/promises';
import { controllerSchema, odometryTopicOf } from '../../config/controllerSchema.js';
import { UserError } from '../../config/userError.js';
import type { InputReport, Snapshot } from '../../formats/telemetry.js';
import type { RosNode } from '../../ros/rosNode.js';
import { followTelemetry } from '../status/followTelemetry.js';
import { fingerprintOf, followChecks, readAllParameters } from './configuration.js';
import { followMotion } from './followMotion.js';
import { measure, WINDOW } from './measure.js';
import type { MeasuredTrial, Observed } from './report.js';
import { createTrialLog, isInUse, type Trial } from './trials.js';

const FIRST_HEARD_MS = 15_000;
const ANSWER_MS = 5000;
/** A monitor that is heard later still counts, but is listed apart. */
const CHECKS_MS = 1000;

export interface Drill {
  /** As it stands. */
  observed(): Observed;
  /** Also makes sure that the configuration is still the same. */
  finish(): Promise<Observed>;
}

/** Resolves once the controller has been heard. It only subscribes, and reads parameters. */
export async function watchDrill(node: RosNode): Promise<Drill> {
  const log = createTrialLog();
  const checks = followChecks(node);
  const motion = followMotion(node);
  const rules = new Map<string, InputReport>();
  const settled = new Map<Trial, ReturnType<typeof measure>>();
  const flaws = new Set<string>();
  let span: { first: Snapshot; last: Snapshot } | undefined;

  const { link, firstHeard } = followTelemetry(node, (snapshot) => {
    span = { first: span?.first ?? snapshot, last: snapshot };
    motion.see(snapshot);
    log.see(snapshot, checks());
    for (const rule of snapshot.inputs) if (isInUse(rule)) rules.set(rule.name, rule);
    if (!snapshot.enforce)
      flaws.add('The controller ran with enforce: false, and protected nothing.');
  });
  await Promise.race([firstHeard, sleep(FIRST_HEARD_MS)]);
  const heard = link();
  if (heard.type === 'lost') throw new UserError(heard.why);

  const { snapshot } = heard;
  let parameters = await readAllParameters(node, snapshot.node, ANSWER_MS);
  motion.followOdometry(odometryTopicOf({ odom_topic: String(parameters?.odom_topic ?? '') }));
  const rest = {
    linear: Number(parameters?.rest_linear_speed ?? controllerSchema.rest_linear_speed.default),
    angular: Number(parameters?.rest_angular_speed ?? controllerSchema.rest_angular_speed.default),
  };
  const deadline = performance.now() + CHECKS_MS;
  while (checks().length === 0 && performance.now() < deadline) await sleep(50);
  /** Each check as it was first listed. */
  const listed = new Map<string, string>();

  function measured(trial: Trial): MeasuredTrial {
    const measurement = settled.get(trial) ?? measure(trial, motion.heard, rest, motion.now());
    if (motion.now() - trial.at > WINDOW.after) settled.set(trial, measurement);
    return { ...trial, ...measurement };
  }

  const noteChange = (): unknown => flaws.add('The configuration changed during the drill.');

  function observed(): Observed {
    for (const check of checks()) {
      const keys = JSON.stringify(check);
      if ((listed.get(check.name) ?? keys) !== keys) noteChange();
      listed.set(check.name, keys);
    }
    return {
      ...(span ?? { first: snapshot, last: snapshot }),
      rules: [...rules.values()],
      trials: log.trials.map(measured),
      configuration: { parameters, checks: checks() },
      flaws: [...flaws],
    };
  }

  return {
    observed,
    async finish() {
      const last = link();
      const latest =
        last.type === 'live'
          ? await readAllParameters(node, last.snapshot.node, ANSWER_MS)
          : undefined;
      parameters ??= latest;
      const [before, after] = [parameters, latest].map((each) =>
        fingerprintOf({ parameters: each, checks: [] }),
      );
      if (after && before !== after) noteChange();
      return observed();
    },
  };
}
