# Polymath's wireless protective stop, on any base. From polymathrobotics/protective-stop.
/**/safety_controller:
  ros__parameters:
    rules:
      protective_stop:
        topic: machine_bridge/pstop_hb
        message_type: protective_stop_msg/msg/ProtectiveStopHeartbeat
        fault_when: msg.stop
        timeout: 0.5 # five beats; silence means stop
    # Nothing here publishes the four standard inputs. Bringup does, and requires them again.
    require_robot_state: false
    require_autonomous_mode: false
    require_safety_heartbeat: false
    require_warning_heartbeat: false
