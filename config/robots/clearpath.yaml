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
      # The joystick's two enable buttons. Without this, Nav2 drives on when they are let go.
      joystick_takeover:
        topic: joy_teleop/joy
        message_type: sensor_msgs/msg/Joy
        fault_when: any(msg.buttons[4:6])
        if_silent: ok
    # Nothing here publishes the four standard inputs. Bringup does, and requires them again.
    require_robot_state: false
    require_autonomous_mode: false
    require_safety_heartbeat: false
    require_warning_heartbeat: false
