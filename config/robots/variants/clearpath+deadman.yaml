# Clearpath's pad has a topic of its own, and its button 4 enables teleop. Hold X, or A on an Xbox pad.
/**/safety_controller:
  ros__parameters:
    rules:
      deadman:
        topic: joy_teleop/joy
        healthy_while: msg.buttons[0] == 1
