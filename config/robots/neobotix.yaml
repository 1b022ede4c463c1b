# Neobotix platforms with a RelayBoard V2. From neobotix/neo_relayboard_v2-2 and neo_msgs2.
#
#   Nav2 -> cmd_vel_unfiltered -> gate -> cmd_vel -> base
#
# There is no mux, so teleop on cmd_vel goes round the gate.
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
      # Teleop's deadman_button. Without this, Nav2 and the joystick both drive the base.
      joystick_takeover:
        topic: joy
        message_type: sensor_msgs/msg/Joy
        fault_when: any(msg.buttons[5:6])
        if_silent: ok
      # The four standard inputs count once they are heard. Bringup requires those that it publishes.
      robot_state: { if_silent: optional }
      autonomous_mode: { if_silent: optional }
      safety_heartbeat: { if_silent: optional }
      warning_heartbeat: { if_silent: optional }
    # A person releases it with unset_EMstop.
    escalate_service: set_EMstop
    escalate_service_type: neo_srvs2/srv/RelayBoardSetEMStop
    escalate_takes_any_reply: true # it answers false when it is set already
