/** The stand-in's actions, top tier first. */
export const ACTION_TYPES = {
  follow_waypoints: 'nav2_msgs/action/FollowWaypoints',
  navigate_to_pose: 'nav2_msgs/action/NavigateToPose',
  navigate_through_poses: 'nav2_msgs/action/NavigateThroughPoses',
  follow_path: 'nav2_msgs/action/FollowPath',
  spin: 'nav2_msgs/action/Spin',
  backup: 'nav2_msgs/action/BackUp',
  wait: 'nav2_msgs/action/Wait',
};

export type ActionName = keyof typeof ACTION_TYPES;
