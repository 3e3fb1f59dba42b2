// Visiting the bays in turn, one relay at a time.
#pragma once

#include "src/charger.h"

namespace bc100 {

/// Charger::step while surveying. The states that survey number their own steps below these.
enum SurveyStep : uint8_t { kAwaitLook = 0x0F, kNextBay, kLook, kLookAgain, kProbe };

/// Opens the relays and waits for the converter's output to bleed away, since a voltage left on it would pass
/// for a pack. IsDrained() says when it has. A voltage that stays is a stuck relay.
Reason Drain(Charger& charger);
inline bool IsDrained(const Charger& charger) { return charger.drain_polls == 0; }

/// One tick of a survey of Charger::looks_left bays. Stays in the present state until it starts a charge,
/// meets a fault, or runs out of bays and goes to SLEEP at step 0.
State Survey(Charger& charger);

}  // namespace bc100
