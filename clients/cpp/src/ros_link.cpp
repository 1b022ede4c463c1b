#include "ros_link.hpp"

#include <diagnostic_msgs/msg/diagnostic_array.h>
#include <diagnostic_msgs/msg/diagnostic_status.h>
#include <diagnostic_msgs/msg/key_value.h>
#include <rcl/error_handling.h>
#include <rcl/graph.h>
#include <rosidl_runtime_c/string_functions.h>
#include <std_msgs/msg/bool.h>
#include <std_msgs/msg/string.h>

#include <atomic>
#include <memory>
#include <stdexcept>

namespace nav2_safety_controller {
namespace {

void check(rcl_ret_t result, const std::string & action) {
  if (result == RCL_RET_OK) return;
  const std::string cause = rcl_get_error_string().str;
  rcl_reset_error();
  throw std::runtime_error("the guard cannot " + action + ": " + cause);
}

/// For clean-up, where nothing can be done about a failure.
void ignore(rcl_ret_t) { rcl_reset_error(); }

void assign(rosidl_runtime_c__String & field, const std::string & text) {
  if (!rosidl_runtime_c__String__assign(&field, text.c_str())) throw std::bad_alloc();
}

}  // namespace

RosLink::RosLink(const std::string & node_name, const std::string & node_namespace,
                 std::vector<Input> inputs)
    : inputs_(std::move(inputs)),
      subscriptions_(inputs_.size(), rcl_get_zero_initialized_subscription()) {
  try {
    open(node_name, node_namespace);
  } catch (...) {
    close();
    throw;
  }
}

RosLink::~RosLink() { close(); }

void RosLink::open(const std::string & node_name, const std::string & node_namespace) {
  const auto allocator = rcl_get_default_allocator();
  auto init_options = rcl_get_zero_initialized_init_options();
  check(rcl_init_options_init(&init_options, allocator), "start ROS");
  const auto started = rcl_init(0, nullptr, &init_options, &context_);
  [[maybe_unused]] const auto released = rcl_init_options_fini(&init_options);
  check(started, "start ROS");

  static std::atomic<int> guards{0};
  const auto name = "_" + node_name + "_guard_" + std::to_string(++guards);
  auto node_options = rcl_node_get_default_options();
  node_options.enable_rosout = false;
  check(rcl_node_init(&node_, name.c_str(), node_namespace.c_str(), &context_, &node_options),
        "start its node");
  const std::string resolved_namespace = rcl_node_get_namespace(&node_);
  guarded_node_ = (resolved_namespace == "/" ? "" : resolved_namespace) + "/" + node_name;

  const auto publisher_options = rcl_publisher_get_default_options();
  check(rcl_publisher_init(&diagnostics_, &node_,
                           ROSIDL_GET_MSG_TYPE_SUPPORT(diagnostic_msgs, msg, DiagnosticArray),
                           "/diagnostics", &publisher_options),
        "publish /diagnostics");
  for (size_t i = 0; i < inputs_.size(); ++i) {
    subscribe(i, RMW_QOS_POLICY_RELIABILITY_RELIABLE);
    inputs_[i].topic = rcl_subscription_get_topic_name(&subscriptions_[i]);
  }
  check(rcl_wait_set_init(&wait_set_, inputs_.size(), 0, 0, 0, 0, 0, &context_, allocator), "wait");
}

void RosLink::close() {
  ignore(rcl_wait_set_fini(&wait_set_));
  for (auto & subscription : subscriptions_) ignore(rcl_subscription_fini(&subscription, &node_));
  ignore(rcl_publisher_fini(&diagnostics_, &node_));
  ignore(rcl_node_fini(&node_));
  ignore(rcl_shutdown(&context_));
  ignore(rcl_context_fini(&context_));
}

void RosLink::subscribe(size_t input, rmw_qos_reliability_policy_t reliability) {
  const auto & topic = inputs_[input].topic;
  const auto * type = inputs_[input].required ? ROSIDL_GET_MSG_TYPE_SUPPORT(std_msgs, msg, String)
                                              : ROSIDL_GET_MSG_TYPE_SUPPORT(std_msgs, msg, Bool);
  auto options = rcl_subscription_get_default_options();
  options.qos.reliability = reliability;
  check(rcl_subscription_init(&subscriptions_[input], &node_, type, topic.c_str(), &options),
        "subscribe to " + topic);
}

std::vector<size_t> RosLink::matchPublishers() {
  constexpr auto kBestEffort = RMW_QOS_POLICY_RELIABILITY_BEST_EFFORT;
  auto allocator = rcl_get_default_allocator();
  std::vector<size_t> counts;
  for (size_t i = 0; i < inputs_.size(); ++i) {
    auto found = rcl_get_zero_initialized_topic_endpoint_info_array();
    check(rcl_get_publishers_info_by_topic(&node_, &allocator, inputs_[i].topic.c_str(), false,
                                           &found),
          "read the graph");
    const bool is_unmatched = std::any_of(
        found.info_array, found.info_array + found.size,
        [](const auto & publisher) { return publisher.qos_profile.reliability == kBestEffort; });
    counts.push_back(found.size);
    ignore(rcl_topic_endpoint_info_array_fini(&found, &allocator));
    if (!is_unmatched) continue;
    if (rcl_subscription_get_options(&subscriptions_[i])->qos.reliability == kBestEffort) continue;
    ignore(rcl_subscription_fini(&subscriptions_[i], &node_));
    subscriptions_[i] = rcl_get_zero_initialized_subscription();
    subscribe(i, kBestEffort);
  }
  return counts;
}

std::optional<std::string> RosLink::take(size_t input) {
  const auto takeInto = [&](void * message) {
    const auto result = rcl_take(&subscriptions_[input], message, nullptr, nullptr);
    if (result != RCL_RET_SUBSCRIPTION_TAKE_FAILED) check(result, "read " + inputs_[input].topic);
    return result == RCL_RET_OK;
  };
  if (!inputs_[input].required) {
    std_msgs__msg__Bool message{};
    if (!takeInto(&message)) return {};
    return message.data ? "true" : "false";
  }
  const std::unique_ptr<std_msgs__msg__String, decltype(&std_msgs__msg__String__destroy)> message(
      std_msgs__msg__String__create(), std_msgs__msg__String__destroy);
  if (!takeInto(message.get())) return {};
  return std::string(message->data.data, message->data.size);
}

void RosLink::receive(std::chrono::milliseconds timeout,
                      const std::function<void(size_t, std::string)> & on_message) {
  check(rcl_wait_set_clear(&wait_set_), "wait");
  for (const auto & subscription : subscriptions_) {
    check(rcl_wait_set_add_subscription(&wait_set_, &subscription, nullptr), "wait");
  }
  const auto result = rcl_wait(&wait_set_, std::chrono::nanoseconds(timeout).count());
  if (result == RCL_RET_TIMEOUT) return;
  check(result, "wait");
  for (size_t i = 0; i < inputs_.size(); ++i) {
    if (auto value = take(i)) on_message(i, std::move(*value));
  }
}

void RosLink::publish(const Diagnostic & diagnostic) {
  using Array = diagnostic_msgs__msg__DiagnosticArray;
  const std::unique_ptr<Array, void (*)(Array *)> array(
      diagnostic_msgs__msg__DiagnosticArray__create(),
      diagnostic_msgs__msg__DiagnosticArray__destroy);
  auto values = diagnostic.values;
  values.insert(values.begin(), {"node", guarded_node_});
  if (!array || !diagnostic_msgs__msg__DiagnosticStatus__Sequence__init(&array->status, 1) ||
      !diagnostic_msgs__msg__KeyValue__Sequence__init(&array->status.data->values, values.size())) {
    throw std::bad_alloc();
  }

  const std::chrono::nanoseconds now = std::chrono::system_clock::now().time_since_epoch();
  array->header.stamp.sec = static_cast<int32_t>(now.count() / 1'000'000'000);
  array->header.stamp.nanosec = static_cast<uint32_t>(now.count() % 1'000'000'000);
  auto & status = *array->status.data;
  status.level = diagnostic_msgs__msg__DiagnosticStatus__OK;
  if (diagnostic.is_blocking) status.level = diagnostic_msgs__msg__DiagnosticStatus__WARN;
  assign(status.name, guarded_node_ + ": autonomy guard");
  assign(status.message, diagnostic.message);
  for (size_t i = 0; i < values.size(); ++i) {
    assign(status.values.data[i].key, values[i].first);
    assign(status.values.data[i].value, values[i].second);
  }
  // A report that does not get out must not stop the listening.
  ignore(rcl_publish(&diagnostics_, array.get(), nullptr));
}

}  // namespace nav2_safety_controller
