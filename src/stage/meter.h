// Turns a second of ticks into means.
#pragma once

#include <stdint.h>

#include "src/base/bytes.h"
#include "src/base/fixed_point.h"
#include "src/features.h"

namespace bc100 {

/// The output is off from this tick to the end of each second. All but the pause's first reading are at rest.
constexpr uint8_t kPauseTick = 247;
constexpr uint8_t kRestTicks = 8;

/// All zeros is the start of a second.
class Meter {
 public:
  /// Call in each tick of the second, from 0 to 255.
  void Add(uint8_t tick, uint16_t voltage_mv, int16_t current_ma) {
    Accumulate(voltage_mv_, I16(voltage_mv));
    Accumulate(current_ma_, current_ma);
    if (tick > kPauseTick)
      rest_mv_ = Plus(rest_mv_, feature::kFineReadings ? voltage_mv : voltage_mv / kRestTicks);
  }

  // These hold once the last tick has been added.
  uint16_t mean_mv() const { return voltage_mv_.whole; }
  int16_t mean_ma() const { return I16(current_ma_.whole); }
  uint16_t RestMv(uint16_t last_mv) const {
    if (!feature::kFineReadings) return Plus(rest_mv_, kRestTicks / 2);  // What rounding down has lost.
    // Eight whole voltages overflow a word, but the last is near enough to their mean to supply the lost
    // bits.
    return Plus(last_mv, Excess(rest_mv_, last_mv * kRestTicks) >> kRestBits);
  }

 private:
  static constexpr uint8_t kRestBits = 3;
  static_assert(kRestTicks == 1 << kRestBits && kPauseTick + kRestTicks == 255, "the rest ends the second");

  Sum voltage_mv_;
  Sum current_ma_;
  uint16_t rest_mv_;
};

}  // namespace bc100
