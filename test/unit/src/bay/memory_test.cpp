// The progress that is kept in EEPROM, as bc100/eeprom_layout.h describes it.
#include "src/bay/memory.h"

#include <algorithm>

#include "test/unit/src/rig.h"

namespace bc100::test {
namespace {

constexpr int kLargeMah = 1300;
constexpr int kUnitMah = kLargeMah / kChargeUnitsPerCapacity + 1;

/// High enough to bear out any progress.
constexpr int kNearlyFullMv = kFullMv - 100;

class StoredProgress : public Rig {
 protected:
  StoredProgress() {
    pack_spec().capacity_mah = kLargeMah;
    pack_spec().time_limit_min = 600;
    PowerOn();
  }

  /// As the release wrote it.
  void Store(int progress, size_t bay = 0) {
    Erase();
    hal_.eeprom[kProgressAddress + bay * kProgressBytes + U8(progress) % kProgressBytes] = U8(~progress);
  }
  void Erase() { std::fill(hal_.eeprom.begin() + kProgressAddress, hal_.eeprom.end(), kErased); }

  /// Bay A after a reset and its first look.
  static Bay AfterReset(int rest_mv = kNearlyFullMv) {
    const Sensors sensors = SensorsAt({.voltage_mv = 1.0 * rest_mv});
    Bay bay{};
    bay.NoteLook(sensors.voltage_mv());
    EXPECT_EQ(bay.Identify(sensors, false), Reason::kNone);
    bay.Recognise(sensors, 0);
    return bay;
  }

