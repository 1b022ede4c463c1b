# Every parameter with its default. Copy this file and keep the lines that you change.
# "/**/" makes the section fit the node in any namespace.
/**/safety_controller:
  ros__parameters:
    # --- Inputs ---

    # The state of the robot (std_msgs/String).
    robot_state_topic: robot_state
    # True in autonomous mode, false in manual mode (std_msgs/Bool).
    autonomous_mode_topic: autonomous_mode
    # True while it is safe to move at all (std_msgs/Bool).
    safety_heartbeat_topic: safety/heartbeat
    # True while it is safe to move autonomously (std_msgs/Bool).
    warning_heartbeat_topic: warning/heartbeat
    # The robot state that allows motion.
    expected_active_state: active
    # False leaves the robot state out of the rule.
    require_robot_state: true
    # False leaves the mode out of the rule.
    require_autonomous_mode: true
    # False leaves the safety heartbeat out of the rule.
    require_safety_heartbeat: true
    # False leaves the warning heartbeat out of the rule.
    require_warning_heartbeat: true
    # Age limit of state and mode, in seconds; 1.0 flickers with a 1 Hz publisher. 0 suits a latched
    # publisher that sends on change only, which must then stay in the graph.
    update_timeout: 1.5
    # Age limit of the heartbeats, in seconds.
    heartbeat_timeout: 1.5
    # More std_msgs/Bool inputs, where true means stop. One that is unheard or stale means stop too.
    # estop_topics: []
    # Age limit of the e-stops, in seconds. Below 0 follows heartbeat_timeout; 0 suits a latched
    # publisher, as for update_timeout.
    estop_timeout: -1.0

    # --- Rules ---

    # Your robot's own signals; docs/rules.md has every key.
    # rules:
    #   button: {topic: platform/emergency_stop, fault_when: msg.data, timeout: 0.5, latch: true}
    #   near: {topic: output_paths, healthy_while: "msg.status[1]", reaction: slow, max_linear_speed: 0.3, max_angular_speed: 0.5}

    # --- Slow and hold ---

    # How hard the gate brakes to a speed limit, in m/s^2 and rad/s^2. It brakes harder where that
    # would outlast 80% of rest_budget.
    slow_deceleration: 1.0
    # The ramp after a slow or a hold, in m/s^2 and rad/s^2.
    resume_acceleration: 0.5
    # A hold becomes a stop when Nav2 has pushed against it for this many seconds with no progress.
    # Keep it under the progress checker's movement_time_allowance.
    max_blind_hold: 5.0
    # A rule's hold becomes a stop after this many seconds. 0 is no limit.
    max_hold: 300.0

    # --- Release ---

    # Seconds of unbroken health before Nav2 is activated.
    recovery_hold: 0.5
    # The hold doubles up to this many seconds while an input flaps.
    max_recovery_hold: 8.0
    # The gate opens once its input has been zero or silent for this many seconds. 0 is off.
    settle_time: 0.3
    # Inputs whose fault needs the reset service: robot_state, autonomous_mode, safety_heartbeat,
    # warning_heartbeat, an e-stop topic, or estop for all of those topics.
    # latch_on: []
    # Where latches and standing faults outlive a restart. Empty is a file under ROS_HOME, one for
    # each domain and namespace.
    latch_file: ""

    # --- Velocity gate ---

    # False judges, logs and records, but sends no velocity, cancel, lifecycle request, lock or
    # escalation. It protects nothing then, and is no replica.
    enforce: true
    # False publishes no velocity at all; only cancelling and deactivating then stop the robot.
    enable_cmd_vel_filter: true
    # Nav2's commands.
    cmd_vel_in_topic: cmd_vel
    # What the base listens to.
    cmd_vel_out_topic: cmd_vel_filtered
    # auto follows the publishers.
    cmd_vel_in_type: auto
    # auto follows the subscribers, else the input.
    cmd_vel_out_type: auto
    # The frame of stamped output, until a stamped command gives one.
    base_frame: base_link
    # Zero is sent when the input stays silent this many seconds after a non-zero command.
    cmd_vel_timeout: 0.5
    # No command passes faster than this many m/s. 0 is off.
    max_linear_speed: 0.0
    # The same in rad/s.
    max_angular_speed: 0.0
    # For a car-like base that reads angular.z so. Limits and ramps then leave it alone.
    angular_is_steering_angle: false
    # A stamped command that is older than this many seconds is not passed. Clocks need not agree,
    # and a zero stamp passes. 0 is off.
    cmd_vel_max_age: 0.0
    # The same for manual commands.
    manual_cmd_vel_max_age: 1.0
    # Zeros repeat at 20 Hz for this many seconds after closing; then each blocked command gives
    # one, so that teleop through a mux works. 0 is for ever.
    stop_pub_timeout: 2.0
    # Braking ramp, in m/s^2 and rad/s^2, for faults of state, mode and warning heartbeat only. It
    # keeps the curvature, ignores new commands and ends within 80% of rest_budget. 0 is off.
    stop_deceleration: 0.0
    # Ramp for the first motion after the gate opens, in m/s^2 and rad/s^2. 0 is off.
    release_acceleration: 0.0
    # Commands that pass in manual mode, while every hold or stop in force allows_manual.
    manual_cmd_vel_topic: ""

    # --- Nav2 ---

    # manager: PAUSE and RESUME. direct: ChangeState on each server, which needs the manager's
    # bond_timeout at 0. auto: manager where a bonded one owns the servers, else direct. none: gate
    # and cancel only.
    lifecycle_mode: auto
    # The manager of the navigation servers. In auto mode others in its namespace are found too.
    lifecycle_manager: lifecycle_manager_navigation
    # The servers for direct mode, in activation order.
    managed_nodes: [controller_server, planner_server, bt_navigator]
    # Renames controller_server in managed_nodes.
    nav2_controller_node: controller_server
    # Renames planner_server in managed_nodes.
    nav2_planner_node: planner_server
    # Renames bt_navigator in managed_nodes.
    nav2_bt_navigator_node: bt_navigator
    # Actions whose goals are cancelled. Your own go first, then Nav2's routes and docking, its
    # navigators, and its controller and behaviors. Absent ones cost no time.
    cancel_actions: [follow_waypoints, follow_gps_waypoints, dock_robot, undock_robot, follow_object, navigate_to_pose, navigate_through_poses, follow_path, spin, backup, drive_on_heading, assisted_teleop, wait, compute_and_track_route]
    # A stop raises escalate when a goal is still live, or no further server has gone down, after
    # this many seconds.
    nav2_stop_timeout: 5.0
    # The robot holds while controller_server leaves get_state unanswered for this many seconds. 0
    # is off; 3.5 s of silence are always a stop, unless a simulator is paused.
    controller_server_timeout: 0.4
    # The same for every other server.
    server_timeout: 0.8

    # --- Escalation ---

    # A service to call when escalate rises, such as the base's e-stop. It is retried until it
    # succeeds.
    escalate_service: ""
    # Such as std_srvs/srv/Trigger. Empty takes it from the graph.
    escalate_service_type: ""
    # For a service that answers success: false only when the e-stop is set already.
    escalate_takes_any_reply: false
    # The fields of the request, such as {data: true}. A type that has fields needs them.
    escalate_request: ""

    # --- Rest check ---

    # nav_msgs/Odometry that confirms the robot came to rest. Motion after rest_budget raises
    # escalate. While it is empty, runaway and not_following read odom.
    odom_topic: ""
    # At or below this many m/s the robot is at rest.
    rest_linear_speed: 0.02
    # The same in rad/s.
    rest_angular_speed: 0.05

    # --- Freezes and replicas ---

    # The live replica with the highest one leads, from when the robot is idle or stopped.
    priority: 0
    # A freeze of the leader this many seconds long is a full stop, and a standby takes over. After
    # any freeze, queued commands are dropped.
    stall_timeout: 0.5
    # A standby sends zero when the leader has been silent for this many seconds.
    peer_timeout: 0.15

    # --- Budgets ---

    # Seconds from the trigger to zero velocity. A slower one is reported.
    zero_budget: 0.05
    # Seconds from the trigger to the published state change. A slower one is reported.
    reaction_time_threshold: 0.1
    # Seconds from the trigger until Nav2 accepts the cancel. A slower one is reported.
    cancel_budget: 0.2
    # Seconds from the trigger until the robot is at rest. It also bounds the braking ramp.
    rest_budget: 0.5
    # Seconds from healthy inputs to an open gate. A slower one is reported.
    recovery_budget: 15.0

    # --- Incidents ---

    # Gets one MCAP file for each stop. Empty is a folder under ROS_HOME.
    incident_dir: ""
    # The oldest files go when there are more. 0 turns recording off.
    incident_max_files: 200
    # The oldest files go when together they are larger.
    incident_max_megabytes: 200.0

    # --- Time ---

    # Stamp output with /clock. Ages always use the monotonic clock.
    use_sim_time: false
