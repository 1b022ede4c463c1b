import type { Pose } from '../../ros/messages.js';
import type { CheckOf } from '../config/index.js';
import {
  certainError,
  HEALTHY,
  inSeconds,
  late,
  stale,
  type Probe,
  type Reading,
} from '../engine/probe.js';
import { createFrameTree, type Chain, type Link, type Transform } from './frameTree.js';
import { angleBetween, distanceBetween } from './pose.js';
import type { Sample, Senses, Source } from './senses.js';
import { limitOf, urgencyFor } from './silence.js';

const TF = 'tf2_msgs/msg/TFMessage';
const MOVING: Source['qos'] = { reliability: 'best_effort', durability: 'volatile', depth: 500 };
const FIXED: Source['qos'] = { reliability: 'reliable', durability: 'transient_local', depth: 100 };
/** A jump is over at once, so its fault is kept for long enough to be seen. */
const JUMP_LASTS_MS = 1000;
/** Localisation answers a new initial pose at its next scan. */
const RELOCATION_MS = 3000;

/** The last step that a link gave the robot, for each millisecond of its stamps. */
interface Pace {
  stamp: number;
  metres: number;
  radians: number;
}

/** The age of every link between two frames, and jumps of the one frame in the other. */
export function createTransformProbe(config: CheckOf<'transform'>, senses: Senses): Probe {
  const { from, to, max_jump = Infinity, max_turn = Infinity, duty_cycle } = config;
  const timeout = limitOf(config.timeout);
  const watchesJumps = max_jump < Infinity || max_turn < Infinity;
  const tree = createFrameTree(from, to);
  const paces = new WeakMap<Link, Pace>();
  let pose: Pose | undefined;
  let jump: { fault: Reading; at: number } | undefined;
  let relocatedAt = -Infinity;

  function judgeStep(link: Link, chain: Chain, at: number): void {
    const next = chain.pose();
    const [metres, radians] = [
      distanceBetween(pose ?? next, next),
      angleBetween(pose ?? next, next),
    ];
    pose = next;
    // Messages get lost, and the robot drives on meanwhile.
    const pace = paces.get(link) ?? { stamp: link.stamp, metres: 0, radians: 0 };
    const gap = Math.max(0, link.stamp - pace.stamp);
    let step: { measured: string; limit: string } | undefined;
    if (metres - pace.metres * gap > max_jump) {
      step = { measured: `${metres.toFixed(2)} m`, limit: `${max_jump} m` };
    } else if (radians - pace.radians * gap > max_turn) {
      step = { measured: `${radians.toFixed(2)} rad`, limit: `${max_turn} rad` };
    }
    const share = step || gap === 0 ? 0 : 1 / gap;
    paces.set(link, { stamp: link.stamp, metres: metres * share, radians: radians * share });
    if (!step) return;
    const reason = `${to} jumped by ${step.measured} in ${from} (limit ${step.limit}), through ${nameOf(link)}`;
    jump = { fault: certainError('transform_jump', reason, step.measured), at };
  }

  const hear = (isStatic: boolean) => (sample: Sample) => {
    for (const transform of (sample.decode() as { transforms: Transform[] }).transforms) {
      const link = tree.hear(transform, isStatic, sample.at);
      const chain = tree.chain();
      if (watchesJumps && link && chain?.links.includes(link))
        judgeStep(link, chain, sample.takenAt);
    }
  };

  const common = { message_type: TF, duty_cycle };
  const moving = senses.watch(
    { ...common, topic: 'tf', qos: MOVING, urgency: urgencyFor(timeout) },
    hear(false),
  );
  const fixed = senses.watch(
    { ...common, topic: 'tf_static', qos: FIXED, urgency: 'none' },
    hear(true),
  );
  const relocations = senses.watch(
    {
      topic: 'initialpose',
      message_type: 'geometry_msgs/msg/PoseWithCovarianceStamped',
      urgency: 'none',
      duty_cycle,
    },
    ({ takenAt }) => (relocatedAt = takenAt),
  );

  const ageOf = (link: Link, now: number): number =>
    link.isStatic ? 0 : Math.max(now - link.renewedAt, senses.rosTime() - link.stamp);

  function oldest(now: number): Link | undefined {
    const links = tree.chain()?.links;
    return links?.reduce((a, b) => (ageOf(b, now) > ageOf(a, now) ? b : a));
  }

  return {
    patience: config.timeout * 1000,
    read(now) {
      if (jump && (now - jump.at > JUMP_LASTS_MS || jump.at - relocatedAt < RELOCATION_MS)) {
        jump = undefined;
      }
      if (jump) return jump.fault;
      const link = oldest(now);
      if (!link) {
        const problem = moving.problem();
        const why = problem ? `; tf cannot be heard: ${problem}` : '';
        return stale('transform_missing', `no transforms connect ${from} and ${to}${why}`);
      }
      if (ageOf(link, now) <= timeout) return HEALTHY;
      const age = inSeconds(ageOf(link, now));
      const reason = `the transform ${nameOf(link)} is ${age} old (limit ${inSeconds(timeout)})`;
      return late(stale('transform_old', reason, age));
    },
    values(now) {
      const link = oldest(now);
      return { ...(link && { age: inSeconds(ageOf(link, now)) }) };
    },
    close() {
      for (const feed of [moving, fixed, relocations]) feed.close();
    },
  };
}

const nameOf = ({ parent, child }: Link): string => `${parent} -> ${child}`;
