# twist_mux between the gate and the base:
#
#   Nav2 -> cmd_vel -> safety_controller -> cmd_vel_filtered -> twist_mux -> cmd_vel_out -> base
#
#   ros2 run twist_mux twist_mux --ros-args --params-file twist_mux.yaml
#
# A lock makes twist_mux go silent; it sends no zero. So the gate's input stays above the lock,
# where its zeros get through, and the lock holds back only what does not pass the gate.
/**/twist_mux:
  ros__parameters:
    # For releases that have it. The gate's output follows either type.
    use_stamped: false
    topics:
      # A person at the joystick. The controller does not judge this input at all.
      joystick: { topic: cmd_vel_joy, timeout: 0.5, priority: 100 }
      navigation: { topic: cmd_vel_filtered, timeout: 0.5, priority: 50 }
      # Any other autonomous source, such as a line follower.
      other_autonomy: { topic: cmd_vel_other, timeout: 0.5, priority: 10 }
    locks:
      # Masks lower priorities. With a timeout, a dead controller locks too.
      safety: { topic: safety_controller/lock, timeout: 0.5, priority: 20 }
