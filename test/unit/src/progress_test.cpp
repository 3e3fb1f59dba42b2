#include "src/progress.h"

#include <gtest/gtest.h>

#include "test/support/fake_hal.h"

namespace bc100 {
namespace {

constexpr uint16_t kCapacityMah = 1300;
constexpr int kUnitMah = kCapacityMah / kChargeUnitsPerCapacity + 1;

Charger Fresh(uint8_t bay = 0) {
  Charger charger{};
  charger.status.active_bay = bay;
  charger.bay.phase = Phase::kNeedsCharge;
  charger.bay.capacity_mah = kCapacityMah;
  charger.record.pack.current_ma = 130;
  return charger;
}

BayStatus AfterReset(uint8_t bay = 0) {
  Charger charger = Fresh(bay);
  RestoreProgress(charger);
  return charger.bay;
}

void ChargeTo(Charger& charger, int charge_mah) {
  for (; charger.bay.charge_mah < charge_mah; ++charger.bay.charge_mah) SaveProgress(charger);
}

TEST(Progress, IsNeverBehindTheChargeAndAtMostAUnitAhead) {
  const test::FakeHal hal;
  Charger charger = Fresh();
  for (int charge_mah = 1; charge_mah < 2000; ++charge_mah) {
    ChargeTo(charger, charge_mah);
    const BayStatus restored = AfterReset();
    ASSERT_GE(restored.charge_mah + 1, charge_mah);
    ASSERT_LE(restored.charge_mah, charge_mah + kUnitMah);
    ASSERT_EQ(restored.elapsed_min, restored.charge_mah * 60 / 130);
  }
}

TEST(Progress, ATornWriteLosesAtMostAUnit) {
  for (int torn_bits = 0; torn_bits < 256; ++torn_bits) {
    test::FakeHal hal;
    hal.torn_bits = U8(torn_bits);
    hal.writes_until_cut = 1 + torn_bits % 40;
    Charger charger = Fresh();
    ASSERT_THROW(ChargeTo(charger, 2000), test::PowerCut);
    EXPECT_NEAR(AfterReset().charge_mah, charger.bay.charge_mah, kUnitMah);
  }
}

TEST(Progress, IsKeptForEachBayUntilErased) {
  const test::FakeHal hal;
  SaveCharged(Fresh(1));
  EXPECT_EQ(AfterReset(0).phase, Phase::kNeedsCharge);
  EXPECT_EQ(AfterReset(1).phase, Phase::kCharged);

  EraseProgress(Fresh(1));
  EXPECT_EQ(AfterReset(1).phase, Phase::kNeedsCharge);
  EXPECT_EQ(AfterReset(1).charge_mah, 0);
}

}  // namespace
}  // namespace bc100
