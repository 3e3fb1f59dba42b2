// PREQUAL asks more of a nickel pack that lithium-ion cells could pass for.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "test/unit/eeprom/support.h"

namespace bc100::eeprom {
namespace {

int PrequalMv(int cells, const std::string& more = "") {
  const std::string text =
      fmt::format("chemistry = 'nimh'\ncells = {}\ncapacity_mah = 1000\nboard.divider = 8\n", cells);
  return SettingsOf(text + more).profiles[0].voltage_mv[kPrequalStage];
}

TEST(FourNickelCells, MustRiseAboveAFullLithiumCell) {
  EXPECT_EQ(PrequalMv(4), 4260);
  EXPECT_EQ(PrequalMv(8), 8520);
  EXPECT_EQ(SettingsOf("based_on = 'nicd-4s-1000'").profiles[0].voltage_mv[kPrequalStage], 4380);
  EXPECT_EQ(PrequalMv(4, "limits.full_cell_mv = 1350"), 4240);
  EXPECT_EQ(PrequalMv(3), 3000);
}

TEST(FourNickelCells, KeepAVoltageThatWasAskedForOrThatEndsADischarge) {
  EXPECT_EQ(PrequalMv(4, "prequal.cell_mv = 1000"), 4000);
  EXPECT_EQ(PrequalMv(4, "discharge_first = true"), 4000);
}

}  // namespace
}  // namespace bc100::eeprom
