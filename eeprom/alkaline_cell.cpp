// The firmware tells an alkaline cell by its resistance in PREQUAL, which it cannot measure below 20 mA.
#include <fmt/core.h>

#include <algorithm>

#include "eeprom/pack.h"

namespace bc100::eeprom {
namespace {

// Both leave a margin for the error of so small a current.
constexpr int kDefaultTestMa = 30;
constexpr int kLeastTestMa = 25;

}  // namespace

void GuardAgainstAlkalineCell(Pack& pack) {
  if (pack.chemistry.family != Family::kNickel || !pack.spec) return;
  const int capacity_mah = pack.spec->capacity_mah;
  uint8_t& divisor = pack.profile.divisor[kPrequalStage];
  if (!pack.given.Find("prequal.rate") && !pack.given.Find("prequal.current_ma")) {
    divisor = static_cast<uint8_t>(
        std::min<int>(divisor, std::max(capacity_mah / kDefaultTestMa, kLeastGentleDivisor)));
  }

  const int test_ma = std::min<int>(capacity_mah / divisor, pack.spec->current_ma);
  if (test_ma >= kLeastTestMa) return;
  pack.keys.Warn({"prequal.current_ma", "prequal.rate", "current_ma", "rate", "capacity_mah"},
                 fmt::format("leaves alkaline cells unseen: PREQUAL gives {} mA, and needs {} mA to measure "
                             "the pack's resistance. Check the cells yourself",
                             test_ma, kLeastTestMa));
}

}  // namespace bc100::eeprom
