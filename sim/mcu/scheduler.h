// The chip's time: CPU cycles, their true duration, and what is due when.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>

#include "sim/mcu/chip_types.h"
#include "sim/mcu/cpu.h"

namespace bc100::sim::mcu {

constexpr uint64_t kNever = std::numeric_limits<uint64_t>::max();

/// Each has at most one deadline. Those due in the same cycle are handled in this order.
enum class Event : uint8_t { kTimer0, kAdc, kTimer1, kEeprom, kWatchdog, kStart, kBoard, kEndOfRun };

class Scheduler {
 public:
  Scheduler(Cpu& cpu, double clock_hz) : cpu_(cpu), ns_per_cycle_(1e9 / clock_hz) { due_.fill(kNever); }

  uint64_t cycle() const { return cpu_.cycle(); }
  Time now() const { return TimeOf(cycle()); }
  double clock_hz() const { return 1e9 / ns_per_cycle_; }
  double ns_per_cycle() const { return ns_per_cycle_; }
  /// Deadlines set by AtTime() keep their time, and the others their cycle.
  void SetClock(double clock_hz);

  void SetHandler(Event event, std::function<void()> handler) {
    handlers_[Index(event)] = std::move(handler);
  }
  /// `cycle` is not in the past. kNever cancels.
  void AtCycle(Event event, uint64_t cycle) {
    const size_t index = Index(event);
    due_[index] = cycle;
    if (index == first_) {
      FindFirst();
    } else if (cycle < next_ || (cycle == next_ && index < first_)) {
      first_ = index;
      next_ = cycle;
    }
    cpu_.YieldAt(cycle);
  }
  void AtTime(Event event, Time when);
  void Cancel(Event event) { AtCycle(event, kNever); }
  uint64_t due(Event event) const { return due_[Index(event)]; }
  uint64_t next() const { return next_; }

  /// Handles all that fell due during the last instruction. Each handler sees the cycle that it asked for.
  void Dispatch() {
    const uint64_t reached = cycle();
    while (next_ <= reached) {
      const size_t index = first_;
      cpu_.set_cycle(next_);
      due_[index] = kNever;
      FindFirst();
      handlers_[index]();
    }
    cpu_.set_cycle(reached);
  }

 private:
  static constexpr size_t Index(Event event) { return static_cast<size_t>(event); }
  static constexpr size_t kEvents = static_cast<size_t>(Event::kEndOfRun) + 1;

  Time TimeOf(uint64_t cycle) const {
    const auto cycles = static_cast<double>(static_cast<int64_t>(cycle - origin_cycle_));
    return origin_ + Time{static_cast<int64_t>(cycles * ns_per_cycle_)};
  }
  void FindFirst() {
    size_t first = 0;
    uint64_t next = due_[0];
#pragma GCC unroll 8
    for (size_t i = 1; i < kEvents; ++i) {
      first = due_[i] < next ? i : first;
      next = due_[i] < next ? due_[i] : next;
    }
    first_ = first;
    next_ = next;
  }

  Cpu& cpu_;
  double ns_per_cycle_;
  Time origin_{};  // Of the last change of clock.
  uint64_t origin_cycle_ = 0;
  uint64_t next_ = kNever;
  size_t first_ = 0;
  std::array<uint64_t, kEvents> due_{};
  std::array<std::optional<Time>, kEvents> due_time_;  // An event uses either AtTime() or AtCycle().
  std::array<std::function<void()>, kEvents> handlers_;
};

}  // namespace bc100::sim::mcu
