// What a node needs to know of the process that loads it.
#pragma once

#include <fstream>
#include <string>

namespace nav2_safety_controller {

constexpr auto kNavigator = "bt_navigator";

/// Nav2's node is on the blackboard, but as a type that differs between distros and needs rclcpp.
/// Its namespace is also on the command line, for a container as for a server on its own.
inline std::string navigatorNamespace() {
  std::ifstream arguments("/proc/self/cmdline");
  for (std::string argument; std::getline(arguments, argument, '\0');) {
    for (const std::string rule : {"__ns:=", "bt_navigator:__ns:="}) {
      if (argument.rfind(rule, 0) == 0) return argument.substr(rule.size());
    }
  }
  return "";
}

}  // namespace nav2_safety_controller
