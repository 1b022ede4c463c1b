#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "nav2_safety_controller/autonomy_guard.hpp"
#include "rule.hpp"

namespace nav2_safety_controller {

struct Diagnostic {
  bool is_blocking;
  std::string message;
  std::vector<std::pair<std::string, std::string>> values;
};

/// Remembers which call was turned down first and when, until autonomy is allowed again.
class Blockage {
public:
  void begin(CallSite site, Clock::time_point now) {
    if (call_site_.empty()) {
      call_site_ = std::string(site.file) + ":" + std::to_string(site.line);
      since_ = now;
    }
  }

  /// The diagnostic to publish now, if any: one on every change and one a second.
  std::optional<Diagnostic> report(const std::optional<std::string> & reason,
                                   Clock::time_point now) {
    const bool is_blocking = reason && !call_site_.empty();
    Diagnostic diagnostic{is_blocking, is_blocking ? *reason : "not blocking", {}};
    if (call_site_.empty() || is_blocking) {
      if (diagnostic.message == message_ && now - reported_at_ < std::chrono::seconds(1)) return {};
    }
    if (!call_site_.empty()) {
      const double seconds = std::chrono::duration<double>(now - since_).count();
      diagnostic.values = {{"reason", reason.value_or("")},
                           {"call_site", call_site_},
                           {"blocked_duration", std::to_string(seconds)}};
    }
    if (!reason) call_site_.clear();
    message_ = diagnostic.message;
    reported_at_ = now;
    return diagnostic;
  }

private:
  std::string call_site_, message_;
  Clock::time_point since_, reported_at_;
};

}  // namespace nav2_safety_controller
