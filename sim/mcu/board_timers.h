// The callbacks that the chip's surroundings ask for, in order of true time.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "sim/mcu/scheduler.h"

namespace bc100::sim::mcu {

class BoardTimers {
 public:
  explicit BoardTimers(Scheduler& scheduler);

  uint64_t Add(Time when, std::function<void()> callback);
  void Cancel(uint64_t id);

 private:
  struct Timer {
    Time when;
    uint64_t id;
    std::function<void()> callback;
  };

  static bool Later(const Timer& a, const Timer& b) {
    return a.when != b.when ? a.when > b.when : a.id > b.id;
  }
  void Arm();
  void Fire();

  Scheduler& scheduler_;
  std::vector<Timer> heap_;
  uint64_t last_id_ = 0;
};

}  // namespace bc100::sim::mcu
