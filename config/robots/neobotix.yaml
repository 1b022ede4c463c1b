# Neobotix platforms with a RelayBoard V2. From neobotix/neo_relayboard_v2-2 and neo_msgs2.
#
#   Nav2 -> cmd_vel_unfiltered -> gate -> cmd_vel -> base
/**/safety_controller:
  ros__parameters:
    cmd_vel_in_topic: cmd_vel_unfiltered
    cmd_vel_out_topic: cmd_vel
    rules:
      # The scanner trips the same circuit as the button. After either, emergency_state stays
      # above 0 while the drives start again.
      emergency_stop:
        topic: emergency_stop_state
        message_type: neo_msgs2/msg/EmergencyStopState
        fault_when: msg.emergency_button_stop or msg.scanner_stop or msg.software_stop or msg.emergency_state != 0
        timeout: 0.5
    # A person releases it with unset_EMstop.
    escalate_service: set_EMstop
    escalate_service_type: neo_srvs2/srv/RelayBoardSetEMStop
    # Nothing here publishes the four standard inputs. Bringup does, and requires them again.
    require_robot_state: false
    require_autonomous_mode: false
    require_safety_heartbeat: false
    require_warning_heartbeat: false
