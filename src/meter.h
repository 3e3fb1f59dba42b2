// Turns a second of ticks into the bay's readings, and counts charge and time.
#pragma once

#include "src/charger.h"

namespace bc100 {

/// Adds this tick. True when it completes a second, and the bay's voltages and current are new.
bool Measure(Charger& charger);

/// Adds a second at this current to a count of milliamp-hours.
void CountCharge(Charger& charger, int16_t current_ma, uint16_t& charge_mah);

/// Adds a second to the stage's timers.
void CountTime(Charger& charger);

}  // namespace bc100
