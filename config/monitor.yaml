# yaml-language-server: $schema=monitor.schema.json
#
# Checks for a stock Nav2 robot. Times are seconds; docs/monitor.md lists every key.
#   safety-controller check monitor.yaml            says what each rule means
#   safety-controller monitor --config monitor.yaml
#
# A fault drops both heartbeats, unless `severity` says safety, warning or info (neither).

checks:
  - name: lidar
    type: topic
    topic: scan
    timeout: 0.6 # three scans of a 5 Hz lidar
    hold_for: 2 # a late scan holds the robot and keeps its goal; only a dead lidar stops it
    entity: lidar
    tags: [sensor]

  - name: odometry
    type: topic
    topic: odom
    timeout: 0.5
    hold_for: 2
    while_commanded: cmd_vel_filtered # the gate's output; some simulators send no odom at rest
    entity: base
    tags: [sensor]

  # While the controller has this server paused, that is no fault.
  - name: controller_server
    type: node
    node: controller_server
    state: active
    severity: warning
    grace: 60

  # The costmap stops with its server, so it is judged only while the robot may drive.
  # For the same reason, its fault ends only with the acknowledge service.
  - name: local_costmap
    type: topic
    topic: local_costmap/published_footprint
    timeout: 2
    only_while_navigating: true
    severity: warning

  - name: navigation_progress
    type: action
    action: navigate_to_pose
    feedback_timeout: 5
    severity: warning

  # AMCL publishes only while the robot moves, so silence is no fault here.
  - name: localisation
    type: expression
    topic: amcl_pose
    healthy_while: msg.pose.covariance[0] < 1.0 and msg.pose.covariance[7] < 1.0
    hold: 3
    if_silent: ok
    severity: info

  # These three only report. Once they have proved quiet on your robot, take out `severity`.
  - name: localisation_transform
    type: transform
    from: map
    to: base_link
    timeout: 2
    max_jump: 1.0
    max_turn: 1.0
    only_while_navigating: true # there is none before the initial pose
    severity: info

  - name: lidar_blind
    type: blind
    topic: scan
    open_space: true # false if something is always in range
    entity: lidar
    severity: info

  - name: lidar_frozen
    type: frozen
    topic: scan
    odom_topic: odom
    entity: lidar
    severity: info

  # - name: computer
  #   type: host
  #   max_disk: 98
  #   max_memory: 95
  #   warn: { max_disk: 90, max_load: 1.5 }
  #   severity: warning

  # - name: battery
  #   type: expression
  #   topic: battery_state
  #   healthy_while: msg.percentage > 0.1
  #   warn: { healthy_while: msg.percentage > 0.2 }
  #   hold: 5
  #   timeout: 10
  #   severity: warning

reactions:
  - name: report_sensor
    tags: [sensor]
    repeat: true
    rearm: 30
    steps:
      - type: log
        level: error
        message: '{check} needs attention: {reason}'

  # - name: restart_lidar
  #   checks: [lidar]
  #   repeat: true
  #   rearm: 10
  #   max_attempts: 3
  #   steps:
  #     - type: restart
  #       node: lidar_driver # launched with respawn
