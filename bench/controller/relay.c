// The yardstick: cmd_vel to cmd_vel_filtered on rcl, with no logic at all.
#include <geometry_msgs/msg/twist.h>
#include <rcl/rcl.h>
#include <stdlib.h>

static void must(rcl_ret_t result) {
  if (result != RCL_RET_OK) abort();
}

int main(int argc, const char * const * argv) {
  rcl_allocator_t allocator = rcl_get_default_allocator();
  rcl_init_options_t init = rcl_get_zero_initialized_init_options();
  rcl_context_t context = rcl_get_zero_initialized_context();
  must(rcl_init_options_init(&init, allocator));
  must(rcl_init(argc, argv, &init, &context));

  rcl_node_t node = rcl_get_zero_initialized_node();
  rcl_node_options_t node_options = rcl_node_get_default_options();
  node_options.enable_rosout = false;
  must(rcl_node_init(&node, "relay", "", &context, &node_options));

  // The controller's QoS on both sides, so that only the code differs.
  const rosidl_message_type_support_t * type =
      ROSIDL_GET_MSG_TYPE_SUPPORT(geometry_msgs, msg, Twist);
  rcl_subscription_t in = rcl_get_zero_initialized_subscription();
  rcl_subscription_options_t in_options = rcl_subscription_get_default_options();
  in_options.qos.reliability = RMW_QOS_POLICY_RELIABILITY_BEST_EFFORT;
  in_options.qos.depth = 64;
  must(rcl_subscription_init(&in, &node, type, "cmd_vel", &in_options));
  rcl_publisher_t out = rcl_get_zero_initialized_publisher();
  rcl_publisher_options_t out_options = rcl_publisher_get_default_options();
  out_options.qos.depth = 1;
  must(rcl_publisher_init(&out, &node, type, "cmd_vel_filtered", &out_options));

  rcl_wait_set_t waiting = rcl_get_zero_initialized_wait_set();
  must(rcl_wait_set_init(&waiting, 1, 0, 0, 0, 0, 0, &context, allocator));
  geometry_msgs__msg__Twist twist;
  for (;;) {
    must(rcl_wait_set_clear(&waiting));
    must(rcl_wait_set_add_subscription(&waiting, &in, NULL));
    if (rcl_wait(&waiting, -1) == RCL_RET_OK && rcl_take(&in, &twist, NULL, NULL) == RCL_RET_OK) {
      must(rcl_publish(&out, &twist, NULL));
    }
  }
}
