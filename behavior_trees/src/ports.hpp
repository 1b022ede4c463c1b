#pragma once

#include <chrono>
#include <string>

#include "behavior_tree_library.hpp"

namespace nav2_safety_controller {

inline auto textPort(const char * name, const std::string & usual, const char * description) {
  return BT::InputPort<std::string>(name, usual, description);
}

inline auto timePort(const char * name, std::chrono::milliseconds usual, const char * description) {
  return BT::InputPort<int>(name, static_cast<int>(usual.count()), description);
}

/// A port that cannot be read fails the loading of the tree.
template <typename Value>
Value readPort(const BT::TreeNode & node, const std::string & key) {
  const auto value = node.getInput<Value>(key);
  if (value) return *value;
  throw BT::RuntimeError(node.name(), ": cannot read the port ", key, ": ", value.error());
}

inline std::chrono::milliseconds readTime(const BT::TreeNode & node, const std::string & key) {
  return std::chrono::milliseconds(readPort<int>(node, key));
}

}  // namespace nav2_safety_controller
