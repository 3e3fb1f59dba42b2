// Notices a nickel pack that has begun to turn its charge into heat.
#pragma once

#include <stdint.h>

#include "bc100/eeprom_layout.h"
#include "src/base/fixed_point.h"

namespace bc100 {

/// All zero bytes are the state at the start of a stage.
class HeatWatch {
 public:
  static constexpr uint8_t kIntervalS = 30;

  /// Call once a second. True at the end of each interval.
  bool CountSecond() {
    if (++seconds_ != kIntervalS) return false;
    seconds_ = 0;
    return true;
  }

  /// Call at the end of each interval. It takes two fast intervals in a row, so that a jump of the sensor
  /// does not count. Nor does warming to the room, or the first interval, which has nothing to rise from.
  bool HeatsFast(int16_t temp_dc, uint8_t fast_dc_per_min, uint8_t halts) {
    const uint8_t now_dc = U8(temp_dc < kWarmRoomDc ? kWarmRoomDc : temp_dc);
    const auto rise_dc = static_cast<int8_t>(now_dc - last_dc_);
    if (last_dc_ == 0 || rise_dc < static_cast<int8_t>(fast_dc_per_min / 2)) halts = 0;
    last_dc_ = now_dc;
    const uint8_t both_halts = halts & halts_if_fast_;
    halts_if_fast_ = halts;
    return HasAny(both_halts, kHaltOnTemperatureRise);
  }

  /// Call when the current has been cut back. The next interval does not count, since a thermistor lags.
  void Restart() { last_dc_ = 0; }

 private:
  static constexpr int16_t kWarmRoomDc = 250;

  uint8_t seconds_;
  uint8_t last_dc_;        ///< An interval ago, modulo 256.
  uint8_t halts_if_fast_;  ///< Zero if the last interval's rise was below the limit.
};

}  // namespace bc100
