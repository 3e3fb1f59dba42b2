// Timer0: 8-bit, CTC and 16-bit.
#pragma once

#include "sim/mcu/counter.h"

namespace bc100::sim::mcu {

class Timer0 {
 public:
  Timer0(Cpu& cpu, Scheduler& scheduler, Interrupts& interrupts);
  void Reset();
  void SetClocked(bool clocked);

 private:
  void MapControl(Cpu& cpu);
  void MapCountAndCompare(Cpu& cpu);
  bool wide() const;
  void ApplyClock();
  void ApplyMode();

  Counter counter_;
  unsigned control_a_ = 0;
  unsigned clock_select_ = 0;
  unsigned compare_a_ = 0;
  unsigned compare_b_ = 0;
  unsigned high_byte_ = 0;  // TCNT0H, and the temporary register of 16-bit accesses.
  bool clocked_ = false;
};

}  // namespace bc100::sim::mcu
