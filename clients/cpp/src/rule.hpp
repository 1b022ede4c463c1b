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
/// As in the other languages, publishers that disagree are known by their flicker.
class Rule {
public:
  Rule(std::vector<Input> inputs, Clock::time_point now)
      : inputs_(std::move(inputs)),
        samples_(inputs_.size()),
        publishers_(inputs_.size()),
        awake_at_(now) {}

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
    const auto & source = inputs_.at(input);
    const bool was_good = samples_[input] && isGood(source, samples_[input]->value);
    auto sample = samples_[input].value_or(Sample{});
    if (!isGood(source, value)) {
      if (was_good && now <= sample.bad_until) sample.flickers_until = now + source.limit;
      sample.bad_until = now + source.limit;
    }
    sample.value = std::move(value);
    sample.at = now < backlog_until_ ? backlog_from_ : now;
    samples_[input] = std::move(sample);
  }

  /// How many publishers the graph lists for each input.
  void countPublishers(std::vector<size_t> counts) { publishers_ = std::move(counts); }

  bool allHeard() const {
    return std::all_of(samples_.begin(), samples_.end(), [](auto & it) { return it.has_value(); });
  }

  std::optional<std::string> reason(Clock::time_point now) const {
    std::optional<std::string> all;
    for (size_t i = 0; i < inputs_.size(); ++i) {
      if (auto problem = problemWith(inputs_[i], samples_[i], publishers_[i], now)) {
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
    /// An age limit after the last bad value, and after it last went from bad to good and back.
    Clock::time_point bad_until, flickers_until;
  };

  static bool isGood(const Input & input, const std::string & value) {
    return value == input.required.value_or("true");
  }

  static std::optional<std::string> problemWith(const Input & input,
                                                const std::optional<Sample> & sample,
                                                size_t publishers, Clock::time_point now) {
    if (!sample) return "has not been heard";
    if (now - sample->at > input.limit) {
      std::ostringstream text;
      text << "is older than " << std::chrono::duration<double>(input.limit).count() << " s";
      return text.str();
    }
    if (isGood(input, sample->value)) {
      if (publishers > 1 && now <= sample->flickers_until) return "has publishers that disagree";
      return std::nullopt;
    }
    if (!input.required) return "is false";
    return "is \"" + sample->value + "\", not \"" + *input.required + "\"";
  }

  std::vector<Input> inputs_;
  std::vector<std::optional<Sample>> samples_;
  std::vector<size_t> publishers_;
  Clock::time_point awake_at_, backlog_from_, backlog_until_;
};

}  // namespace nav2_safety_controller
