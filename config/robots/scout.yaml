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
    # Nothing here publishes the four standard inputs. Bringup does, and requires them again.
    require_robot_state: false
    require_autonomous_mode: false
    require_safety_heartbeat: false
    require_warning_heartbeat: false
