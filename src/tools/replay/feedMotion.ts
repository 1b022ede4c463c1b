import { odometryTopicOf, type ControllerParameters } from '../../config/controllerSchema.js';
import type { CommandSource, Interlock } from '../../interlock/interlock.js';
import { sumUpGoals } from '../../ros/goalStatus.js';
import type { MessageOf } from '../../ros/messages.js';
import {
  decodeCommand,
  decodeOdometry,
  stampsOf,
  TWIST_TYPES,
  type Command,
} from '../../ros/twistCodec.js';
import type { Resolve } from './names.js';
import type { Player } from './player.js';

/** Tells the interlock of the bag's commands, odometry and goals. */
export function feedMotion(
  interlock: Interlock,
  { parameters, resolve }: { parameters: ControllerParameters; resolve: Resolve },
  player: Player,
  rosTime: () => number,
): void {
  /** No command stands for one that could not be read. Returns whether the bag has any. */
  function onCommands(name: string, hear: (command: Command | undefined) => void): boolean {
    const topic = name ? player.find(resolve(name)) : undefined;
    if (!topic) return false;
    const kind = topic.type === TWIST_TYPES.twist_stamped ? 'twist_stamped' : 'twist';
    player.listen(topic.name, (bytes) => {
      const command = decodeCommand(bytes, kind);
      hear(typeof command === 'string' ? undefined : command);
    });
    return true;
  }

  const offerAs = (source: CommandSource) => (command: Command | undefined) => {
    const stamps = stampsOf(command, rosTime);
    if (interlock.hearCommand(source, command?.velocity, player.now(), stamps))
      player.wakeBy(player.now());
  };

  const hasCommands = onCommands(parameters.cmd_vel_in_topic, offerAs('autonomous'));
  onCommands(parameters.manual_cmd_vel_topic, offerAs('manual'));
  onCommands(parameters.cmd_vel_out_topic, (command) => {
    if (command) interlock.hearRelayed(command.velocity, player.now());
  });
  // Without the commands, all motion would be a runaway.
  if (hasCommands)
    player.listen(resolve(odometryTopicOf(parameters)), (bytes) => {
      const measured = decodeOdometry(bytes);
      if (measured) interlock.hearOdometry(measured, player.now());
    });

  for (const action of new Set(parameters.cancel_actions)) {
    const topic = player.find(resolve(`${action}/_action/status`));
    if (!topic) continue;
    player.listen(topic.name, (bytes) => {
      const { status_list } = topic.decode(bytes) as MessageOf<'action_msgs/msg/GoalStatusArray'>;
      interlock.hearGoals({ action, ...sumUpGoals(status_list) }, player.now());
    });
  }
}
