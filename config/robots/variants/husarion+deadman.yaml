# On Husarion's pad, button 4 enables teleop, and 0 and 1 work the e-stop. Hold Y.
/**/safety_controller:
  ros__parameters:
    rules:
      deadman:
        topic: joy
        healthy_while: msg.buttons[3] == 1
