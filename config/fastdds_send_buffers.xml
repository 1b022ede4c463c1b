<?xml version="1.0" encoding="UTF-8"?>
<!--
  For Nav2's container, not for this package's nodes. Fast DDS has a few send buffers for a whole
  process, and can deadlock when the bonds hold them all. This lets it make more.
-->
<profiles xmlns="http://www.eprosima.com">
  <participant profile_name="send_buffers" is_default_profile="true">
    <rtps>
      <allocation>
        <send_buffers>
          <preallocated_number>32</preallocated_number>
          <dynamic>true</dynamic>
        </send_buffers>
      </allocation>
    </rtps>
  </participant>
</profiles>
