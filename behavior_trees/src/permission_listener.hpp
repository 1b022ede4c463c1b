#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

#include "navigator.hpp"
#include "ros_link.hpp"
#include "rule.hpp"

namespace nav2_safety_controller {

struct Permission {
  enum class Type { kDrive, kHold, kStop, kUnheard };
  Type type;
  /// For the log.
  std::string reason;
};

/// Follows the controller's `~/permission` on a thread of its own: Nav2 spins nothing between
/// goals.
class PermissionListener {
public:
  PermissionListener(const std::string & topic, std::chrono::milliseconds timeout)
      : link_(kNavigator, navigatorNamespace(), {{topic, timeout, "drive"}}),
        topic_(link_.inputs().front().topic),
        is_alive_({{topic_, timeout, {}}}, Clock::now()),
        thread_([this] { listen(); }) {}

  ~PermissionListener() {
    is_closing_ = true;
    thread_.join();
  }

  Permission permission() const {
    const std::lock_guard lock(mutex_);
    if (const auto silence = is_alive_.reason(Clock::now())) {
      return {Permission::Type::kUnheard, failure_.value_or(*silence)};
    }
    const auto reason = topic_ + " is \"" + word_ + "\"";
    if (word_ == "drive" || word_ == "slow") return {Permission::Type::kDrive, reason};
    return {word_ == "hold" ? Permission::Type::kHold : Permission::Type::kStop, reason};
  }

  void waitUntilHeard(std::chrono::milliseconds timeout) const {
    std::unique_lock lock(mutex_);
    heard_.wait_for(lock, timeout, [&] { return is_alive_.allHeard(); });
  }

private:
  static constexpr std::chrono::milliseconds kTick{20};

  void listen() try {
    while (!is_closing_) {
      link_.receive(kTick, [&](size_t, std::string word) {
        const std::lock_guard lock(mutex_);
        word_ = std::move(word);
        is_alive_.hear(0, "true", Clock::now());
        heard_.notify_all();
      });
      const std::lock_guard lock(mutex_);
      is_alive_.tick(Clock::now());
    }
  } catch (const std::exception & error) {
    const std::lock_guard lock(mutex_);
    failure_ = error.what();
  }

  RosLink link_;
  const std::string topic_;
  mutable std::mutex mutex_;
  mutable std::condition_variable heard_;
  /// Any word is a heartbeat, aged as a guard ages its inputs.
  Rule is_alive_;
  std::string word_;
  std::optional<std::string> failure_;
  std::atomic<bool> is_closing_{false};
  std::thread thread_;
};

}  // namespace nav2_safety_controller
