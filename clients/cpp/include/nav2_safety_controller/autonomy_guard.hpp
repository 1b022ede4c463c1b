#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>

namespace nav2_safety_controller {

/// What a guard listens to. An input whose topic is empty is not checked.
struct GuardOptions {
  std::string state_topic = "robot_state";
  std::string mode_topic = "autonomous_mode";
  std::string required_state = "active";
  bool require_autonomous_mode = true;
  /// Age limit of the state and the mode.
  std::chrono::milliseconds update_timeout{1500};

  std::string safety_heartbeat_topic;
  std::string warning_heartbeat_topic;
  std::chrono::milliseconds heartbeat_timeout{1500};

  /// Set it to "safety_controller/safe_to_navigate" to follow all of the controller's rules.
  /// Without it a guard knows of no e-stop, latch or hold.
  std::string verdict_topic;
  std::chrono::milliseconds verdict_timeout{500};

  /// The node that is guarded. Diagnostics name it, and relative topics are in its namespace.
  std::string node_name = "node";
  std::string node_namespace;
};

/// Fills in the name, namespace and topic remappings of an rclcpp node or lifecycle node.
template <typename Node>
GuardOptions optionsFor(Node & node, GuardOptions options = {}) {
  options.node_name = node.get_name();
  options.node_namespace = node.get_namespace();
  for (auto * topic : {&options.state_topic, &options.mode_topic, &options.safety_heartbeat_topic,
                       &options.warning_heartbeat_topic, &options.verdict_topic}) {
    if (!topic->empty()) *topic = node.get_node_topics_interface()->resolve_topic_name(*topic);
  }
  return options;
}

/// Where a guard was asked, for its diagnostic. As a default argument it is the caller's line.
struct CallSite {
  explicit CallSite(const char * file = __builtin_FILE(), int line = __builtin_LINE())
      : file(file), line(line) {}
  const char * file;
  int line;
};

/// Autonomy was not allowed in time. `what()` is the reason.
class AutonomyGuardException : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Tells a node whether it may act on its own. Unheard or stale input means no.
///
/// It listens on a ROS context and thread of its own, so it needs no executor, and waiting on it
/// inside a callback cannot deadlock. Every method may be called from any thread.
class AutonomyGuard {
  struct Shared;
  struct Grant;

public:
  /// Zero does not wait; `std::nullopt` waits without limit.
  using Timeout = std::optional<std::chrono::milliseconds>;
  /// Runs on the guard's thread, so it must not block, nor destroy the guard.
  using OnLost = std::function<void(const std::string & reason)>;

  /// Permission for one piece of work. Once lost it stays lost, even if autonomy comes back.
  class [[nodiscard]] Permit {
  public:
    Permit(Permit &&) noexcept = default;
    Permit & operator=(Permit &&) = delete;
    /// After this returns, the callback is not running and never will.
    ~Permit();

    /// Why permission was lost; nothing while it holds.
    std::optional<std::string> lostReason() const;
    /// True while permission holds.
    explicit operator bool() const { return !lostReason(); }

  private:
    friend class AutonomyGuard;
    Permit(std::shared_ptr<Shared> shared, std::shared_ptr<Grant> grant);
    std::shared_ptr<Shared> shared_;
    std::shared_ptr<Grant> grant_;
  };

  /// Throws std::invalid_argument for bad options and std::runtime_error if ROS does not start.
  explicit AutonomyGuard(const GuardOptions & options = {});
  /// Every permit is lost.
  ~AutonomyGuard();

  /// Never blocks.
  bool isAutonomyAllowed(CallSite site = CallSite()) const;
  /// Every cause, separated by "; ". Nothing while autonomy is allowed. Never blocks.
  std::optional<std::string> getBlockingReason() const;

  /// Returns false if autonomy was not allowed in time.
  [[nodiscard]] bool waitForAutonomy(Timeout timeout = {}, CallSite site = CallSite()) const;
  /// Throws AutonomyGuardException if autonomy was not allowed in time.
  void guardedWait(Timeout timeout = {}, CallSite site = CallSite()) const;
  /// Waits like `guardedWait`, then calls `on_lost` once if permission ends while the permit lives.
  Permit permit(Timeout timeout = {}, OnLost on_lost = {}, CallSite site = CallSite()) const;

  /// Waits until every input has been heard, whatever it said. Returns false if one has not.
  bool waitUntilHeard(std::chrono::milliseconds timeout) const;

private:
  class Listener;
  std::shared_ptr<Shared> shared_;
  std::unique_ptr<Listener> listener_;
};

}  // namespace nav2_safety_controller
