// The status LED, in AN1384's patterns.
#pragma once

#include "src/charger.h"
#include "src/link.h"

namespace bc100 {

/// 2 Hz for a fault, 0.5 Hz while charging, steady when a pack is done, and off with none.
inline bool LedIsOn(const Charger& charger) {
  const bool fast_blink = (charger.extras.clock_ticks & (kTicksPerSecond / 4)) != 0;
  const bool slow_blink = (charger.extras.clock_ticks & kTicksPerSecond) != 0;
  if (charger.status.fault != Reason::kNone) return fast_blink;
  bool on = false;
  for (const BayStatus& bay : bc100_status.bays) {
    if (bay.reason >= Reason::kTooHot) return fast_blink;
    if (bay.phase == Phase::kCharged) on = true;
  }
  const State state = charger.status.state;
  const bool topping_off = state == State::kTrickleCharge && charger.stage == kTopOffStage;
  return topping_off || charger.bay.phase == Phase::kNeedsCharge ? slow_blink : on;
}

}  // namespace bc100
