# On TurtleBot 4's pad, button 4 enables teleop, and 0, 1 and 3 have functions. Hold Y.
/**/safety_controller:
  ros__parameters:
    rules:
      deadman:
        topic: joy
        healthy_while: msg.buttons[2] == 1
