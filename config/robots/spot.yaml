# Boston Dynamics Spot. From bdaiinstitute/spot_ros2.
#
#   Nav2 -> cmd_vel_unfiltered -> gate -> cmd_vel -> base
#
# A command lasts 0.125 s, so Nav2 must send more than 8 a second. A takeover by the tablet is not noticed.
/**/safety_controller:
  ros__parameters:
    cmd_vel_in_topic: cmd_vel_unfiltered
    cmd_vel_out_topic: cmd_vel
    rules:
      emergency_stop:
        topic: status/estop
        message_type: spot_msgs/msg/EStopStateArray
        # 2 is STATE_NOT_ESTOPPED.
        healthy_while: len(msg.estop_states) > 0 and all(each.state == 2 for each in msg.estop_states)
    # Try it first: it needs the driver's start_estop, and the driver's source doubts that it
    # works. A person releases it with estop/release.
    escalate_service: estop/gentle
    escalate_service_type: std_srvs/srv/Trigger
    # Nothing here publishes the four standard inputs. Bringup does, and requires them again.
    require_robot_state: false
    require_autonomous_mode: false
    require_safety_heartbeat: false
    require_warning_heartbeat: false
