// A pack's limit from a limit for one cell.
#pragma once

#include <stdint.h>

#include "bc100/eeprom_layout.h"
#include "bc100/status.h"
#include "src/base/fixed_point.h"

namespace bc100 {

/// The pack voltage at which each cell has `cell_8mv` times 8 mV. Zero if the profile has no cell count.
__attribute__((noinline)) inline uint16_t PackMv(const BayStatus& bay, uint8_t cell_8mv) {
  return Scale(U16(cell_8mv << 8), bay.profile_id & kCellCountBits, 5);
}

}  // namespace bc100
