#include "nav2_safety_controller/autonomy_guard.hpp"

#include <rcutils/logging_macros.h>

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <set>
#include <thread>

#include "blockage.hpp"
#include "ros_link.hpp"
#include "rule.hpp"

namespace nav2_safety_controller {
namespace {

constexpr std::chrono::milliseconds kTick{20};
constexpr std::chrono::milliseconds kGraphPeriod{250};

std::vector<Input> inputsOf(const GuardOptions & options) {
  std::vector<Input> inputs;
  const auto add = [&](const char * limit_name, Input input) {
    if (input.limit.count() <= 0)
      throw std::invalid_argument(limit_name + std::string(" must be above 0"));
    if (!input.topic.empty()) inputs.push_back(std::move(input));
  };
  const auto mode_topic = options.require_autonomous_mode ? options.mode_topic : "";
  add("update_timeout", {options.state_topic, options.update_timeout, options.required_state});
  add("update_timeout", {mode_topic, options.update_timeout, {}});
  add("heartbeat_timeout", {options.safety_heartbeat_topic, options.heartbeat_timeout, {}});
  add("heartbeat_timeout", {options.warning_heartbeat_topic, options.heartbeat_timeout, {}});
  add("verdict_timeout", {options.verdict_topic, options.verdict_timeout, {}});
  if (inputs.empty()) throw std::invalid_argument("a guard with no topic would allow everything");
  return inputs;
}

}  // namespace

struct AutonomyGuard::Grant {
  OnLost on_lost;
  CallSite site;
  std::optional<std::string> lost;
};

/// What the listener, the callers and the permits share. Permits may outlive their guard.
struct AutonomyGuard::Shared {
  explicit Shared(std::vector<Input> inputs) : rule(std::move(inputs), Clock::now()) {}

  /// Held while callbacks run, and taken before `mutex`. A callback may destroy its own permit.
  std::recursive_mutex calling;
  /// Covers the members below and `Grant::lost`. Never held across a callback or a ROS call.
  std::mutex mutex;
  std::condition_variable changed;
  Rule rule;
  Blockage blockage;
  std::set<std::shared_ptr<Grant>> grants;
  /// Why nobody is listening any more.
  std::optional<std::string> ended;

  std::optional<std::string> reason() const { return ended ? ended : rule.reason(Clock::now()); }

  /// Returns the reason, if autonomy was not allowed in time.
  std::optional<std::string> wait(std::unique_lock<std::mutex> & lock, Timeout timeout,
                                  CallSite site) {
    const auto start = Clock::now();
    for (;;) {
      const auto why = reason();
      if (!why) return why;
      blockage.begin(site, Clock::now());
      const auto waited =
          std::chrono::duration_cast<std::chrono::milliseconds>(Clock::now() - start);
      if (ended || (timeout && waited >= *timeout)) return why;
      changed.wait_for(lock, timeout ? std::min(*timeout - waited, kGraphPeriod) : kGraphPeriod);
    }
  }

  /// Marks every permit lost if autonomy is not allowed.
  void revoke() {
    const auto why = reason();
    if (!why) return;
    for (const auto & grant : grants) {
      if (grant->lost) continue;
      grant->lost = why;
      blockage.begin(grant->site, Clock::now());
    }
  }

  /// Applies a change, then tells the holders of lost permits.
  template <typename Change>
  void update(Change change) {
    {
      const std::lock_guard lock(mutex);
      revoke();  // An input may have been stale until this very message.
      change();
      revoke();
    }
    changed.notify_all();
    const std::lock_guard callbacks(calling);
    while (const auto grant = takeLostGrant()) {
      try {
        if (grant->on_lost) grant->on_lost(*grant->lost);
      } catch (...) {
        RCUTILS_LOG_ERROR_NAMED("autonomy_guard", "an on_lost callback threw an exception");
      }
    }
  }

