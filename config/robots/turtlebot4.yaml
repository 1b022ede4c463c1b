# TurtleBot 4 and iRobot Create 3. From iRobotEducation/irobot_create_msgs and create3_sim.
#
#   Nav2 -> cmd_vel_unfiltered -> gate -> cmd_vel -> base
#
# There is no mux, so teleop on cmd_vel goes round the gate.
/**/safety_controller:
  ros__parameters:
    cmd_vel_in_topic: cmd_vel_unfiltered
    cmd_vel_out_topic: cmd_vel
    rules:
      emergency_stop:
        topic: wheel_status
        message_type: irobot_create_msgs/msg/WheelStatus
        healthy_while: msg.wheels_enabled
      # Bump, cliff, stall and wheel drop. TurtleBot 4's republisher.yaml leaves this topic out:
      # until you put it in, this rule hears nothing and stops nothing.
      hazard:
        topic: hazard_detection
        message_type: irobot_create_msgs/msg/HazardDetectionVector
        fault_when: any(1 <= each.type <= 4 for each in msg.detections)
        if_silent: ok
      # The four standard inputs count once they are heard. Bringup requires those that it publishes.
      robot_state: { if_silent: optional }
      autonomous_mode: { if_silent: optional }
      safety_heartbeat: { if_silent: optional }
      warning_heartbeat: { if_silent: optional }
    # A person releases it with {e_stop_on: false}.
    escalate_service: e_stop
    escalate_service_type: irobot_create_msgs/srv/EStop
    escalate_request: '{e_stop_on: true}'
