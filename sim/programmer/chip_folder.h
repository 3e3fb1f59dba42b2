// A simulated chip between sessions: flash.hex, eeprom.eep and chip.toml (part, fuses and lock bits).
#pragma once

#include <optional>
#include <string>

#include "sim/programmer/isp_chip.h"

namespace bc100::sim {

/// The chip in `folder`. Where there is none, a new one is put there: `part`, or else an ATtiny861.
/// Throws formats::InputError if the files are damaged, or hold a part other than `part`.
ChipMemories OpenChip(const std::string& folder, std::optional<Part> part = {});

void SaveChip(const std::string& folder, const ChipMemories& chip);

}  // namespace bc100::sim
