// Times relays from outside, and prints one "series microseconds" line for each sample; -1 is a
// loss. Usage: driver relay|stop|age|burst|steady COUNT NAMESPACE... [-- NAMESPACE_TO_KEEP_BUSY...]
#include <cstdio>
#include <list>
#include <random>
#include <thread>
#include <vector>

#include "subject.hpp"

namespace {

constexpr double kMs = 1000, kSecond = 1e6, kLost = -1;
double last_tag = 0;

double between(double low, double high) {
  thread_local std::mt19937 generator(1);
  return std::uniform_real_distribution(low, high)(generator);
}

void sleep_for(double micros) {
  std::this_thread::sleep_for(std::chrono::duration<double, std::micro>(micros));
}

void print(const Subject & subject, const char * measure, double micros) {
  std::printf("%s/%s %.0f\n", subject.name.c_str(), measure, micros);
}

double round_trip(Subject & subject, double patience = kSecond) {
  const double sent_at = now();
  subject.command(++last_tag);
  return subject.await(last_tag, sent_at + patience) ? now() - sent_at : kLost;
}

void until_open(Subject & subject) {
  for (const double deadline = now() + 90 * kSecond; round_trip(subject, 20 * kMs) == kLost;) {
    if (now() < deadline) continue;
    std::fprintf(stderr, "%s never relayed\n", subject.name.c_str());
    std::_Exit(1);
  }
}

void relay(std::list<Subject> & subjects, double pause) {
  for (auto & subject : subjects) {
    print(subject, "relay", round_trip(subject));
    sleep_for(pause * between(0.5, 1.5));
  }
}

/// The first subject is the yardstick, and only relays.
void stop(std::list<Subject> & subjects, bool by_age) {
  for (auto gate = std::next(subjects.begin()); gate != subjects.end(); ++gate) {
    until_open(*gate);
    // Two stops a second: far more than a robot makes, but the recorder still keeps up.
    for (int count = 0; count < 24; ++count) {
      sleep_for(between(2, 12) * kMs);
      round_trip(*gate);
      sleep_for(between(2, 12) * kMs);
      print(subjects.front(), "relay", round_trip(subjects.front()));
    }
    gate->next(now() + between(2, 12) * kMs);
    gate->cancelled_at = 0;
    const double since = gate->set(by_age ? Subject::Health::silent : Subject::Health::faulty);
    print(*gate, "zero", gate->await(0, since + kSecond) ? now() - since : kLost);
    // As a cancelled Nav2 does; the stop waits for it.
    gate->command(0);
    for (const double until = now() + 60 * kMs; gate->next(until);) continue;
    print(*gate, "cancel", gate->cancelled_at > 0 ? gate->cancelled_at - since : kLost);
    gate->set(Subject::Health::good);
  }
}

/// Sends at 1 kHz without waiting for the answers.
void burst(Subject & subject, int count) {
  std::vector<double> sent_at(count), took(count, kLost);
  const double first_tag = last_tag + 1, start = now();
  for (int index = 0; index < count; ++index) {
    sent_at[index] = now();
    subject.command(++last_tag);
    const double until = index + 1 < count ? start + (index + 1) * kMs : now() + kSecond;
    while (const auto tag = subject.next(until)) {
      if (*tag >= first_tag) took[*tag - first_tag] = now() - sent_at[*tag - first_tag];
    }
  }
  for (const double micros : took) print(subject, "burst", micros);
}

}  // namespace

int main(int argc, char ** argv) {
  auto init = rcl_get_zero_initialized_init_options();
  auto context = rcl_get_zero_initialized_context();
  auto node = rcl_get_zero_initialized_node();
  auto options = rcl_node_get_default_options();
  options.enable_rosout = false;
  must(rcl_init_options_init(&init, rcl_get_default_allocator()));
  must(rcl_init(0, nullptr, &init, &context));
  must(rcl_node_init(&node, "driver", "", &context, &options));

  const std::string mode = argv[1];
  const int count = std::atoi(argv[2]);
  std::list<Subject> subjects, others, *adding = &subjects;
  for (const std::string & argument : std::vector<std::string>(argv + 3, argv + argc)) {
    if (argument == "--") {
      adding = &others;
    } else {
      adding->emplace_back(&node, argument);
    }
  }

  // Inputs come at 10 Hz, as the monitor sends them, at moments unrelated to the measurements.
  std::thread([&] {
    const double pause = 100 * kMs / (subjects.size() + others.size());
    for (;;) {
      for (auto & subject : subjects) subject.beat(), sleep_for(pause);
      for (auto & other : others)
        other.beat(), other.command(1), other.command(1), sleep_for(pause);
    }
  }).detach();

  // Each signal at 50 Hz, as from sensors that know nothing of each other.
  for (auto & subject : subjects) {
    if (subject.name != Subject::kRuled) continue;
    std::thread([&subject] {
      const double start = now(), step = 20 * kMs / Subject::kSignals;
      for (size_t turn = 0;; ++turn) {
        subject.signal(turn % Subject::kSignals);
        sleep_for(start + (turn + 1) * step - now());
      }
    }).detach();
  }

  for (auto & subject : subjects) until_open(subject);
  // Every connection has been made by then, the cancel service's included.
  for (int warm = 0; warm < 80; ++warm) {
    for (auto & subject : subjects) round_trip(subject);
    sleep_for(50 * kMs);
  }
  std::puts("measuring 0");
  std::fflush(stdout);

  if (mode == "burst") burst(subjects.front(), count);
  for (int round = 0; round < count && mode != "burst"; ++round) {
    if (mode == "relay" || mode == "steady") {
      relay(subjects, mode == "relay" ? 3 * kMs : 50 * kMs);
    } else {
      stop(subjects, mode == "age");
    }
  }
  std::fflush(stdout);
  std::_Exit(0);
}
