// Finds the end of a nickel charge on the ATtiny461. docs/end-of-charge.md explains the method.
#pragma once

#include <stdint.h>

#include "bc100/eeprom_layout.h"
#include "bc100/status.h"
#include "src/stage/heat_watch.h"

namespace bc100 {

/// The drop, stall and temperature-rise detectors alone: the small twin of PeakDetectors, with the
/// same contract. Every pack gets the hold-off, no stop is checked at a gentle current, and the peak is not
/// reported.
class DropDetectors {
 public:
  void Start(const BayStatus& /*bay*/, const PeakRules& /*rules*/) {}
  static constexpr bool skips_hold_off() { return false; }
  void SkipHoldOff() {}

  /// Call once a second while charging. Returns kNone, or the reason of a detector that `halts` selects.
  Reason Update(const BayStatus& bay, const PeakRules& rules, uint8_t halts, uint16_t full_mv);

  static constexpr bool in_doubt() { return false; }
  static constexpr uint8_t kGentleDivisor = 1;
  static constexpr uint16_t peak_mv() { return 0; }

 private:
  HeatWatch heat_;
  uint8_t steps_;              ///< Of the hold-off, counted as if at 1 C.
  uint8_t stalled_intervals_;  ///< Since the last new peak.
  uint16_t sum_mv_;  ///< Of this interval's readings. It wraps, which a difference of two sums survives.
  uint16_t peak_sum_mv_;
};

}  // namespace bc100
