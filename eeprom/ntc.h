// The [ntc] table: from a thermistor's data to the ADC counts that the firmware interpolates between.
#pragma once

#include <array>

#include "bc100/eeprom_layout.h"
#include "eeprom/layers.h"

namespace bc100::eeprom {

/// At 0, 10, ... 70 C.
using NtcCounts = std::array<int, kNtcSteps + 1>;

NtcTable ReadNtc(const Layers& keys);

NtcCounts CountsOf(const NtcTable& table);

}  // namespace bc100::eeprom
