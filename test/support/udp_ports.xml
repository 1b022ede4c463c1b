<?xml version="1.0" encoding="UTF-8"?>
<!--
  Makes the tests' nodes listen on UDP alone, and leaves the range of discovery as it is.
  Fast DDS's shared-memory ports from 7000 up are common to all domains, so tests that run side by
  side would unlink each other's: node names go unheard, and errors appear on standard output.
-->
<profiles xmlns="http://www.eprosima.com">
  <participant profile_name="udp_ports" is_default_profile="true">
    <rtps>
      <defaultUnicastLocatorList>
        <locator><udpv4/></locator>
      </defaultUnicastLocatorList>
    </rtps>
  </participant>
</profiles>
