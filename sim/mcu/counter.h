// The up-counter in both timers. It is worked out from the cycle count when someone looks, and has a
// deadline only while one of its flags is clear, so a timer that nobody listens to costs nothing.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "sim/mcu/interrupts.h"
#include "sim/mcu/scheduler.h"

namespace bc100::sim::mcu {

class Counter {
 public:
  static constexpr unsigned kNoMatch = 0x10000;

  /// `flags` are those that it can raise. SetMatch() takes an index into them.
  Counter(Scheduler& scheduler, Interrupts& interrupts, Event event, const std::vector<Vector>& flags);

  /// It counts every 2^shift CPU cycles, so a negative shift is faster than the CPU. No shift stops it.
  void SetClock(std::optional<int> shift);
  void ResetPrescaler();
  /// It returns to zero from `top`, or from `max` if it is already past `top`.
  void SetRange(unsigned top, unsigned max);
  /// The flag rises as the counter leaves `value`.
  void SetMatch(size_t flag, unsigned value);
  /// No compare match follows from the value written.
  void Write(unsigned count);
  unsigned Read();

 private:
  struct Match {
    Vector flag;
    unsigned value;
    uint64_t tick;  // When it next raises its flag, or kNever if that is up already.
  };

  uint64_t TickAt(uint64_t cycle) const;
  uint64_t TicksToLeave(unsigned value) const;
  void CatchUp();
  void Plan();
  void RaiseFlags();

  Scheduler& scheduler_;
  Interrupts& interrupts_;
  Event event_;
  std::vector<Match> matches_;
  std::optional<int> shift_;
  uint64_t prescaler_origin_ = 0;
  uint64_t tick_ = 0;  // At which count_ was right.
  unsigned count_ = 0;
  unsigned top_ = 0xFF;
  unsigned max_ = 0xFF;
  bool just_written_ = false;
};

}  // namespace bc100::sim::mcu
