#include <rcutils/logging_macros.h>

#include <fstream>
#include <regex>
#include <string>

#include "behavior_tree_library.hpp"
#include "guard_pool.hpp"

namespace nav2_safety_controller {
namespace {

/// Nav2's node is on the blackboard, but as a type that differs between distros and needs rclcpp.
/// Its namespace is also on the command line, for a container as for a server on its own.
std::string processNamespace() {
  const std::regex rule("(?:bt_navigator:)?__ns:=(.*)");
  std::ifstream arguments("/proc/self/cmdline");
  std::smatch match;
  for (std::string argument; std::getline(arguments, argument, '\0');) {
    if (std::regex_match(argument, match, rule)) return match[1];
  }
  return "";
}

/// SUCCESS while autonomy is allowed, else FAILURE. A tick never waits; the ports are read at load.
class CheckAutonomyAllowed : public BT::ConditionNode {
public:
  CheckAutonomyAllowed(const std::string & name, const NodeConfig & config, GuardPool & pool)
      : BT::ConditionNode(name, config), guard_(pool.guardFor(readOptions())) {}

  static BT::PortsList providedPorts() {
    const GuardOptions usual;
    const auto text = [](const char * name, const std::string & value, const char * description) {
      return BT::InputPort<std::string>(name, value, description);
    };
    const auto limit = [](const char * name, std::chrono::milliseconds value, const char * what) {
      return BT::InputPort<int>(name, static_cast<int>(value.count()), what);
    };
    return {
        text("state_topic", usual.state_topic, "The robot's state"),
        text("required_state", usual.required_state, "The state that allows autonomy"),
        text("mode_topic", usual.mode_topic, "True in autonomous mode"),
        BT::InputPort<bool>("require_autonomous_mode", true, "False ignores the mode"),
        limit("update_timeout", usual.update_timeout, "Age limit of state and mode, in ms"),
        text("safety_heartbeat_topic", "safety/heartbeat", "True while safe"),
        text("warning_heartbeat_topic", "warning/heartbeat", "True while there is no warning"),
        limit("heartbeat_timeout", usual.heartbeat_timeout, "Age limit of the heartbeats, in ms"),
        text("verdict_topic", "safety_controller/safe_to_navigate", "The controller's verdict"),
        limit("verdict_timeout", usual.verdict_timeout, "Age limit of the verdict, in ms"),
    };
  }

private:
  BT::NodeStatus tick() override {
    if (guard_->isAutonomyAllowed()) return BT::NodeStatus::SUCCESS;
    // Nav2 reports only that the goal failed.
    RCUTILS_LOG_WARN_THROTTLE_NAMED(RCUTILS_STEADY_TIME, 1000, "CheckAutonomyAllowed", "%s",
                                    guard_->getBlockingReason().value_or("was blocked").c_str());
    return BT::NodeStatus::FAILURE;
  }

  template <typename Value>
  Value port(const std::string & key) const {
    const auto value = getInput<Value>(key);
    if (!value) throw BT::RuntimeError(name(), ": cannot read the port ", key, ": ", value.error());
    return *value;
  }

  /// Some releases of the library would put the default in place of an empty value.
  std::string topic(const std::string & key) const {
    const auto given = config().input_ports.find(key);
    const bool is_off = given != config().input_ports.end() && given->second.empty();
    return is_off ? "" : port<std::string>(key);
  }

  GuardOptions readOptions() const {
    GuardOptions options;
    options.state_topic = topic("state_topic");
    options.required_state = port<std::string>("required_state");
    options.mode_topic = topic("mode_topic");
    options.require_autonomous_mode = port<bool>("require_autonomous_mode");
    options.update_timeout = std::chrono::milliseconds(port<int>("update_timeout"));
    options.safety_heartbeat_topic = topic("safety_heartbeat_topic");
    options.warning_heartbeat_topic = topic("warning_heartbeat_topic");
    options.heartbeat_timeout = std::chrono::milliseconds(port<int>("heartbeat_timeout"));
    options.verdict_topic = topic("verdict_topic");
    options.verdict_timeout = std::chrono::milliseconds(port<int>("verdict_timeout"));
    options.node_name = "bt_navigator";
    options.node_namespace = processNamespace();
    return options;
  }

  std::shared_ptr<AutonomyGuard> guard_;
};

}  // namespace
}  // namespace nav2_safety_controller

BT_REGISTER_NODES(factory) {
  using nav2_safety_controller::CheckAutonomyAllowed;
  factory.registerBuilder<CheckAutonomyAllowed>(
      "CheckAutonomyAllowed",
      [pool = nav2_safety_controller::GuardPool::shared()](const auto & name, const auto & config) {
        return std::make_unique<CheckAutonomyAllowed>(name, config, *pool);
      });
}
