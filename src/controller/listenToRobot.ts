import type { ControllerParameters } from '../config/controllerSchema.js';
import type { Traffic } from '../formats/telemetry.js';
import type { CommandSource, Interlock } from '../interlock/interlock.js';
import type { Velocity } from '../interlock/velocity.js';
import type { Replica } from '../replicas/replica.js';
import type { Situation } from '../reporting/situation.js';
import { createSpeedometer, type Speedometer } from '../reporting/speedometer.js';
import { PREFIX } from '../reporting/statusTopics.js';
import type { InstalledTypes } from '../ros/installedTypes.js';
import { toMilliseconds } from '../ros/messages.js';
import type { LazySubscription, RosNode } from '../ros/rosNode.js';
import { stampsOf, type Command } from '../ros/twistCodec.js';
import { followOdometry } from './odometry.js';
import { watchRuleTopics, type RuleTopic } from './ruleTopic.js';
import { createVelocityTopics, type VelocityTopics } from './velocityTopics.js';

/** The robot's own topics: those of the rules, the commands, the base and its odometry. */
export interface RobotTopics {
  topics: RuleTopic[];
  velocity: VelocityTopics;
  speeds: Record<'commanded' | 'gated' | 'measured', Speedometer>;
  send(velocity: Velocity, now: number): void;
  /** Subscribes to what a replica in its present role needs, and to no more. */
  follow: (situation: Situation) => void;
  /** Odometry is judged on the tick, so while the gate is open it waits for this. */
  takeOdometry(): void;
}

export interface RobotTopicParts {
  interlock: Interlock;
  replica: Replica;
  types: InstalledTypes;
  assess: () => void;
  record: (traffic: Traffic) => void;
  /** Of Nav2's, after the gate has dealt with it. */
  onCommand: (now: number) => void;
  onError: (error: unknown) => void;
}

/** A standby's `~` is that of the controller that it stands by for. */
export function topicFor(
  { name }: Pick<RosNode, 'name'>,
  { priority }: ControllerParameters,
  topic: string,
): string {
  const isStandby = priority < 0 || name === `${PREFIX}_standby`;
  return isStandby ? topic.replace(/^~/, PREFIX) : topic;
}

/** Hands each message to the interlock, in its own callback. */
export function listenToRobot(
  node: RosNode,
  parameters: ControllerParameters,
  { interlock, replica, ...parts }: RobotTopicParts,
): RobotTopics {
  const { assess, record } = parts;
  const speeds = {
    commanded: createSpeedometer(),
    gated: createSpeedometer(),
    measured: createSpeedometer(),
  };
  const rosTime = (): number => toMilliseconds(node.now());
  let odometry: LazySubscription | undefined;

  const topics = watchRuleTopics(node, interlock.inputs, {
    ...parts,
    nameOf: (topic) => topicFor(node, parameters, topic),
    hear(input, sample, now) {
      replica.wake(now);
      const isNews = interlock.hear(input, sample, now) || interlock.isOutdated(now);
      return isNews && replica.isWatching();
    },
  });

  function hearCommand(source: CommandSource, command: Command | undefined): void {
    const now = performance.now();
    if (interlock.isOutdated(now)) assess();
    const stamps = stampsOf(command, rosTime);
    const isNews = interlock.hearCommand(source, command?.velocity, now, stamps);
    if (command && (source === 'manual') === (interlock.gate.mode() === 'manual'))
      speeds.commanded.note(command.velocity, now);
    if (isNews && interlock.isInCharge()) assess();
    if (source === 'autonomous') parts.onCommand(now);
  }

  function hearOdometry(measured: Velocity, now: number): void {
    interlock.hearOdometry(measured, now);
    speeds.measured.note(measured, now);
  }

  const velocity = createVelocityTopics(node, parameters, {
    autonomous: (command) => hearCommand('autonomous', command),
    manual: (command) => hearCommand('manual', command),
    record,
  });

  return {
    topics,
    velocity,
    speeds,

    send(sent, now) {
      velocity.send(sent);
      speeds.gated.note(sent, now);
    },

    takeOdometry: () => odometry?.catchUp(),

    follow({ role, gate }) {
      const isWatching = replica.isWatching();
      for (const topic of topics) topic.setWatching(isWatching);
      if (role === 'standby') {
        velocity.closeInputs();
        odometry?.close();
        odometry = undefined;
      } else if (!odometry) {
        odometry = followOdometry(node, parameters, hearOdometry, record);
        for (const refresh of velocity.polls.inputs) refresh();
      }
      odometry?.setLazy(gate === 'autonomous');
    },
  };
}
