#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <mutex>
#include <string>

namespace nav2_safety_controller {

/// How long a new listener is given to find its publishers, so that its first answer is a fair one.
/// Fast DDS announces a process every 3 s, so one missed announcement costs that long.
constexpr std::chrono::milliseconds kDiscovery{4000};

/// Keeps listeners going while trees come and go: Nav2 may load a tree just before it ticks it.
template <typename Listener>
class Pool {
public:
  /// One pool serves every factory in the process, and ends with the last of them.
  static std::shared_ptr<Pool> shared() {
    static std::mutex mutex;
    static std::weak_ptr<Pool> current;
    const std::lock_guard lock(mutex);
    auto pool = current.lock();
    if (!pool) current = pool = std::make_shared<Pool>();
    return pool;
  }

  /// The listener with this key, which `make` makes if there is none yet.
  template <typename Make>
  std::shared_ptr<Listener> get(const std::string & key, Make make) {
    const std::lock_guard lock(mutex_);
    auto & listener = listeners_[key];
    if (!listener) listener = make();
    return listener;
  }

private:
  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<Listener>> listeners_;
};

}  // namespace nav2_safety_controller
