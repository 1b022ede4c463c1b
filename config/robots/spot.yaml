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
      # The four standard inputs count once they are heard. Bringup requires those that it publishes.
      robot_state: { if_silent: optional }
      autonomous_mode: { if_silent: optional }
      safety_heartbeat: { if_silent: optional }
      warning_heartbeat: { if_silent: optional }
    # Try it first: it needs the driver's start_estop, and the driver's source doubts that it
    # works. A person releases it with estop/release.
    escalate_service: estop/gentle
    escalate_service_type: std_srvs/srv/Trigger

/**/default_monitor:
  ros__parameters:
    odom: odometry
