#include "sim/mcu/timer0.h"

namespace bc100::sim::mcu {
namespace {

enum Flag : size_t { kCompareA, kCompareB, kOverflow };

constexpr unsigned kCtc0 = 0x01;
constexpr unsigned kInputCapture = 0x78;
constexpr unsigned kTcw0 = 0x80;
constexpr unsigned kClockSelect = 0x07;
constexpr unsigned kPsr0 = 0x08;
constexpr unsigned kTsm = 0x10;
constexpr std::optional<int> kPrescalerShifts[] = {std::nullopt, 0, 3, 6, 8, 10};

}  // namespace

Timer0::Timer0(Cpu& cpu, Scheduler& scheduler, Interrupts& interrupts)
    : counter_(scheduler, interrupts, Event::kTimer0,
               {Vector::kTimer0CompareA, Vector::kTimer0CompareB, Vector::kTimer0Overflow}) {
  MapControl(cpu);
  MapCountAndCompare(cpu);
}

void Timer0::MapControl(Cpu& cpu) {
  cpu.Map(
      Register::kTccr0a, [this] { return control_a_; },
      [this](unsigned value) {
        RefuseIf((value & kInputCapture) != 0, "Timer0's input capture");
        control_a_ = value & (kCtc0 | kTcw0);
        ApplyMode();
      });
  cpu.Map(
      Register::kTccr0b, [this] { return clock_select_; },
      [this](unsigned value) {
        RefuseIf((value & kClockSelect) >= std::size(kPrescalerShifts), "Timer0's external clock");
        RefuseIf((value & kTsm) != 0, "timer synchronisation (TSM)");
        clock_select_ = value & kClockSelect;
        if ((value & kPsr0) != 0) counter_.ResetPrescaler();
        ApplyClock();
      });
}

void Timer0::MapCountAndCompare(Cpu& cpu) {
  cpu.MapPlain(Register::kTcnt0h, high_byte_);
  cpu.Map(
      Register::kTcnt0l,
      [this] {
        const unsigned count = counter_.Read();
        if (wide()) high_byte_ = count >> 8;
        return count;
      },
      [this](unsigned value) { counter_.Write(high_byte_ << 8 | value); });
  cpu.Map(
      Register::kOcr0a, [this] { return compare_a_; },
      [this](unsigned value) {
        compare_a_ = value;
        if (wide()) compare_b_ = high_byte_;
        ApplyMode();
      });
  cpu.Map(
      Register::kOcr0b, [this] { return compare_b_; },
      [this](unsigned value) {
        (wide() ? high_byte_ : compare_b_) = value;
        ApplyMode();
      });
}

void Timer0::Reset() {
  control_a_ = clock_select_ = compare_a_ = compare_b_ = high_byte_ = 0;
  ApplyClock();
  ApplyMode();
  counter_.ResetPrescaler();
  counter_.Write(0);
}

void Timer0::SetClocked(bool clocked) {
  clocked_ = clocked;
  ApplyClock();
}

bool Timer0::wide() const { return (control_a_ & kTcw0) != 0; }

void Timer0::ApplyClock() { counter_.SetClock(kPrescalerShifts[clocked_ ? clock_select_ : 0]); }

void Timer0::ApplyMode() {
  const unsigned max = wide() ? 0xFFFF : 0xFF;
  counter_.SetRange(control_a_ == kCtc0 ? compare_a_ : max, max);
  counter_.SetMatch(kCompareA, wide() ? compare_b_ << 8 | compare_a_ : compare_a_);
  counter_.SetMatch(kCompareB, wide() ? Counter::kNoMatch : compare_b_);
  counter_.SetMatch(kOverflow, max);
}

}  // namespace bc100::sim::mcu
