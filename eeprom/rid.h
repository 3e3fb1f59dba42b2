// The windows in which a pack's identification resistor selects a row.
#pragma once

#include <span>

#include "bc100/eeprom_layout.h"
#include "eeprom/pack.h"

namespace bc100::eeprom {

constexpr int kCountsPerRidStep = 4;
constexpr RidRow kUnusedRow{.low = UINT8_MAX, .high = 0, .pack = {}};

bool HasRid(const Layers& pack_keys);

/// Fills in all but the last row, from the packs that have an RID, in their order.
void ReadRidRows(const Layers& board_keys, std::span<const Pack> packs, Settings& settings);

}  // namespace bc100::eeprom
