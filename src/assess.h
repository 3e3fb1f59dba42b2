// What to do with the pack in the bay that has just been looked at.
#pragma once

#include "src/charger.h"

namespace bc100 {

/// Starts a charge or a maintenance pulse, names what stands in the way, or stays in the present state if
/// there is nothing to do. `obstacle` is what Identify() said.
State Assess(Charger& charger, Reason obstacle);

/// Forgets the pack that was there.
void NoteEmpty(Charger& charger);

/// Starts the bay's counters again, for a pack that is new or has really lost its charge.
void ResetCounters(Charger& charger);

}  // namespace bc100
