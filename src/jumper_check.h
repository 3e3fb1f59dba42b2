// Proves the dividers and the converter before any current reaches a pack.
#pragma once

#include "src/charger.h"

namespace bc100 {

/// Charger::step during the check, which ends at kNextBay.
enum JumperStep : uint8_t { kDrainOutput = 1, kRaiseOutput, kTakeZero, kLearnMismatch };

/// One tick. With the relays open the output rises to the supply, which has a fixed divider of its own to
/// compare with, and no current should be seen.
Reason JumperCheck(Charger& charger);

}  // namespace bc100
