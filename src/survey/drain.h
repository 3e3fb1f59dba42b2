// Lets the converter's output bleed away with both relays open, since a voltage left on it would pass for a
// pack. It takes as long as the board needs: about three times the output's capacitance times its bleed.
#pragma once

#include <stdint.h>

#include "bc100/codes.h"
#include "src/base/ticks.h"
#include "src/output/output.h"
#include "src/sensors/sensors.h"

namespace bc100 {

class Drain {
 public:
  /// Opens the relays, and starts the delay to the next call, until IsDone(). A voltage that will not fall is
  /// kRelayStuck, or kSlowDrain if no relay has closed since the output was last seen empty.
  Reason Poll(const Sensors& sensors, Output& output, Delay& delay);
  bool IsDone() const { return polls_ == 0; }

  /// Call when the output has been raised to the supply. If the next call finds it empty, that is kFastDrain:
  /// so low a bleed would drain the pack, and its current would be counted as charge.
  void ExpectVoltage() { fault_if_empty_ = Reason::kFastDrain; }

  /// Call whenever a relay is closed.
  void SuspectRelays() { relays_are_open_ = false; }

 private:
  uint16_t goal_mv_;
  uint8_t polls_;  ///< Since the voltage last reached its goal.
  bool relays_are_open_;
  Reason fault_if_empty_;
};

}  // namespace bc100
