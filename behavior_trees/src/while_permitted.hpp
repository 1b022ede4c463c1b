#pragma once

#include <rcutils/logging_macros.h>

#include <optional>
#include <string>

#include "permission_listener.hpp"
#include "pool.hpp"
#include "ports.hpp"

namespace nav2_safety_controller {

/// Runs its child while the controller permits driving. In a hold it halts the child and stays
/// RUNNING, so the goal lives and the child starts afresh on release. A stop or silence is FAILURE.
class WhilePermitted : public BT::DecoratorNode {
public:
  using Listener = PermissionListener;

  WhilePermitted(const std::string & name, const NodeConfig & config, Pool<Listener> & pool)
      : BT::DecoratorNode(name, config), start_timeout_(readTime(*this, "start_timeout")) {
    const auto topic = readPort<std::string>(*this, "permission_topic");
    const auto timeout = readTime(*this, "timeout");
    if (timeout.count() <= 0) throw BT::RuntimeError(name, ": timeout must be above 0");
    listener_ = pool.get(topic + '\n' + std::to_string(timeout.count()), [&] {
      const auto listener = std::make_shared<PermissionListener>(topic, timeout);
      listener->waitUntilHeard(kDiscovery);
      return listener;
    });
  }

  static BT::PortsList providedPorts() {
    using namespace std::chrono_literals;
    return {
        textPort("permission_topic", "safety_controller/permission", "The controller's permission"),
        timePort("timeout", 1000ms, "Silence that ends the goal, in ms"),
        timePort("start_timeout", 15000ms, "How long a new goal waits for a stop to end, in ms"),
    };
  }

  void halt() override {
    goal_.reset();
    BT::DecoratorNode::halt();
  }

private:
  /// Nav2 gives an action server 20 ms to acknowledge a goal, unless told otherwise.
  static constexpr std::chrono::milliseconds kAcknowledgement{100};
  static constexpr auto kLogger = "WhilePermitted";

  struct Goal {
    Clock::time_point began_at;
    /// There has been a permission other than stop since it began.
    bool is_admitted = false;
    /// Set from the first sight of a hold until the child is halted.
    std::optional<Clock::time_point> halt_at = {};
  };

  BT::NodeStatus tick() override {
    setStatus(BT::NodeStatus::RUNNING);
    const auto now = Clock::now();
    if (!goal_) goal_ = Goal{now};
    const auto [type, reason] = listener_->permission();

    if (type == Permission::Type::kUnheard) return fail(reason);
    if (type == Permission::Type::kStop) {
      // Nav2 takes goals a moment before the controller has finished bringing it up. A goal that
      // came during a real stop is cancelled by the controller, which is alive, meanwhile.
      const bool may_wait = !goal_->is_admitted && now - goal_->began_at < start_timeout_;
      return may_wait ? BT::NodeStatus::RUNNING : fail(reason);
    }
    goal_->is_admitted = true;

    const bool is_held = type == Permission::Type::kHold;
    if (is_held && !goal_->halt_at && child()->status() != BT::NodeStatus::IDLE) {
      RCUTILS_LOG_INFO_NAMED(kLogger, "Waiting: %s", reason.c_str());
      goal_->halt_at = now + kAcknowledgement;
    }
    if (goal_->halt_at) windDown(now);
    if (is_held || goal_->halt_at) return BT::NodeStatus::RUNNING;

    const auto status = child()->executeTick();
    if (status != BT::NodeStatus::RUNNING) goal_.reset();
    return status;
  }

  /// Nav2's action nodes cancel only a goal that they have seen acknowledged. Halted just after a
  /// replan, FollowPath would leave its new goal driving. So the action that is furthest along gets
  /// ticks to hear its answer, while the rest of the tree stands still and sends nothing new.
  void windDown(Clock::time_point now) {
    BT::TreeNode * last = nullptr;
    BT::applyRecursiveVisitor(child(), [&](BT::TreeNode * node) {
      const bool is_running = node->status() == BT::NodeStatus::RUNNING;
      if (is_running && node->type() == BT::NodeType::ACTION) last = node;
    });
    const bool is_running = last && last->executeTick() == BT::NodeStatus::RUNNING;
    if (is_running && now < *goal_->halt_at) return;
    goal_->halt_at.reset();
    haltChild();
  }

  BT::NodeStatus fail(const std::string & reason) {
    // Nav2 reports only that the goal failed.
    RCUTILS_LOG_WARN_NAMED(kLogger, "Ending the goal: %s", reason.c_str());
    goal_.reset();
    haltChild();
    return BT::NodeStatus::FAILURE;
  }

  std::chrono::milliseconds start_timeout_;
  std::shared_ptr<PermissionListener> listener_;
  std::optional<Goal> goal_;
};

}  // namespace nav2_safety_controller
