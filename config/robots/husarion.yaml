# Husarion Panther and Lynx. From husarion/husarion_ugv_ros.
#
#   Nav2 -> cmd_vel_unfiltered -> gate -> autonomous/cmd_vel -> Husarion's mux -> base
#
# Nav2 must leave cmd_vel: the mux takes that too, which is a way round the gate.
/**/safety_controller:
  ros__parameters:
    cmd_vel_in_topic: cmd_vel_unfiltered
    cmd_vel_out_topic: autonomous/cmd_vel
    cmd_vel_out_type: twist_stamped
    rules:
      emergency_stop:
        topic: hardware/e_stop
        message_type: std_msgs/msg/Bool
        fault_when: msg.data
        timeout: 0.0 # latched, and sent on change only
      # Without this, Nav2 drives on when the gamepad is let go.
      joystick_takeover:
        topic: twist_mux_controller/source
        message_type: std_msgs/msg/String
        fault_when: msg.data == 'manual'
        if_silent: ok
      # The four standard inputs count once they are heard. Bringup requires those that it publishes.
      robot_state: { if_silent: optional }
      autonomous_mode: { if_silent: optional }
      safety_heartbeat: { if_silent: optional }
      warning_heartbeat: { if_silent: optional }
    # A person releases it with hardware/e_stop_reset.
    escalate_service: hardware/e_stop_trigger
    escalate_service_type: std_srvs/srv/Trigger

/**/default_monitor:
  ros__parameters:
    odom: odometry/filtered
