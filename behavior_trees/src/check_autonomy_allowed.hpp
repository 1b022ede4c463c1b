#pragma once

#include <rcutils/logging_macros.h>

#include <algorithm>
#include <string>

#include "nav2_safety_controller/autonomy_guard.hpp"
#include "navigator.hpp"
#include "pool.hpp"
#include "ports.hpp"

namespace nav2_safety_controller {

/// SUCCESS while autonomy is allowed, else FAILURE. A tick never waits; the ports are read at load.
class CheckAutonomyAllowed : public BT::ConditionNode {
public:
  using Listener = AutonomyGuard;

  CheckAutonomyAllowed(const std::string & name, const NodeConfig & config, Pool<Listener> & pool)
      : BT::ConditionNode(name, config) {
    const auto options = readOptions();
    guard_ = pool.get(keyOf(options), [&] {
      const auto guard = std::make_shared<AutonomyGuard>(options);
      const auto slowest = std::max(options.update_timeout, options.heartbeat_timeout);
      guard->waitUntilHeard(kDiscovery + std::min(slowest, kLongestPeriod));
      return guard;
    });
  }

  static BT::PortsList providedPorts() {
    const GuardOptions usual;
    return {
        textPort("state_topic", usual.state_topic, "The robot's state"),
        textPort("required_state", usual.required_state, "The state that allows autonomy"),
        textPort("mode_topic", usual.mode_topic, "True in autonomous mode"),
        BT::InputPort<bool>("require_autonomous_mode", true, "False ignores the mode"),
        timePort("update_timeout", usual.update_timeout, "Age limit of state and mode, in ms"),
        textPort("safety_heartbeat_topic", "safety/heartbeat", "True while safe"),
        textPort("warning_heartbeat_topic", "warning/heartbeat", "True while there is no warning"),
        timePort("heartbeat_timeout", usual.heartbeat_timeout,
                 "Age limit of the heartbeats, in ms"),
        textPort("verdict_topic", "safety_controller/safe_to_navigate", "The controller's verdict"),
        timePort("verdict_timeout", usual.verdict_timeout, "Age limit of the verdict, in ms"),
    };
  }

private:
  static constexpr std::chrono::milliseconds kLongestPeriod{5000};

  BT::NodeStatus tick() override {
    if (guard_->isAutonomyAllowed()) return BT::NodeStatus::SUCCESS;
    // Nav2 reports only that the goal failed.
    RCUTILS_LOG_WARN_THROTTLE_NAMED(RCUTILS_STEADY_TIME, 1000, "CheckAutonomyAllowed", "%s",
                                    guard_->getBlockingReason().value_or("was blocked").c_str());
    return BT::NodeStatus::FAILURE;
  }

  /// Some releases of the library would put the default in place of an empty value.
  std::string readTopic(const std::string & key) const {
    const auto given = config().input_ports.find(key);
    const bool is_off = given != config().input_ports.end() && given->second.empty();
    return is_off ? "" : readPort<std::string>(*this, key);
  }

  GuardOptions readOptions() const {
    GuardOptions options;
    options.state_topic = readTopic("state_topic");
    options.required_state = readPort<std::string>(*this, "required_state");
    options.mode_topic = readTopic("mode_topic");
    options.require_autonomous_mode = readPort<bool>(*this, "require_autonomous_mode");
    options.update_timeout = readTime(*this, "update_timeout");
    options.safety_heartbeat_topic = readTopic("safety_heartbeat_topic");
    options.warning_heartbeat_topic = readTopic("warning_heartbeat_topic");
    options.heartbeat_timeout = readTime(*this, "heartbeat_timeout");
    options.verdict_topic = readTopic("verdict_topic");
    options.verdict_timeout = readTime(*this, "verdict_timeout");
    options.node_name = kNavigator;
    options.node_namespace = navigatorNamespace();
    return options;
  }

  static std::string keyOf(const GuardOptions & options) {
    std::string key = options.require_autonomous_mode ? options.mode_topic : "";
    for (const auto & text : {options.state_topic, options.required_state, options.verdict_topic,
                              options.safety_heartbeat_topic, options.warning_heartbeat_topic}) {
      key += '\n' + text;
    }
    for (auto limit :
         {options.update_timeout, options.heartbeat_timeout, options.verdict_timeout}) {
      key += '\n' + std::to_string(limit.count());
    }
    return key;
  }

  std::shared_ptr<AutonomyGuard> guard_;
};

}  // namespace nav2_safety_controller
