// A nearly full lithium-ion cell has the voltage of four flat nickel cells, and would be fast-charged as
// them.
#include "eeprom/pack.h"

namespace bc100::eeprom {
namespace {

constexpr int kNickelCellsPerLithium = 4;

/// PREQUAL's current does not lift a lithium-ion cell to four times this before its time is up.
constexpr int kPrequalCellMv = 1100;

}  // namespace

void GuardAgainstLithiumCell(Pack& pack) {
  if (pack.chemistry.family != Family::kNickel || pack.fewest_cells % kNickelCellsPerLithium != 0) return;
  // A discharge ends at PREQUAL's voltage too, and would not empty the pack.
  if (pack.given.Find("prequal.cell_mv") || pack.keys.Flag("discharge_first")) return;
  pack.profile.voltage_mv[kPrequalStage] = static_cast<uint16_t>(kPrequalCellMv * pack.fewest_cells);
}

}  // namespace bc100::eeprom
