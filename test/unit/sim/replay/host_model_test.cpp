// The shipped detectors behind the modelled ADC, on the cell models and on the curves that once fooled them.
#include "sim/replay/host_model.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <optional>

#include "sim/replay/score.h"

namespace bc100::sim {
namespace {

constexpr int kCapacityMah = 1300;
constexpr double kNoThermistorRateC = 0.25;
constexpr auto kNickel = {Chemistry::kNimh, Chemistry::kNicd};

struct Charge {
  PackDescription pack{};
  double rate_c = 1;
  bool has_thermistor = false;  ///< With none, the voltage alone must end it.
  ToleranceSpec errors{};
  std::optional<double> restart_at_percent{};  ///< Of charge put in. The current stops for 5 s.
};

struct Ended {
  Reason reason = Reason::kNone;
  double charge_percent = 0;
  double charge_in_percent = 0;  ///< Of the profile's capacity.
  double max_temp_c = 0;
};

class ShippedDetectors : public testing::Test {
 protected:
  /// Each charge is on another board.
  Ended Run(const Charge& charge) {
    const LoggedPack size{charge.pack.chemistry, charge.pack.cells, kCapacityMah,
                          static_cast<int>(kCapacityMah * charge.rate_c)};
    const Settings settings = SettingsOf(ReplayImage(size, ""));
    const Profile profile = DefaultProfile(settings);
    const auto pack = MakePack(charge.pack);
    ModelledMeter meter{settings, charge.errors, ++seed_};
    PeakDetectors detectors{};
    detectors.Start(meter.Read(*pack), profile.peak);
    std::optional<double> restart_at_percent = charge.restart_at_percent;
    Ended ended;
    while (ended.reason == Reason::kNone && ended.charge_in_percent < 141) {
      if (restart_at_percent && ended.charge_in_percent > *restart_at_percent) {
        restart_at_percent.reset();
        pack->Step(0, 5, charge.pack.temp_c);
        detectors = {};
        detectors.Start(meter.Read(*pack), profile.peak);
      }
      const int divisor = detectors.in_doubt() ? PeakDetectors::kGentleDivisor : 1;
      BayStatus bay = meter.Second(*pack, charge.pack.temp_c, divisor);
      if (!charge.has_thermistor) bay.temp_dc = kNoTemperature;
      ended.reason = detectors.Update(bay, profile.peak, profile.halts[kFastStage], profile.full_mv);
      ended.charge_in_percent = 100.0 * bay.charge_mah / kCapacityMah;
      ended.max_temp_c = std::max(ended.max_temp_c, pack->temp_c());
    }
    ended.charge_percent = pack->charge_percent();
    return ended;
  }

