#pragma once

#include <algorithm>
#include <chrono>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "nav2_safety_controller/autonomy_guard.hpp"

namespace nav2_safety_controller {

/// Keeps guards listening while trees come and go: Nav2 may load a tree just before it ticks it.
class GuardPool {
public:
  /// One pool serves every factory in the process, and ends with the last of them.
  static std::shared_ptr<GuardPool> shared() {
    static std::mutex mutex;
    static std::weak_ptr<GuardPool> current;
    const std::lock_guard lock(mutex);
    auto pool = current.lock();
    if (!pool) current = pool = std::make_shared<GuardPool>();
    return pool;
  }

  /// A new guard is given time to hear its inputs, so that its first answer is a fair one.
  std::shared_ptr<AutonomyGuard> guardFor(const GuardOptions & options) {
    const std::lock_guard lock(mutex_);
    auto & guard = guards_[keyOf(options)];
    if (!guard) {
      guard = std::make_shared<AutonomyGuard>(options);
      const auto slowest = std::max(options.update_timeout, options.heartbeat_timeout);
      guard->waitUntilHeard(kDiscovery + std::min(slowest, kLongestPeriod));
    }
    return guard;
  }

private:
  /// Fast DDS announces a process every 3 s, so one missed announcement costs that long.
  static constexpr std::chrono::milliseconds kDiscovery{4000};
  static constexpr std::chrono::milliseconds kLongestPeriod{5000};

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

  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<AutonomyGuard>> guards_;
};

}  // namespace nav2_safety_controller
