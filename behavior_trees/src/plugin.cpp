#include "check_autonomy_allowed.hpp"
#include "while_permitted.hpp"

namespace {

template <typename Node>
void add(BT::BehaviorTreeFactory & factory, const std::string & id) {
  const auto pool = nav2_safety_controller::Pool<typename Node::Listener>::shared();
  factory.registerBuilder<Node>(id, [pool](const auto & name, const auto & config) {
    return std::make_unique<Node>(name, config, *pool);
  });
}

}  // namespace

BT_REGISTER_NODES(factory) {
  add<nav2_safety_controller::CheckAutonomyAllowed>(factory, "CheckAutonomyAllowed");
  add<nav2_safety_controller::WhilePermitted>(factory, "WhilePermitted");
}
