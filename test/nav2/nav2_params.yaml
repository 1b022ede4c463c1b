# Nav2 Jazzy for the simulated robot, and our nodes' sections. What is left out has Nav2's default.
bt_navigator:
  ros__parameters:
    # Generous, for an unoptimised Nav2 on a busy machine.
    default_server_timeout: 2000
    wait_for_service_timeout: 10000
    error_code_names: [compute_path_error_code, follow_path_error_code]

amcl:
  ros__parameters:
    # The simulated robot's odometry does not drift.
    alpha1: 0.02
    alpha2: 0.02
    alpha3: 0.02
    alpha4: 0.02

controller_server:
  ros__parameters:
    controller_frequency: 20.0
    costmap_update_timeout: 2.0
    controller_plugins: [FollowPath]
    FollowPath:
      plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController
      desired_linear_vel: 0.5
      transform_tolerance: 1.0
    goal_checker_plugins: [goal_checker]
    goal_checker:
      plugin: nav2_controller::SimpleGoalChecker
      yaw_goal_tolerance: 3.2

local_costmap:
  local_costmap:
    ros__parameters:
      global_frame: odom
      rolling_window: true
      width: 3
      height: 3
      resolution: 0.1
      transform_tolerance: 1.0
      plugins: [obstacles, inflation]
      obstacles:
        plugin: nav2_costmap_2d::ObstacleLayer
        observation_sources: scan
        scan: { topic: /scan, data_type: LaserScan, max_obstacle_height: 2.0 }
      inflation: { plugin: 'nav2_costmap_2d::InflationLayer' }

global_costmap:
  global_costmap:
    ros__parameters:
      robot_radius: 0.4
      transform_tolerance: 1.0
      plugins: [map, inflation]
      map: { plugin: 'nav2_costmap_2d::StaticLayer' }
      inflation: { plugin: 'nav2_costmap_2d::InflationLayer' }

planner_server:
  ros__parameters:
    # A goal in a wall has no path, which starts the recoveries.
    GridBased: { plugin: 'nav2_navfn_planner::NavfnPlanner', tolerance: 0.1 }
    costmap_update_timeout: 2.0

behavior_server:
  ros__parameters:
    transform_tolerance: 1.0

# As nav2_bringup has it: a failed waypoint starts the next one.
waypoint_follower:
  ros__parameters:
    stop_on_failure: false

collision_monitor:
  ros__parameters:
    base_frame_id: base_link
    stop_pub_timeout: 2.0
    # Or it can wait on a paused simulator's clock until Nav2's manager takes it for dead.
    base_shift_correction: false
    polygons: [body]
    body: { type: circle, radius: 0.3, action_type: stop }
    observation_sources: [scan]
    scan: { type: scan }
    # Longer than the monitor's limit, so that the scenario's stop is ours.
    source_timeout: 3.0

docking_server:
  ros__parameters:
    dock_plugins: [dock]
    dock: { plugin: 'opennav_docking::SimpleChargingDock', use_battery_status: false }
    controller: { use_collision_detection: false, transform_tolerance: 1.0 }

safety_controller:
  ros__parameters:
    estop_topics: [estop]
    manual_cmd_vel_topic: cmd_vel_manual
    odom_topic: odom
    # Fifty stops in a row are not a flapping input.
    max_recovery_hold: 0.5

safety_monitor:
  ros__parameters:
    safe_operation_timeout: 0.5

robot_state_machine:
  ros__parameters:
    autonomous_mode: true
    start_up_time: 0.5
