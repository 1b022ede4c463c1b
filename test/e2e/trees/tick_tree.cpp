// tick_tree PLUGIN: loads the plugin as bt_navigator does, then obeys "load FILE", "tick", "halt"
// and "ports" on stdin, answering each with a line of JSON. Nav2's own nodes are stood in for.
#include <iostream>
#include <string>
#include <vector>

#include "behavior_tree_library.hpp"

namespace {

std::string calls;

void record(const std::string & call) { calls += (calls.empty() ? "\"" : ",\"") + call + "\""; }

// FollowPath drives for ever; everything else succeeds at once.
class Action : public BT::ActionNodeBase {
public:
  using BT::ActionNodeBase::ActionNodeBase;
  BT::NodeStatus tick() override {
    record(registrationName());
    return registrationName() == "FollowPath" ? BT::NodeStatus::RUNNING : BT::NodeStatus::SUCCESS;
  }
  void halt() override { record("halt " + registrationName()); }
};

class PassThrough : public BT::DecoratorNode {
public:
  using BT::DecoratorNode::DecoratorNode;
  BT::NodeStatus tick() override { return child()->executeTick(); }
};

template <class Base>
struct Control : Base {
  Control(const std::string & name, const nav2_safety_controller::NodeConfig &) : Base(name) {}
};

template <class Node>
void standIn(BT::BehaviorTreeFactory & factory, const std::string & id,
             const std::vector<std::string> & ports = {}) {
  BT::PortsList list;
  for (const auto & port : ports) list.insert(BT::BidirectionalPort<std::string>(port.c_str()));
  factory.registerBuilder(
      BT::CreateManifest<Node>(id, list),
      [](const auto & name, const auto & config) { return std::make_unique<Node>(name, config); });
}

void standInForNav2(BT::BehaviorTreeFactory & factory) {
  standIn<Control<BT::FallbackNode>>(factory, "RecoveryNode", {"number_of_retries"});
  standIn<Control<BT::FallbackNode>>(factory, "RoundRobin");
  standIn<Control<BT::SequenceNode>>(factory, "PipelineSequence");
  standIn<PassThrough>(factory, "RateController", {"hz"});
  standIn<Action>(factory, "ComputePathToPose", {"goal", "path", "planner_id", "error_code_id"});
  standIn<Action>(factory, "ComputePathThroughPoses",
                  {"goals", "path", "planner_id", "error_code_id"});
  standIn<Action>(factory, "RemovePassedGoals",
                  {"input_goals", "output_goals", "radius", "input_waypoint_statuses",
                   "output_waypoint_statuses"});
  standIn<Action>(factory, "FollowPath", {"path", "controller_id", "error_code_id"});
  standIn<Action>(factory, "WouldAPlannerRecoveryHelp", {"error_code"});
  standIn<Action>(factory, "WouldAControllerRecoveryHelp", {"error_code"});
  standIn<Action>(factory, "GoalUpdated");
  standIn<Action>(factory, "ClearEntireCostmap", {"service_name"});
  standIn<Action>(factory, "Wait", {"wait_duration"});
  standIn<Action>(factory, "Spin", {"spin_dist", "error_code_id"});
  standIn<Action>(factory, "BackUp", {"backup_dist", "backup_speed", "error_code_id"});
}

std::string obey(const std::string & command, BT::BehaviorTreeFactory & factory, BT::Tree & tree) {
  if (command == "tick") return BT::toStr(tree.rootNode()->executeTick(), false);
  if (command == "halt") {
    tree.haltTree();
    return "OK";
  }
  if (command == "ports") {
    for (const auto * id : {"CheckAutonomyAllowed", "WhilePermitted"}) {
      for (const auto & [name, port] : factory.manifests().at(id).ports) {
        record(name + ": " + port.description());
      }
    }
    return "OK";
  }
  tree = BT::Tree();
  tree = factory.createTreeFromFile(command.substr(command.find(' ') + 1));
  return "OK";
}

}  // namespace

int main(int, char ** argv) {
  BT::BehaviorTreeFactory factory;
  factory.registerFromPlugin(argv[1]);
  standInForNav2(factory);
  BT::Tree tree;
  for (std::string command; std::getline(std::cin, command);) {
    calls.clear();
    std::string status;
    try {
      status = obey(command, factory, tree);
    } catch (const std::exception & error) {
      std::cerr << error.what() << std::endl;
      status = "THROWN";
    }
    std::cout << R"({"status":")" << status << R"(","calls":[)" << calls << "]}" << std::endl;
  }
}
