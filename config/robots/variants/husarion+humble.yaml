# Husarion's Humble branch has no mux. The base takes Twist on cmd_vel, and so the gamepad goes round the gate.
/**/safety_controller:
  ros__parameters:
    cmd_vel_out_topic: cmd_vel
    cmd_vel_out_type: twist
    rules:
      joystick_takeover:
        topic: joy
        message_type: sensor_msgs/msg/Joy
        fault_when: any(msg.buttons[4:5])
        if_silent: ok
