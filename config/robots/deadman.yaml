# A joystick's deadman, on any base: Nav2 drives only while a button is held.
#
# joy_node must repeat itself, as its default autorepeat_rate of 20 Hz does. Do not take teleop's
# enable_button (5 by default), or teleop sends commands of its own meanwhile. Where a vendor has
# taken button 4, the launch files choose another: see variants/.
/**/safety_controller:
  ros__parameters:
    rules:
      deadman:
        topic: joy
        message_type: sensor_msgs/msg/Joy
        healthy_while: msg.buttons[4] == 1
        timeout: 0.5
      # The four standard inputs count once they are heard. Bringup requires those that it publishes.
      robot_state: { if_silent: optional }
      autonomous_mode: { if_silent: optional }
      safety_heartbeat: { if_silent: optional }
      warning_heartbeat: { if_silent: optional }
