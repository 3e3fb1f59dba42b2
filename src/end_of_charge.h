// Finds the end of a nickel charge. docs/end-of-charge.md explains the method.
#pragma once

#include <stdint.h>

#include "bc100/eeprom_layout.h"
#include "bc100/status.h"

namespace bc100 {

/// All zeros is fresh. Zero it at the start of a stage and after every pause in the charge.
struct EndOfCharge {
  uint16_t peak_mv;
  int16_t excess_mv;  ///< The block's sum of readings less the peak.
  int16_t heat_dc;
  uint8_t seconds;
  uint8_t minutes;
};

/// Call once a second while charging. Returns kNone, or the reason of a detector that `halts` selects.
Reason DetectEndOfCharge(EndOfCharge& state, const BayStatus& bay, const PeakRules& rules, uint8_t halts);

inline uint16_t PeakMv(const EndOfCharge& state) { return state.peak_mv; }

}  // namespace bc100
