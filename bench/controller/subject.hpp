// One relay under test, seen from outside: we are its inputs, its Nav2 and its base.
#pragma once

#include <action_msgs/srv/cancel_goal.h>
#include <geometry_msgs/msg/point_stamped.h>
#include <geometry_msgs/msg/twist.h>
#include <rcl/error_handling.h>
#include <rcl/rcl.h>
#include <rosidl_runtime_c/string_functions.h>
#include <std_msgs/msg/bool.h>
#include <std_msgs/msg/string.h>

#include <chrono>
#include <cstdlib>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

inline void must(rcl_ret_t result) {
  if (result != RCL_RET_OK) std::abort();
}

/// Microseconds on the monotonic clock.
inline double now() {
  using namespace std::chrono;
  return duration<double, std::micro>(steady_clock::now().time_since_epoch()).count();
}

class Subject {
public:
  enum class Health { good, faulty, silent };

  /// The subject of this name also gets so many topics for its rules, and its faults on the first.
  static constexpr const char * kRuled = "ruled";
  static constexpr size_t kSignals = 20;

  const std::string name;
  double cancelled_at = 0;

  Subject(rcl_node_t * node, std::string space) : name(std::move(space)) {
    const auto * twist = ROSIDL_GET_MSG_TYPE_SUPPORT(geometry_msgs, msg, Twist);
    const auto * flag = ROSIDL_GET_MSG_TYPE_SUPPORT(std_msgs, msg, Bool);
    const auto options = rcl_publisher_get_default_options();
    const auto offer = [&](rcl_publisher_t * publisher, const auto * type, const char * topic) {
      must(rcl_publisher_init(publisher, node, type, (name + topic).c_str(), &options));
    };
    offer(&commands_, twist, "/cmd_vel");
    offer(&state_, ROSIDL_GET_MSG_TYPE_SUPPORT(std_msgs, msg, String), "/robot_state");
    offer(&mode_, flag, "/autonomous_mode");
    offer(&safety_, flag, "/safety/heartbeat");
    offer(&warning_, flag, "/warning/heartbeat");
    signals_.resize(name == kRuled ? kSignals : 0);
    for (size_t index = 0; index < signals_.size(); ++index) {
      offer(&signals_[index], ROSIDL_GET_MSG_TYPE_SUPPORT(geometry_msgs, msg, PointStamped),
            ("/signal" + std::to_string(index)).c_str());
    }
    geometry_msgs__msg__PointStamped__init(&point_);

    auto base = rcl_subscription_get_default_options();
    base.qos.depth = 1000;
    must(rcl_subscription_init(&base_, node, twist, (name + "/cmd_vel_filtered").c_str(), &base));
    const auto service = rcl_service_get_default_options();
    must(rcl_service_init(&cancel_, node, ROSIDL_GET_SRV_TYPE_SUPPORT(action_msgs, srv, CancelGoal),
                          (name + "/navigate_to_pose/_action/cancel_goal").c_str(), &service));
    must(
        rcl_wait_set_init(&waiting_, 1, 0, 0, 0, 1, 0, node->context, rcl_get_default_allocator()));
    std_msgs__msg__String__init(&active_);
    rosidl_runtime_c__String__assign(&active_.data, "active");
  }

  /// The periodic inputs. It may be called from another thread.
  void beat() {
    const std_msgs__msg__Bool yes{true};
    must(rcl_publish(&state_, &active_, nullptr));
    must(rcl_publish(&mode_, &yes, nullptr));
    must(rcl_publish(&warning_, &yes, nullptr));
    const std::lock_guard lock(mutex_);
    send_safety();
  }

  /// Returns when the last message that says so was sent.
  double set(Health health) {
    const std::lock_guard lock(mutex_);
    health_ = health;
    if (signals_.empty()) {
      send_safety();
      return safety_sent_at_;
    }
    const double sent_at = now();
    send_signal(0);
    return sent_at;
  }

  /// It may be called from another thread.
  void signal(size_t index) {
    const std::lock_guard lock(mutex_);
    if (index < signals_.size()) send_signal(index);
  }

  /// The tag comes back in the relayed command; a zero has the tag 0.
  void command(double tag) {
    geometry_msgs__msg__Twist twist{};
    twist.linear.x = tag;
    must(rcl_publish(&commands_, &twist, nullptr));
  }

  /// The tag of the next message to the base. Cancels are answered meanwhile.
  std::optional<double> next(double deadline) {
    while (now() < deadline) {
      must(rcl_wait_set_clear(&waiting_));
      must(rcl_wait_set_add_subscription(&waiting_, &base_, nullptr));
      must(rcl_wait_set_add_service(&waiting_, &cancel_, nullptr));
      const auto left = static_cast<int64_t>(std::max(1.0, deadline - now()) * 1000);
      if (rcl_wait(&waiting_, left) != RCL_RET_OK) continue;
      geometry_msgs__msg__Twist twist;
      if (waiting_.subscriptions[0] && rcl_take(&base_, &twist, nullptr, nullptr) == RCL_RET_OK) {
        return twist.linear.x;
      }
      if (waiting_.services[0]) answer_cancel();
    }
    return std::nullopt;
  }

  bool await(double tag, double deadline) {
    while (const auto got = next(deadline)) {
      if (*got == tag) return true;
    }
    return false;
  }

private:
  void send_safety() {
    if (health_ == Health::silent) return;
    const std_msgs__msg__Bool value{health_ == Health::good || !signals_.empty()};
    safety_sent_at_ = now();
    must(rcl_publish(&safety_, &value, nullptr));
  }

  void send_signal(size_t index) {
    point_.point.x = index == 0 && health_ == Health::faulty ? 0.1 : 2;
    // No two alike, since the controller does not judge a repeated message again.
    point_.point.y = now();
    must(rcl_publish(&signals_[index], &point_, nullptr));
  }

  void answer_cancel() {
    rmw_request_id_t id;
    action_msgs__srv__CancelGoal_Request request{};
    action_msgs__srv__CancelGoal_Response response{};
    if (rcl_take_request(&cancel_, &id, &request) != RCL_RET_OK) return;
    if (cancelled_at == 0) cancelled_at = now();
    if (rcl_send_response(&cancel_, &id, &response) != RCL_RET_OK) rcl_reset_error();
  }

  rcl_publisher_t commands_{}, state_{}, mode_{}, safety_{}, warning_{};
  std::vector<rcl_publisher_t> signals_;
  geometry_msgs__msg__PointStamped point_;
  rcl_subscription_t base_{};
  rcl_service_t cancel_{};
  rcl_wait_set_t waiting_{};
  std_msgs__msg__String active_;
  std::mutex mutex_;
  Health health_ = Health::good;
  double safety_sent_at_ = 0;
};
