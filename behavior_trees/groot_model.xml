<!-- Import this in Groot, beside Nav2's own nav2_tree_nodes.xml. -->
<root BTCPP_format="4">
  <TreeNodesModel>
    <Decorator ID="WhilePermitted">
      <input_port name="permission_topic" type="std::string" default="safety_controller/permission">The controller's permission</input_port>
      <input_port name="timeout" type="int" default="1000">Silence that ends the goal, in ms</input_port>
      <input_port name="start_timeout" type="int" default="15000">How long a new goal waits for a stop to end, in ms</input_port>
    </Decorator>
    <!-- An empty topic is not checked. -->
    <Condition ID="CheckAutonomyAllowed">
      <input_port name="state_topic" type="std::string" default="robot_state">The robot's state</input_port>
      <input_port name="required_state" type="std::string" default="active">The state that allows autonomy</input_port>
      <input_port name="mode_topic" type="std::string" default="autonomous_mode">True in autonomous mode</input_port>
      <input_port name="require_autonomous_mode" type="bool" default="true">False ignores the mode</input_port>
      <input_port name="update_timeout" type="int" default="1500">Age limit of state and mode, in ms</input_port>
      <input_port name="safety_heartbeat_topic" type="std::string" default="safety/heartbeat">True while safe</input_port>
      <input_port name="warning_heartbeat_topic" type="std::string" default="warning/heartbeat">True while there is no warning</input_port>
      <input_port name="heartbeat_timeout" type="int" default="1500">Age limit of the heartbeats, in ms</input_port>
      <input_port name="verdict_topic" type="std::string" default="safety_controller/safe_to_navigate">The controller's verdict</input_port>
      <input_port name="verdict_timeout" type="int" default="500">Age limit of the verdict, in ms</input_port>
    </Condition>
  </TreeNodesModel>
</root>
