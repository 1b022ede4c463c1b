#pragma once

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <optional>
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
        timeout_(timeout),
        thread_([this] { listen(); }) {}

  ~PermissionListener() {
    is_closing_ = true;
    thread_.join();
  }

  Permission permission() const {
    const std::lock_guard lock(mutex_);
    if (failure_) return {Permission::Type::kUnheard, *failure_};
    if (!word_) return {Permission::Type::kUnheard, topic_ + " has not been heard"};
    if (silence_ > timeout_ || Clock::now() - awake_at_ > timeout_ + kLongestStall) {
      const auto limit = std::to_string(timeout_.count());
      return {Permission::Type::kUnheard, topic_ + " has been silent for " + limit + " ms"};
    }
    const auto reason = topic_ + " is \"" + *word_ + "\"";
    if (word_ == "drive" || word_ == "slow") return {Permission::Type::kDrive, reason};
    return {word_ == "hold" ? Permission::Type::kHold : Permission::Type::kStop, reason};
  }

  void waitUntilHeard(std::chrono::milliseconds timeout) const {
    std::unique_lock lock(mutex_);
    heard_.wait_for(lock, timeout, [&] { return word_.has_value(); });
  }

private:
  static constexpr std::chrono::milliseconds kTick{50};
  static constexpr std::chrono::seconds kLongestStall{5};

  void listen() try {
    while (!is_closing_) {
      std::optional<std::string> word;
      link_.receive(kTick, [&](size_t, std::string received) { word = std::move(received); });
      const std::lock_guard lock(mutex_);
      const auto now = Clock::now();
      // A stall of this process is not the controller's silence. The gate, not the tree, keeps the
      // robot safe meanwhile, so the goal need not pay for it.
      silence_ += std::min<Clock::duration>(now - awake_at_, 2 * kTick);
      awake_at_ = now;
      if (!word) continue;
      word_ = std::move(word);
      silence_ = {};
      heard_.notify_all();
    }
  } catch (const std::exception & error) {
    const std::lock_guard lock(mutex_);
    failure_ = error.what();
  }

  RosLink link_;
  const std::string topic_;
  const std::chrono::milliseconds timeout_;
  mutable std::mutex mutex_;
  mutable std::condition_variable heard_;
  std::optional<std::string> word_;
  Clock::duration silence_{};
  Clock::time_point awake_at_ = Clock::now();
  std::optional<std::string> failure_;
  std::atomic<bool> is_closing_{false};
  std::thread thread_;
};

}  // namespace nav2_safety_controller
