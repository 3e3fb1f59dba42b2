// Starting a stage of the selected profile, and running it.
#pragma once

#include "src/charger.h"

namespace bc100 {

/// Loads the stage's ChargeParameters and HaltParameters, and starts its timers with the duty at zero.
void Begin(Charger& charger, Stage stage);

/// Works out ChargeParameters again, for the temperature and the master's wishes as they now are.
void LoadSetPoint(Charger& charger);

/// The stage's own voltage.
uint16_t StageVoltage(uint8_t stage);

}  // namespace bc100
