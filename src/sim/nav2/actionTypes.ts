import { hasInterfaces } from '../../ros/hasInterfaces.js';

/** Without Nav2's own type, a dock's pose is sent as a navigation's. The controller reads only the goal's status. */
export const HAS_DOCK_TYPE = hasInterfaces('nav2_msgs', 'nav2_msgs__action__DockRobot.js');

/** The stand-in's actions, top tier first. */
export const ACTION_TYPES = {
  follow_waypoints: 'nav2_msgs/action/FollowWaypoints',
  dock_robot: `nav2_msgs/action/${HAS_DOCK_TYPE ? 'DockRobot' : 'NavigateToPose'}`,
  navigate_to_pose: 'nav2_msgs/action/NavigateToPose',
  navigate_through_poses: 'nav2_msgs/action/NavigateThroughPoses',
  follow_path: 'nav2_msgs/action/FollowPath',
  spin: 'nav2_msgs/action/Spin',
  backup: 'nav2_msgs/action/BackUp',
  wait: 'nav2_msgs/action/Wait',
};

export type ActionName = keyof typeof ACTION_TYPES;
