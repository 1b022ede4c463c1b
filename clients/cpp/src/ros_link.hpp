#pragma once

#include <rcl/rcl.h>

#include <functional>
#include <string>
#include <vector>

#include "blockage.hpp"
#include "rule.hpp"

namespace nav2_safety_controller {

/// A guard's ROS side: a hidden node in a context of its own. For one thread at a time.
class RosLink {
public:
  RosLink(const std::string & node_name, const std::string & node_namespace,
          std::vector<Input> inputs);
  ~RosLink();
  RosLink(const RosLink &) = delete;
  RosLink & operator=(const RosLink &) = delete;

  /// As given, with the topic names resolved.
  const std::vector<Input> & inputs() const { return inputs_; }

  /// Waits for messages and hands each over as text, with the index of its input.
  void receive(std::chrono::milliseconds timeout,
               const std::function<void(size_t, std::string)> & on_message);
  /// Inputs start reliable, so that no stop is lost. This gives that up where a publisher has.
  /// Returns how many publishers each input has.
  std::vector<size_t> matchPublishers();
  void publish(const Diagnostic & diagnostic);

private:
  void open(const std::string & node_name, const std::string & node_namespace);
  void close();
  void subscribe(size_t input, rmw_qos_reliability_policy_t reliability);
  std::optional<std::string> take(size_t input);

  std::vector<Input> inputs_;
  std::string guarded_node_;
  rcl_context_t context_ = rcl_get_zero_initialized_context();
  rcl_node_t node_ = rcl_get_zero_initialized_node();
  rcl_publisher_t diagnostics_ = rcl_get_zero_initialized_publisher();
  rcl_wait_set_t wait_set_ = rcl_get_zero_initialized_wait_set();
  std::vector<rcl_subscription_t> subscriptions_;
};

}  // namespace nav2_safety_controller
