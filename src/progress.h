// How far the active bay's charge has come, kept in EEPROM through a power cut.
#pragma once

#include "src/charger.h"

namespace bc100 {

/// Records the next 32nd of the capacity before it goes in, so that cuts can shorten a charge but not
/// lengthen it.
void SaveProgress(const Charger& charger);
void SaveCharged(const Charger& charger);

/// Up to 30 ms: only with the current off.
void EraseProgress(const Charger& charger);

/// Sets the bay's counters, or its phase, from what was saved. The pack must have been identified.
void RestoreProgress(Charger& charger);

}  // namespace bc100
