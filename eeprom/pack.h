// One pack as a file describes it: its method, its size and how the charger recognises it.
#pragma once

#include <optional>
#include <string>

#include "bc100/eeprom_layout.h"
#include "eeprom/image.h"
#include "eeprom/layers.h"
#include "eeprom/methods.h"

namespace bc100::eeprom {

/// The capacity over this is the most for a full nickel cell's top-off, and for a drained cell of any kind.
constexpr int kLeastGentleDivisor = 4;

/// With no thermistor, PREQUAL finds a shorted nickel cell among so many. More pass its voltage without it.
constexpr int kMostCellsShowingAShort = 4;

struct Pack {
  Layers keys;
  Layers given;  ///< The same without the defaults.
  Chemistry chemistry;
  int fewest_cells = 0;
  int most_cells = 0;
  Profile profile{};
  std::optional<PackSpec> spec{};  ///< Absent if only a DS2502 will say how large the pack is.
};

/// Adds the chemistry's defaults below `keys`, and reads and checks everything that needs no board.
Pack ReadPack(Layers keys, Mcu mcu, bool needs_size);

/// Fills in the profile, but for its id. The rest of `pack` must be known.
void ReadProfile(Pack& pack);

/// Whether the resistance limit follows from the capacity, and was not set outright.
bool HasScaledResistance(const Pack& pack);

/// Raises the default minimum voltage as far as tells a pack with a cell too few, and warns where none can.
void GuardAgainstMissingCell(Pack& pack);

/// Raises a small nickel pack's default PREQUAL current until it shows the resistance, or else warns.
void GuardAgainstAlkalineCell(Pack& pack);

/// Raises the default PREQUAL voltage of a nickel pack that lithium-ion cells could otherwise pass for.
void GuardAgainstLithiumCell(Pack& pack);

/// Keeps a nickel charge above 1 C from the cold, and lengthens the ATtiny461's hold-off for a slow one.
void AdaptToNickelRate(Pack& pack, Mcu mcu);

/// Refuses what could harm the pack, or would not do what it seems to say.
void CheckPack(const Pack& pack);

/// Refuses keys that would undo `storage = true`, whose own values are in `defaults`.
void CheckStorage(const Pack& pack, const formats::Toml& defaults);

/// Refuses what the ATtiny461's firmware lacks.
void CheckAttiny461(const Pack& pack);

}  // namespace bc100::eeprom
