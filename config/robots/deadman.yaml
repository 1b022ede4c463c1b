# A joystick's deadman, on any base: Nav2 drives only while a button is held.
#
# joy_node must repeat itself, as its default autorepeat_rate of 20 Hz does. Do not take teleop's
# enable_button (5 by default), or teleop sends commands of its own meanwhile.
/**/safety_controller:
  ros__parameters:
    rules:
      deadman:
        topic: joy
        message_type: sensor_msgs/msg/Joy
        healthy_while: msg.buttons[4] == 1
        timeout: 0.5
    # Nothing here publishes the four standard inputs. Bringup does, and requires them again.
    require_robot_state: false
    require_autonomous_mode: false
    require_safety_heartbeat: false
    require_warning_heartbeat: false
