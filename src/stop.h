// The one way to stop, and the one way to change state.
#pragma once

#include "src/charger.h"

namespace bc100 {

/// Cuts the output and waits for the current to die. Only then can the next state open the relay.
void CutOutput(Charger& charger);

/// Cuts the output, records the reason, and returns the state that follows from it.
State Stop(Charger& charger, Reason reason);

void Enter(Charger& charger, State state);

/// The active bay's place in the link's snapshot.
BayStatus& PublishedBay(const Charger& charger);

}  // namespace bc100
