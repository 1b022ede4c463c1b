# Polymath's wireless protective stop, on any base. From polymathrobotics/protective-stop.
/**/safety_controller:
  ros__parameters:
    rules:
      protective_stop:
        topic: machine_bridge/pstop_hb
        message_type: protective_stop_msg/msg/ProtectiveStopHeartbeat
        fault_when: msg.stop
        timeout: 0.5 # five beats; silence means stop
      # The four standard inputs count once they are heard. Bringup requires those that it publishes.
      robot_state: { if_silent: optional }
      autonomous_mode: { if_silent: optional }
      safety_heartbeat: { if_silent: optional }
      warning_heartbeat: { if_silent: optional }