  std::shared_ptr<Grant> takeLostGrant() {
    const std::lock_guard lock(mutex);
    const auto found =
        std::find_if(grants.begin(), grants.end(), [](auto & it) { return it->lost; });
    return found == grants.end() ? nullptr : grants.extract(found).value();
  }
};

class AutonomyGuard::Listener {
public:
  explicit Listener(const GuardOptions & options)
      : link_(options.node_name, options.node_namespace, inputsOf(options)),
        shared_(std::make_shared<Shared>(link_.inputs())),
        thread_([this] { run(); }) {}

  ~Listener() {
    is_closing_ = true;
    thread_.join();
  }

  const std::shared_ptr<Shared> & shared() const { return shared_; }

private:
  void run() {
    std::string why = "the guard is closed";
    try {
      while (!is_closing_) turn();
    } catch (const std::exception & error) {
      why = error.what();
    }
    shared_->update([&] { shared_->ended = why; });
  }

  void turn() {
    link_.receive(kTick, [&](size_t input, std::string value) {
      shared_->update([&] { shared_->rule.hear(input, std::move(value), Clock::now()); });
    });
    std::optional<Diagnostic> diagnostic;
    shared_->update([&] {
      shared_->rule.tick(Clock::now());
      diagnostic = shared_->blockage.report(shared_->reason(), Clock::now());
    });
    if (diagnostic) link_.publish(*diagnostic);
    if (Clock::now() - matched_at_ < kGraphPeriod) return;
    auto counts = link_.matchPublishers();
    shared_->update([&] { shared_->rule.countPublishers(std::move(counts)); });
    matched_at_ = Clock::now();
  }

  RosLink link_;
  std::shared_ptr<Shared> shared_;
  Clock::time_point matched_at_;
  std::atomic<bool> is_closing_{false};
  std::thread thread_;
};

AutonomyGuard::AutonomyGuard(const GuardOptions & options)
    : listener_(std::make_unique<Listener>(options)) {
  shared_ = listener_->shared();
}

AutonomyGuard::~AutonomyGuard() = default;

bool AutonomyGuard::isAutonomyAllowed(CallSite site) const {
  return waitForAutonomy(std::chrono::milliseconds(0), site);
}

std::optional<std::string> AutonomyGuard::getBlockingReason() const {
  const std::lock_guard lock(shared_->mutex);
  return shared_->reason();
}

bool AutonomyGuard::waitForAutonomy(Timeout timeout, CallSite site) const {
  const auto shared = shared_;
  std::unique_lock lock(shared->mutex);
  return !shared->wait(lock, timeout, site);
}

void AutonomyGuard::guardedWait(Timeout timeout, CallSite site) const {
  static_cast<void>(permit(timeout, {}, site));
}

AutonomyGuard::Permit AutonomyGuard::permit(Timeout timeout, OnLost on_lost, CallSite site) const {
  const auto shared = shared_;
  const auto grant = std::make_shared<Grant>(Grant{std::move(on_lost), site, {}});
  std::unique_lock lock(shared->mutex);
  if (const auto why = shared->wait(lock, timeout, site)) throw AutonomyGuardException(*why);
  shared->grants.insert(grant);
  return Permit(shared, grant);
}

bool AutonomyGuard::waitUntilHeard(std::chrono::milliseconds timeout) const {
  const auto shared = shared_;
  std::unique_lock lock(shared->mutex);
  shared->changed.wait_for(lock, timeout, [&] { return shared->ended || shared->rule.allHeard(); });
  return shared->rule.allHeard();
}

AutonomyGuard::Permit::Permit(std::shared_ptr<Shared> shared, std::shared_ptr<Grant> grant)
    : shared_(std::move(shared)), grant_(std::move(grant)) {}

AutonomyGuard::Permit::~Permit() {
  if (!shared_) return;
  const std::lock_guard callbacks(shared_->calling);
  const std::lock_guard lock(shared_->mutex);
  shared_->grants.erase(grant_);
}

std::optional<std::string> AutonomyGuard::Permit::lostReason() const {
  if (!shared_) return "the permit was moved";
  const std::lock_guard lock(shared_->mutex);
  shared_->revoke();
  return grant_->lost;
}

}  // namespace nav2_safety_controller
