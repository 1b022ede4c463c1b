# SICK microScan3 and nanoScan3, on any base. From SICKAG/sick_safetyscanners2.
#
# This keeps Nav2 in step with the scanner, whose own outputs must still stop the drives. A path's
# status is true while its field is clear. The scanner's configuration says which paths are valid
# and which of those are safe: walk into each field once, and see what `status` prints.
/**/safety_controller:
  ros__parameters:
    rules:
      protective_field:
        topic: output_paths
        message_type: sick_safetyscanners2_interfaces/msg/OutputPaths
        healthy_while: any(msg.is_safe) and all(field_is_clear and valid for field_is_clear, valid, safe in zip(msg.status, msg.is_valid, msg.is_safe) if safe)
        timeout: 0.3
        reaction: hold
        clear_time: 2.0
      warning_field:
        topic: output_paths
        message_type: sick_safetyscanners2_interfaces/msg/OutputPaths
        healthy_while: all(field_is_clear for field_is_clear, valid in zip(msg.status, msg.is_valid) if valid)
        timeout: 0.3
        reaction: slow
        max_linear_speed: 0.3
        max_angular_speed: 0.5
      # The four standard inputs count once they are heard. Bringup requires those that it publishes.
      robot_state: { if_silent: optional }
      autonomous_mode: { if_silent: optional }
      safety_heartbeat: { if_silent: optional }
      warning_heartbeat: { if_silent: optional }
