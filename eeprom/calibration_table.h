// The [calibration] table: stored gains, and multimeter readings that correct them.
#pragma once

#include <optional>

#include "bc100/eeprom_layout.h"
#include "eeprom/layers.h"

namespace bc100::eeprom {

/// New readings come first, then `kept`, the board's own calibration, then the gains in the file.
Calibration ReadCalibration(const Layers& keys, const std::optional<Calibration>& kept);

}  // namespace bc100::eeprom
