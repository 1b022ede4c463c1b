# PAL Robotics bases, such as TIAGo's. From pal-robotics/pmb2_robot.
#
#   Nav2 -> cmd_vel_unfiltered -> gate -> cmd_vel -> PAL's twist_mux -> base
#
# These are the mux's three locks, which Nav2 would otherwise push against unawares. The public
# source has no e-stop topic: add a rule for your robot's.
/**/safety_controller:
  ros__parameters:
    cmd_vel_in_topic: cmd_vel_unfiltered
    cmd_vel_out_topic: cmd_vel
    rules:
      joystick_takeover:
        topic: joy_priority
        message_type: std_msgs/msg/Bool
        fault_when: msg.data
        if_silent: ok
      paused:
        topic: pause_navigation
        message_type: std_msgs/msg/Bool
        fault_when: msg.data
        if_silent: ok
        reaction: hold
      closing_loop:
        topic: stop_closing_loop
        message_type: std_msgs/msg/Bool
        fault_when: msg.data
        if_silent: ok
        reaction: hold
      # The four standard inputs count once they are heard. Bringup requires those that it publishes.
      robot_state: { if_silent: optional }
      autonomous_mode: { if_silent: optional }
      safety_heartbeat: { if_silent: optional }
      warning_heartbeat: { if_silent: optional }

/**/default_monitor:
  ros__parameters:
    odom: mobile_base_controller/odom
