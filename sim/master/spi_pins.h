// Where a master's three wires meet the charger.
#pragma once

#include "sim/mcu/chip_types.h"

namespace bc100::sim {

inline constexpr Pin kMosiPin = Pin::kPB0;
inline constexpr Pin kMisoPin = Pin::kPB1;
inline constexpr Pin kSckPin = Pin::kPB2;

constexpr Level ToLevel(bool high) { return high ? Level::kHigh : Level::kLow; }

}  // namespace bc100::sim
