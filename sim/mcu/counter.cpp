#include "sim/mcu/counter.h"

#include <algorithm>

namespace bc100::sim::mcu {
namespace {

constexpr VectorSet kOverflows = SetOf(Vector::kTimer0Overflow, Vector::kTimer1Overflow);

}  // namespace

Counter::Counter(Scheduler& scheduler, Interrupts& interrupts, Event event, const std::vector<Vector>& flags)
    : scheduler_(scheduler), interrupts_(interrupts), event_(event) {
  for (const Vector flag : flags) {
    matches_.push_back({flag, kNoMatch, kNever});
    interrupts_.OnCleared(flag, [this] {
      CatchUp();
      Plan();
    });
  }
  scheduler_.SetHandler(event_, [this] { RaiseFlags(); });
}

void Counter::SetClock(std::optional<int> shift) {
  CatchUp();
  shift_ = shift;
  tick_ = TickAt(scheduler_.cycle());
  Plan();
}

void Counter::ResetPrescaler() {
  CatchUp();
  prescaler_origin_ = scheduler_.cycle();
  tick_ = 0;
  Plan();
}

void Counter::SetRange(unsigned top, unsigned max) {
  CatchUp();
  top_ = top;
  max_ = max;
  count_ &= max;
  Plan();
}

void Counter::SetMatch(size_t flag, unsigned value) {
  CatchUp();
  matches_[flag].value = value;
  Plan();
}

void Counter::Write(unsigned count) {
  CatchUp();
  count_ = count & max_;
  just_written_ = true;
  Plan();
}

unsigned Counter::Read() {
  CatchUp();
  return count_;
}

inline uint64_t Counter::TickAt(uint64_t cycle) const {
  if (!shift_) return 0;
  const uint64_t cycles = cycle - prescaler_origin_;
  return *shift_ >= 0 ? cycles >> *shift_ : cycles << -*shift_;
}

inline uint64_t Counter::TicksToLeave(unsigned value) const {
  const unsigned end = count_ <= top_ ? top_ : max_;
  if (value >= count_ && value <= end) return value - count_ + 1;
  return value <= top_ ? end - count_ + value + 2 : kNever;
}

inline void Counter::CatchUp() {
  const uint64_t ticks = TickAt(scheduler_.cycle()) - tick_;
  if (ticks == 0) return;
  tick_ += ticks;
  just_written_ = false;
  const uint64_t to_zero = (count_ <= top_ ? top_ : max_) - count_ + 1;
  if (ticks < to_zero) {
    count_ += static_cast<unsigned>(ticks);
  } else {
    const uint64_t beyond = ticks - to_zero;
    count_ = static_cast<unsigned>(beyond <= top_ ? beyond : beyond % (top_ + 1));
  }
}

void Counter::Plan() {
  uint64_t first = kNever;
  for (Match& match : matches_) {
    uint64_t ticks = interrupts_.raised(match.flag) ? kNever : TicksToLeave(match.value);
    if (ticks == 1 && just_written_ && (SetOf(match.flag) & kOverflows) == 0) {
      ticks = match.value <= top_ ? top_ + 2 : kNever;
    }
    match.tick = ticks == kNever ? kNever : tick_ + ticks;
    first = std::min(first, match.tick);
  }
  if (!shift_ || first == kNever) {
    scheduler_.Cancel(event_);
  } else {
    const uint64_t cycles = *shift_ >= 0 ? first << *shift_ : ((first - 1) >> -*shift_) + 1;
    scheduler_.AtCycle(event_, prescaler_origin_ + cycles);
  }
}

void Counter::RaiseFlags() {
  CatchUp();
  for (const Match& match : matches_) {
    if (match.tick <= tick_) interrupts_.Raise(match.flag);
  }
  Plan();
}

}  // namespace bc100::sim::mcu
