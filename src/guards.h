// The limits that hold whatever the detectors and the master say. Each returns kNone or why to stop.
#pragma once

#include "src/charger.h"

namespace bc100 {

/// The supply, the board's temperature and the bay switches.
Reason GuardCharger(const Charger& charger);

/// Each tick with a relay closed: a pack pulled or shorted, too much current, a converter out of control.
Reason GuardOutput(Charger& charger);

/// Reads the pack's temperature into its status, and holds it against the window up to the profile's byte at
/// this offset.
Reason GuardTemperature(Charger& charger, uint8_t max_c_offset);

/// Each tick of a stage: the NTC and the temperature.
Reason GuardThermistor(Charger& charger);

}  // namespace bc100
