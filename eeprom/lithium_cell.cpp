// A nearly full lithium-ion cell has the voltage of four flat nickel cells, and would be fast-charged as
// them.
#include <algorithm>

#include "eeprom/pack.h"

namespace bc100::eeprom {
namespace {

constexpr int kNickelCellsPerLithium = 4;

/// Four times this is just above a full lithium-ion cell.
constexpr int kLeastPrequalCellMv = 1060;

}  // namespace

void GuardAgainstLithiumCell(Pack& pack) {
  if (pack.chemistry.family != Family::kNickel || pack.fewest_cells % kNickelCellsPerLithium != 0) return;
  // A discharge ends at PREQUAL's voltage too, and would not empty the pack.
  if (pack.given.Find("prequal.cell_mv") || pack.keys.Flag("discharge_first")) return;
  // Higher is safer, as long as three full nickel cells of four get there, and so are found to have a shorted
  // one.
  const int three_of_four_mv = pack.profile.full_mv * (kNickelCellsPerLithium - 1) / kNickelCellsPerLithium;
  const int prequal_mv = std::max<int>(
      {pack.profile.voltage_mv[kPrequalStage], three_of_four_mv, kLeastPrequalCellMv * pack.fewest_cells});
  pack.profile.voltage_mv[kPrequalStage] = static_cast<uint16_t>(prequal_mv);
}

}  // namespace bc100::eeprom
