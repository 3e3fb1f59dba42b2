#include "sim/mcu/scheduler.h"

#include <algorithm>

namespace bc100::sim::mcu {
namespace {

// Time::max() would overflow on the way to cycles and back.
constexpr Time kHorizon = Time::max() / 2;

}  // namespace

void Scheduler::SetClock(double clock_hz) {
  origin_ = now();
  origin_cycle_ = cycle();
  ns_per_cycle_ = 1e9 / clock_hz;
  for (size_t i = 0; i < kEvents; ++i) {
    const std::optional<Time> when = due_time_[i];
    if (when && due_[i] != kNever) AtTime(static_cast<Event>(i), *when);
  }
}

void Scheduler::AtTime(Event event, Time when) {
  when = std::clamp(when, origin_, kHorizon);
  due_time_[Index(event)] = when;
  const double cycles = static_cast<double>((when - origin_).count()) / ns_per_cycle_;
  uint64_t first = origin_cycle_ + static_cast<uint64_t>(static_cast<int64_t>(cycles));
  while (TimeOf(first) < when) ++first;
  AtCycle(event, std::max(first, cycle()));
}

}  // namespace bc100::sim::mcu
