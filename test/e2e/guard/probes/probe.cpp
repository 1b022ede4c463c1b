// Drives the C++ guard from stdin. The commands are described in startProbe.ts.
#include <atomic>
#include <iostream>
#include <map>
#include <sstream>

#include "nav2_safety_controller/autonomy_guard.hpp"

using namespace nav2_safety_controller;

std::chrono::milliseconds seconds(const std::string & text) {
  return std::chrono::milliseconds(static_cast<long>(std::stod(text) * 1000 + 0.5));
}

GuardOptions readOptions(std::istream & words) {
  GuardOptions o;
  o.node_name = "cpp";
  const std::map<std::string, std::string *> texts{
      {"state_topic", &o.state_topic},
      {"mode_topic", &o.mode_topic},
      {"required_state", &o.required_state},
      {"safety_heartbeat_topic", &o.safety_heartbeat_topic},
      {"warning_heartbeat_topic", &o.warning_heartbeat_topic},
      {"verdict_topic", &o.verdict_topic}};
  const std::map<std::string, std::chrono::milliseconds *> times{
      {"update_timeout", &o.update_timeout},
      {"heartbeat_timeout", &o.heartbeat_timeout},
      {"verdict_timeout", &o.verdict_timeout}};
  words >> o.node_namespace;
  for (std::string word; words >> word;) {
    const auto key = word.substr(0, word.find('=')), value = word.substr(key.size() + 1);
    if (times.count(key))
      *times.at(key) = seconds(value);
    else if (texts.count(key))
      *texts.at(key) = value;
    else
      o.require_autonomous_mode = value == "true";
  }
  return o;
}

int main() {
  std::unique_ptr<AutonomyGuard> guard;
  std::optional<AutonomyGuard::Permit> permit;
  std::atomic<int> losses{0};

  const auto answer = [&](std::istream & words) -> std::string {
    std::string command, argument;
    words >> command;
    if (command == "open") {
      permit.reset();
      losses = 0;
      guard = std::make_unique<AutonomyGuard>(readOptions(words));
    }
    words >> argument;
    if (command == "reason") return guard->getBlockingReason().value_or("none");
    if (command == "allowed") return guard->isAutonomyAllowed() ? "true" : "false";
    if (command == "wait") return guard->waitForAutonomy(seconds(argument)) ? "true" : "false";
    if (command == "enter")
      permit.emplace(guard->permit(seconds(argument), [&](auto &) { ++losses; }));
    if (command == "lost") return permit->lostReason().value_or("none");
    if (command == "losses") return std::to_string(losses);
    if (command == "leave") permit.reset();
    if (command == "close") guard.reset();
    return "ok";
  };

  for (std::string line; std::getline(std::cin, line);) {
    std::istringstream words(line);
    try {
      std::cout << answer(words) << std::endl;
    } catch (const AutonomyGuardException & error) {
      std::cout << "refused: " << error.what() << std::endl;
    } catch (const std::invalid_argument & error) {
      std::cout << "invalid: " << error.what() << std::endl;
    }
  }
}
