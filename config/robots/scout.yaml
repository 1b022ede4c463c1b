# AgileX Scout. From agilexrobotics/scout_ros2 and westonrobot/ugv_sdk.
#
#   Nav2 -> cmd_vel_unfiltered -> gate -> /cmd_vel -> base
#
# The driver's names are absolute, and it has no software e-stop.
/**/safety_controller:
  ros__parameters:
    cmd_vel_in_topic: cmd_vel_unfiltered
    cmd_vel_out_topic: /cmd_vel
    rules:
      emergency_stop:
        topic: /scout_status
        message_type: scout_msgs/msg/ScoutStatus
        healthy_while: msg.vehicle_state == 0 # 1 is the e-stop, 2 a fault
        timeout: 0.5
      driver_mode:
        topic: /scout_status
        message_type: scout_msgs/msg/ScoutStatus
        healthy_while: msg.control_mode == 1 # CAN; 3 is the radio control
        timeout: 0.5
      # The four standard inputs count once they are heard. Bringup requires those that it publishes.
      robot_state: { if_silent: optional }
      autonomous_mode: { if_silent: optional }
      safety_heartbeat: { if_silent: optional }
      warning_heartbeat: { if_silent: optional }
