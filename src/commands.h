// Carries out the master's commands.
#pragma once

#include "src/charger.h"

namespace bc100 {

/// Answers the command that is waiting, if there is one.
void ServeCommand(Charger& charger, const RawReadings& raw);

}  // namespace bc100