  static void ChargeTo(Bay& bay, int charge_mah) {
    while (bay.status().charge_mah < charge_mah) {
      bay.NoteSecond(kNearlyFullMv, kFullMv, 2500);
      bay.CountCharge(false);
      bay.SaveProgress(kFastStage, 0);
    }
  }
};

TEST_F(StoredProgress, IsNeverBehindTheChargeAndAtMostAUnitAhead) {
  Bay charging = AfterReset();
  for (int charge_mah = 1; charge_mah < 2000; ++charge_mah) {
    ChargeTo(charging, charge_mah);
    const BayStatus restored = AfterReset().status();
    ASSERT_GE(restored.charge_mah + 1, charge_mah);
    ASSERT_LE(restored.charge_mah, charge_mah + kUnitMah);
    ASSERT_EQ(restored.elapsed_min, restored.charge_mah * 60 / kFastMa);
  }
  EXPECT_LE(std::ranges::max(hal_.writes), 7);
}

TEST_F(StoredProgress, ATornWriteLosesAtMostAUnit) {
  for (int torn_bits = 0; torn_bits < 256; ++torn_bits) {
    Erase();
    Bay charging = AfterReset();
    hal_.torn_bits = U8(torn_bits);
    hal_.writes_until_cut = 1 + torn_bits % 40;
    ASSERT_THROW(ChargeTo(charging, 2000), PowerCut);
    EXPECT_NEAR(AfterReset().status().charge_mah, charging.status().charge_mah, kUnitMah);
  }
}

TEST_F(StoredProgress, NoValueAtAllKeepsAnEmptyPackFromItsWholeCharge) {
  for (int progress = 0; progress < 256; ++progress) {
    Store(progress);
    const BayStatus restored = AfterReset(kEmptyMv).status();
    ASSERT_EQ(restored.phase, Phase::kNeedsCharge) << progress;
    ASSERT_EQ(restored.charge_mah, 0) << progress;
    ASSERT_EQ(restored.elapsed_min, 0) << progress;
  }
}

TEST_F(StoredProgress, AHalfFullPackIsCreditedWithAboutHalfAtMost) {
  Store(45);
  EXPECT_NEAR(AfterReset(kRechargeMv + 60).status().charge_mah, kLargeMah * 0.5, kLargeMah * 0.2);
}

TEST_F(StoredProgress, EveryValueThatTheReleaseWroteMeansWhatItDid) {
  for (int progress = 1; progress <= 52; ++progress) {
    Store(progress);
    const BayStatus restored = AfterReset().status();
    ASSERT_EQ(restored.phase, Phase::kNeedsCharge);
    ASSERT_EQ(restored.charge_mah, kLargeMah * progress / 32);
  }
  Store(255);
  const Bay finished = AfterReset();
  EXPECT_EQ(finished.status().phase, Phase::kCharged);
  EXPECT_EQ(finished.status().reason, Reason::kAlreadyFull);
  EXPECT_FALSE(finished.OwesTopOff());
}

TEST_F(StoredProgress, TheReleasesMarkOfAFinishedChargeIsNotBelievedOfAHalfFullPack) {
  Store(255);
  EXPECT_EQ(AfterReset(kRechargeMv + 60).status().phase, Phase::kNeedsCharge);
}

TEST_F(StoredProgress, IsKeptForEachBayUntilThatIsSeenEmpty) {
  Store(255, 1);
  a_ = b_ = IdealPack{.rest_mv = kNearlyFullMv, .temp_c = 45};
  Wait(kLookS);
  EXPECT_EQ(bay(0).phase, Phase::kNeedsCharge);
  EXPECT_EQ(bay(1).phase, Phase::kCharged);

  b_.reset();
  Wait(kLookS);
  EXPECT_EQ(std::count(hal_.eeprom.begin() + kProgressAddress, hal_.eeprom.end(), kErased),
            2 * kProgressBytes);
}

TEST_F(StoredProgress, APowerCutDoesNotRenewTheChargeLimit) {
  Store(profile().charge_limit);
  a_ = IdealPack{.rest_mv = kNearlyFullMv};
  ASSERT_TRUE(Reaches(State::kError));
  EXPECT_EQ(bay().phase, Phase::kRefused);
  EXPECT_LT(given_mah_, 1);
}

TEST_F(StoredProgress, AnInterruptedTopOffGoesOnAndIsNeverLengthened) {
  constexpr int kTopOffS = 8 * 60;
  profile().duration[kTopOffStage] = kTopOffS / 60;
  pack_spec().capacity_mah = kCapacityMah;
  ASSERT_TRUE(StartsFastCharge({.rest_mv = kFullMv - 50}));
  a_->rest_mv = kFinishedMv;
  ASSERT_TRUE(Reaches(State::kTrickleCharge));
  given_mah_ = 0;
  Wait(150);
  PowerOn();
  ASSERT_TRUE(Reaches(State::kSleep, kTopOffS));
  EXPECT_FALSE(visited_.contains(State::kFastCharge));
  EXPECT_NEAR(given_mah_ / kGentleMa * 3600, kTopOffS - 30, 30);
  EXPECT_EQ(bay().phase, Phase::kCharged);
}

TEST_F(StoredProgress, RepeatedCutsBringATopOffToItsEnd) {
  profile().duration[kTopOffStage] = 30;
  Store(kProgressTopOff);
  a_ = IdealPack{.rest_mv = kFinishedMv};
  int cuts = 0;
  for (PowerOn(); cuts < 20 && !Reaches(State::kSleep, 20); PowerOn()) ++cuts;
  EXPECT_GT(cuts, 0);
  EXPECT_LE(cuts, 8);
}

TEST_F(StoredProgress, ARestingPackDoesNotWearTheEeprom) {
  ASSERT_TRUE(Charges());
  Wait(kLookS);
  const std::vector<int> writes = hal_.writes;
  Wait(3600);
  EXPECT_EQ(hal_.writes, writes);
}

TEST_F(StoredProgress, TheSmallTwinKeepsNoneAndTakesEveryVoltageForARestedOne) {
  const eeprom::Image before = hal_.eeprom;
  ShortMemory memory{};
  memory.SetProgress(0, 20);
  memory.NoteCharging(true);
  memory.NoteOutOfSight();
  memory.CountLook();
  EXPECT_EQ(memory.progress(), 0);
  EXPECT_TRUE(memory.IsRested());
  EXPECT_FALSE(memory.IsLiftedFar());
  memory.EraseProgress(0);
  EXPECT_EQ(hal_.eeprom, before);

  memory.NoteRefusal(10, true);
  EXPECT_TRUE(memory.Has(kJustStopped));
  EXPECT_FALSE(memory.HasSupplyRisen(100));
}

}  // namespace
}  // namespace bc100::test
