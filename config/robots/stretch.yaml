# Hello Robot Stretch. From hello-robot/stretch_ros2.
#
#   Nav2 -> cmd_vel -> gate -> /stretch/cmd_vel -> base
#
# Nav2 must not be remapped to /stretch/cmd_vel.
/**/safety_controller:
  ros__parameters:
    cmd_vel_out_topic: /stretch/cmd_vel
    stop_pub_timeout: 0.2 # outside navigation mode the driver logs an error for each zero
    rules:
      emergency_stop:
        topic: is_runstopped
        message_type: std_msgs/msg/Bool
        fault_when: msg.data
        timeout: 1.0
      driver_mode:
        topic: mode
        message_type: std_msgs/msg/String
        healthy_while: msg.data == 'navigation'
        timeout: 1.0
      # The four standard inputs count once they are heard. Bringup requires those that it publishes.
      robot_state: { if_silent: optional }
      autonomous_mode: { if_silent: optional }
      safety_heartbeat: { if_silent: optional }
      warning_heartbeat: { if_silent: optional }
    # A person releases it with the runstop button, or with {data: false}.
    escalate_service: /runstop
    escalate_service_type: std_srvs/srv/SetBool
    escalate_request: '{data: true}'
