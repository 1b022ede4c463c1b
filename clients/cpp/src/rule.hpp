#pragma once

#include <algorithm>
#include <chrono>
#include <optional>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

namespace nav2_safety_controller {

using Clock = std::chrono::steady_clock;

/// One topic that has to be fresh and good.
struct Input {
  std::string topic;
  std::chrono::milliseconds limit;
  /// The text that a String topic has to carry. Without one, it is a Bool topic that has to be
  /// true.
  std::optional<std::string> required;
};

/// Messages and time in, the reason for blocking out. It knows nothing of ROS or threads.
class Rule {
public:
  Rule(std::vector<Input> inputs, Clock::time_point now)
      : inputs_(std::move(inputs)), samples_(inputs_.size()), awake_at_(now) {}

  /// Call it every few milliseconds, so that a gap shows that the listener was held up.
  void tick(Clock::time_point now) {
    if (now - awake_at_ > kStall) {
      if (awake_at_ >= backlog_until_) backlog_from_ = awake_at_;
      backlog_until_ = now + kBacklog;
    }
    awake_at_ = now;
  }

  /// A Bool is "true" or "false". What queued up during a stall is as old as the stall.
  void hear(size_t input, std::string value, Clock::time_point now) {
    tick(now);
    samples_.at(input) = Sample{std::move(value), now < backlog_until_ ? backlog_from_ : now};
  }

  bool allHeard() const {
    return std::all_of(samples_.begin(), samples_.end(), [](auto & it) { return it.has_value(); });
  }

  std::optional<std::string> reason(Clock::time_point now) const {
    std::optional<std::string> all;
    for (size_t i = 0; i < inputs_.size(); ++i) {
      if (auto problem = problemWith(inputs_[i], samples_[i], now)) {
        all = (all ? *all + "; " : "") + inputs_[i].topic + " " + *problem;
      }
    }
    return all;
  }

private:
  static constexpr std::chrono::milliseconds kStall{100};
  static constexpr std::chrono::milliseconds kBacklog{100};

  struct Sample {
    std::string value;
    Clock::time_point at;
  };

  static std::optional<std::string> problemWith(const Input & input,
                                                const std::optional<Sample> & sample,
                                                Clock::time_point now) {
    if (!sample) return "has not been heard";
    if (now - sample->at > input.limit) {
      std::ostringstream text;
      text << "is older than " << std::chrono::duration<double>(input.limit).count() << " s";
      return text.str();
    }
    if (sample->value == input.required.value_or("true")) return std::nullopt;
    if (!input.required) return "is false";
    return "is \"" + sample->value + "\", not \"" + *input.required + "\"";
  }

  std::vector<Input> inputs_;
  std::vector<std::optional<Sample>> samples_;
  Clock::time_point awake_at_, backlog_from_, backlog_until_;
};

}  // namespace nav2_safety_controller
