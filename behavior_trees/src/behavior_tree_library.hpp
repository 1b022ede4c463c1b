// Hides the differences between BehaviorTree.CPP 3 (Humble) and 4.
#pragma once

#ifdef BEHAVIOR_TREE_V3
#include <behaviortree_cpp_v3/bt_factory.h>
#else
#include <behaviortree_cpp/bt_factory.h>
#endif

namespace nav2_safety_controller {

#ifdef BEHAVIOR_TREE_V3
using NodeConfig = BT::NodeConfiguration;
#else
using NodeConfig = BT::NodeConfig;
#endif

}  // namespace nav2_safety_controller