 private:
  std::uint64_t seed_ = 0;
};

std::string Name(const Charge& charge) {
  return fmt::format("{}, {} cells, {} C from {} %", ChemistryName(charge.pack.chemistry), charge.pack.cells,
                     charge.rate_c, charge.pack.charge_percent);
}

std::vector<Charge> FromAnyStart(int cells, double rate_c) {
  std::vector<Charge> charges;
  for (const Chemistry chemistry : kNickel) {
    for (const double start : {0.0, 40.0, 70.0, 85.0, 92.0, 100.0}) {
      charges.push_back({.pack = {chemistry, cells, kCapacityMah, start}, .rate_c = rate_c});
    }
  }
  return charges;
}

TEST_F(ShippedDetectors, FillAModelPackFromAnyStart) {
  for (const int cells : {1, 6}) {
    for (const double rate_c : {0.25, 1.0}) {
      for (const Charge& charge : FromAnyStart(cells, rate_c)) {
        const Ended ended = Run(charge);
        EXPECT_GT(ended.charge_percent, 95) << Name(charge);
        EXPECT_LT(charge.pack.charge_percent + ended.charge_in_percent, 125) << Name(charge);
      }
    }
  }
}

TEST_F(ShippedDetectors, FillAPackOnARoughBoardWhoseThermistorLags) {
  for (const int cells : {1, 4}) {
    for (Charge charge : FromAnyStart(cells, 1)) {
      charge.has_thermistor = true;
      charge.errors = {.grade = Grade::kRough};
      const Ended ended = Run(charge);
      EXPECT_GT(ended.charge_percent, 95) << Name(charge);
      EXPECT_LT(ended.max_temp_c, 45) << Name(charge);
    }
  }
}

TEST_F(ShippedDetectors, StopAFullPackWithinATenthOfItsCapacity) {
  for (const Chemistry chemistry : kNickel) {
    for (const bool has_thermistor : {false, true}) {
      for (const double rate_c : {0.25, 1.0}) {
        const Charge charge{
            {chemistry, 3, kCapacityMah, 100}, rate_c, has_thermistor, {.grade = Grade::kRough}};
        EXPECT_LT(Run(charge).charge_in_percent, 10) << Name(charge);
      }
    }
  }
}

TEST_F(ShippedDetectors, FillOneCellWithNoAdcNoiseAndWithThreeTimesAsMuch) {
  for (const double noise_scale : {0.0, 3.0}) {
    for (const double rate_c : {kNoThermistorRateC, 1.0}) {
      for (Charge charge : FromAnyStart(1, rate_c)) {
        charge.has_thermistor = rate_c > kNoThermistorRateC;
        charge.errors = {.noise_scale = noise_scale};
        const Ended ended = Run(charge);
        EXPECT_NE(ended.reason, Reason::kNone) << Name(charge) << ", noise " << noise_scale;
        EXPECT_GE(ended.charge_percent, 85) << Name(charge) << ", noise " << noise_scale;
      }
    }
  }
}

TEST_F(ShippedDetectors, KeepAWornOrSmallPackWithNoThermistorUnder55C) {
  for (const bool aged : {true, false}) {
    for (Charge charge : FromAnyStart(3, kNoThermistorRateC)) {
      charge.pack.aged = aged;
      if (!aged) charge.pack.capacity_mah /= 4;
      const Ended ended = Run(charge);
      EXPECT_LT(ended.max_temp_c, 55) << Name(charge) << (aged ? ", worn" : ", small");
      EXPECT_GT(ended.charge_percent, 92) << Name(charge) << (aged ? ", worn" : ", small");
    }
  }
}

TEST_F(ShippedDetectors, StopANearlyFullWornPackAtOneCWithNoThermistor) {
  const Ended ended = Run({.pack = {.charge_percent = 90, .aged = true}});
  EXPECT_EQ(ended.reason, Reason::kFlatVoltage);
  EXPECT_LT(ended.max_temp_c, 55);
}

TEST_F(ShippedDetectors, EndWellWhenStartedAfreshOnAPolarisedPack) {
  for (const Chemistry chemistry : kNickel) {
    for (const double rate_c : {0.25, 1.0}) {
      for (const double restart_at_percent : {10.0, 40.0, 60.0, 70.0, 76.0, 80.0, 84.0}) {
        const Charge charge{.pack = {chemistry, 3, kCapacityMah, 20},
                            .rate_c = rate_c,
                            .restart_at_percent = restart_at_percent};
        SCOPED_TRACE(Name(charge) + fmt::format(", afresh at {} %", restart_at_percent));
        const Ended ended = Run(charge);
        EXPECT_GT(ended.charge_percent, 95);
        EXPECT_LT(ended.charge_in_percent, 105);
      }
    }
  }
}

TEST_F(ShippedDetectors, EndAWarmSlowChargeThatHardlyDrops) {
  const Ended ended = Run({.pack = {.temp_c = 35}, .rate_c = 0.2});
  EXPECT_GT(ended.charge_percent, 95);
  EXPECT_EQ(ended.reason, Reason::kFlatVoltage);
  EXPECT_LT(ended.charge_in_percent, 130);
}

// `make bench-check` replays these on the real image.
TEST_F(ShippedDetectors, StopOnTimeOnTheCurvesOfPartChargedPacks) {
  for (const IndexedLog& log : ReadLogSet("test/fixtures/curves").logs) {
    const Settings settings = SettingsOf(ReplayImage(log.pack, ""));
    for (const Grade grade : {Grade::kDefault, Grade::kRough}) {
      for (std::uint64_t seed = 1; seed <= 3; ++seed) {
        const auto readings = ModelReadings(log.curve, log.pack, settings, {.grade = grade}, seed);
        const Judgement judged =
            JudgeStop(log, FirstStop(readings, DefaultProfile(settings))).value_or(Judgement{});
        EXPECT_EQ(judged.verdict, Verdict::kOnTime) << log.name << ": " << judged.distance_percent << " %";
      }
    }
  }
}

}  // namespace
}  // namespace bc100::sim
