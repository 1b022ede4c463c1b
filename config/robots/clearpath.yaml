# Clearpath platforms, such as Husky and Jackal. From clearpathrobotics/clearpath_common.
#
#   Nav2 -> cmd_vel_unfiltered -> gate -> cmd_vel -> Clearpath's twist_mux -> base
#
# The mux ranks its joystick, radio and marker above the gate. Only the joystick is noticed.
/**/safety_controller:
  ros__parameters:
    cmd_vel_in_topic: cmd_vel_unfiltered
    cmd_vel_out_topic: cmd_vel
    rules:
      emergency_stop:
        topic: platform/emergency_stop
        message_type: std_msgs/msg/Bool
        fault_when: msg.data
        timeout: 2.5 # its rate depends on the platform
      # The mux's other lock, on platforms that have it.
      safety_stop:
        topic: platform/safety_stop
        message_type: std_msgs/msg/Bool
        fault_when: msg.data
        if_silent: ok
      # The joystick's two enable buttons. Without this, Nav2 drives on when they are let go.
      # Only the Xbox pad has 15 buttons or more, and only there are they 6 and 7.
      joystick_takeover:
        topic: joy_teleop/joy
        message_type: sensor_msgs/msg/Joy
        fault_when: any(msg.buttons[6:8]) if len(msg.buttons) >= 15 else any(msg.buttons[4:6])
        if_silent: ok
      # The four standard inputs count once they are heard. Bringup requires those that it publishes.
      robot_state: { if_silent: optional }
      autonomous_mode: { if_silent: optional }
      safety_heartbeat: { if_silent: optional }
      warning_heartbeat: { if_silent: optional }

/**/default_monitor:
  ros__parameters:
    odom: platform/odom
