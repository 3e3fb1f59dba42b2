// When SLEEP looks at the bays, and when maintenance pulses are due.
#pragma once

#include <stdint.h>

#include "bc100/eeprom_layout.h"
#include "src/base/ticks.h"
#include "src/features.h"
#include "src/settings/settings.h"

namespace bc100 {

/// The small twin: the stored interval, always.
class FixedSchedule {
 public:
  bool Advance(uint8_t /*ticks*/) { return false; }
  void Quicken() {}
  uint16_t ticks() const { return 0; }
  uint16_t PlanRound() { return U16(settings::look_mask() * kTicksPerSecond); }
  void BeginRound() {}
  void SkipPulses() {}
  bool IsPulseRound() const { return false; }
};

/// Looks every 8 s after a change, and less often while nothing changes, to spare the relays.
class BackingOffSchedule {
 public:
  /// Moves the clock on. True if a new second has begun.
  bool Advance(uint8_t ticks) {
    const uint8_t last_second = HighByte(ticks_);
    ticks_ = Plus(ticks_, ticks);
    const uint8_t second = HighByte(ticks_);
    if (second == last_second) return false;
    if (second % kMaintenancePeriodS == 0) {
      pulses_are_due_ = true;
      interval_mask_ = Plus(interval_mask_, interval_mask_ + 1);
    }
    return true;
  }

  /// Something has changed, so the looks come quickly again.
  void Quicken() { interval_mask_ = 0; }

  /// Free-running.
  uint16_t ticks() const { return ticks_; }

  /// Returns the ticks to wait: to the next whole multiple of the interval.
  uint16_t PlanRound() {
    SkipPulses();
    if (feature::kMaintenance && pulses_are_due_) return 0;
    interval_mask_ = U8((settings::look_mask() & interval_mask_) | kQuickestMask);
    const uint8_t seconds = U8(~HighByte(ticks_) & interval_mask_);
    return U16(seconds * kTicksPerSecond | U8(~LowByte(ticks_)));
  }

  /// Call after that wait, until the first look.
  void BeginRound() {
    if (pulses_are_due_) is_pulse_round_ = true;
    pulses_are_due_ = false;
  }
  void SkipPulses() { is_pulse_round_ = false; }
  bool IsPulseRound() const { return feature::kMaintenance && is_pulse_round_; }

 private:
  static constexpr uint8_t kQuickestMask = 7;

  uint16_t ticks_;
  uint8_t interval_mask_;  ///< The seconds between rounds, less one. It doubles in each maintenance period.
  bool pulses_are_due_;
  bool is_pulse_round_;
};

}  // namespace bc100
