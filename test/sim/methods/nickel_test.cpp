// The nickel methods' stages. Whole charges are the method-*.toml scenarios.
#include "test/sim/methods/support.h"

namespace bc100::sim::methods {
namespace {

constexpr std::chrono::seconds kPeriod{128};

/// Ends the fast charge after a minute, to reach what follows it.
const std::string kBriefFastCharge = "time_limit_min = 1\nfast.timeout_is_fault = false\n";

/// Rests too high to be charged again, and too low to be called full.
constexpr PackDescription kWellCharged{.charge_percent = 85};

PackDescription Nicd(int cells, double charge_percent) {
  return {
      .chemistry = Chemistry::kNicd, .cells = cells, .capacity_mah = 1000, .charge_percent = charge_percent};
}

Scenario TwoMaintainedPacks(const std::string& changes = "") {
  Scenario scenario =
      Charging(kWellCharged, "nimh-maintained", kBriefFastCharge + "top_off.minutes = 0\n" + changes);
  scenario.bays.b = scenario.bays.a;
  return scenario;
}

TEST(NimhMethod, BothPacksGetOneCThenATopOffAtATenth) {
  for (const int capacity_mah : {1300, 300}) {
    SCOPED_TRACE(capacity_mah);
    Bench bench{Charging({.capacity_mah = 1.0 * capacity_mah, .charge_percent = 85},
                         "nimh-3s-" + std::to_string(capacity_mah),
                         kBriefFastCharge + "top_off.minutes = 1")};
    ASSERT_TRUE(bench.RunUntil(State::kFastCharge, 20s));
    bench.Run(15s);
    EXPECT_NEAR(MeanMa(bench, 30s).a, capacity_mah, 0.05 * capacity_mah);

    ASSERT_TRUE(bench.RunUntil(State::kTrickleCharge, 30s));
    bench.Run(10s);
    EXPECT_NEAR(MeanMa(bench, 45s).a, capacity_mah / 10.0, std::max(5.0, capacity_mah / 200.0));
    EXPECT_TRUE(bench.RunUntil(State::kSleep, 15s));
    ExpectNoViolation(bench);
  }
}

TEST(NimhMethod, TheTopOffCanBeLeftOutOrKeptForAStopByHeat) {
  for (const char* change : {"top_off.minutes = 0", "top_off.only_after_heat = true"}) {
    Bench bench{Charging(kWellCharged, "nimh-3s-1300", kBriefFastCharge + change)};
    ASSERT_TRUE(bench.RunUntil(State::kSleep, 90s)) << change;
    EXPECT_EQ(ReasonOf(bench), "timer");
    EXPECT_FALSE(bench.record().FirstEntry(State::kTrickleCharge)) << change;
  }
}

TEST(NimhMethod, OvernightIsATenthOfTheCapacityUntilTheTimer) {
  Bench bench{Charging(kWellCharged, "nimh-overnight", "time_limit_min = 2")};
  ASSERT_TRUE(bench.RunUntil(State::kFastCharge, 20s));
  bench.Run(10s);
  EXPECT_NEAR(MeanMa(bench, 100s).a, 130, 6.5);
  ASSERT_TRUE(bench.RunUntil(State::kSleep, 20s));
  EXPECT_EQ(ReasonOf(bench), "timer");
}

TEST(Maintenance, ServesBothBaysAtItsMeanRateAndEndsOnTime) {
  Bench bench{TwoMaintainedPacks("maintenance.hours = 0.285")};  // Eight periods.
  ASSERT_TRUE(bench.RunUntil(State::kSleep, 200s));
  bench.Run(10 * kPeriod);

  for (const Bay bay : kBays) {
    constexpr double kDueMah = 1300.0 / 40 * 8 * 128 / 3600;
    EXPECT_NEAR(bench.record().bays[bay].maintenance_mah, kDueMah, 0.08 * kDueMah) << Name(bay);
    EXPECT_EQ(bench.record().bays[bay].fast_charges, 1);
  }
  const PerBay<double> afterwards_ma = MeanMa(bench, 3 * kPeriod);
  EXPECT_LT(afterwards_ma.a + afterwards_ma.b, 0.01);
  ExpectNoViolation(bench);
}

TEST(Maintenance, GivesWayToAPackThatNeedsAChargeAndThenGoesOn) {
  Bench bench{Charging(kWellCharged, "nimh-maintained",
                       "time_limit_min = 3\nfast.timeout_is_fault = false\ntop_off.minutes = 0")};
  ASSERT_TRUE(RunUntilCharged(bench, 220s));
  ASSERT_TRUE(bench.RunUntil(State::kTrickleCharge, 2 * kPeriod));

  bench.Insert(Bay::kB, {.pack = {.charge_percent = 70}});
  ASSERT_TRUE(bench.RunUntil(State::kFastCharge, 60s));
  const PerBay<double> charging_ma = MeanMa(bench, 170s);
  EXPECT_EQ(charging_ma.a, 0);
  EXPECT_NEAR(charging_ma.b, 1300, 65);

  ASSERT_TRUE(RunUntilCharged(bench, 30s, Bay::kB));
  const PerBay<double> maintained_ma = MeanMa(bench, 2 * kPeriod);
  EXPECT_GT(maintained_ma.a, 15);
  EXPECT_GT(maintained_ma.b, 15);
}

TEST(NicdMethod, MaintenanceIsPulsesOfAnEighthThatAverageC512) {
  Bench bench{Charging(Nicd(4, 85), "nicd-4s-1000", kBriefFastCharge)};
  ASSERT_TRUE(RunUntilCharged(bench, 90s));
  ASSERT_TRUE(bench.RunUntil(State::kTrickleCharge, 2 * kPeriod));
  ASSERT_TRUE(bench.RunUntil(State::kSleep, 10s));
  bench.Run(kPeriod / 2);

  const double mean_ma = MeanMa(bench, 4 * kPeriod).a;
  EXPECT_NEAR(mean_ma, 1000.0 / 512, 0.2 * 1000 / 512);
  ASSERT_TRUE(bench.RunUntil(State::kTrickleCharge, kPeriod));
  bench.Run(2s);
  EXPECT_NEAR(MeanMa(bench, 1s).a, 1000.0 / 8, 15);
  ExpectNoViolation(bench);
}

TEST(NicdMethod, MaintenanceKeepsTheResistanceThatTheChargeMeasured) {
  Bench bench{Charging(Nicd(4, 85), "nicd-4s-1000", kBriefFastCharge)};
  ASSERT_TRUE(RunUntilCharged(bench, 90s));
  const int measured_mohm = bench.status(Bay::kA).resistance_mohm;
  EXPECT_GT(measured_mohm, 50);
  bench.Run(3 * kPeriod);
  EXPECT_GT(bench.record().bays.a.maintenance_mah, 0);
  EXPECT_EQ(bench.status(Bay::kA).resistance_mohm, measured_mohm);
}

Scenario AnyCount(const char* profile, int cells, double charge_percent) {
  Scenario scenario = WithPack(Nicd(cells, charge_percent), profile);
  scenario.board.supply_mv = 13000;
  scenario.seed = static_cast<uint64_t>(cells);
  return scenario;
}

TEST(NicdMethod, OneToSixCellsGetTwoCWithNoCountSet) {
  for (int cells = 1; cells <= 6; ++cells) {
    Bench bench{AnyCount("an439", cells, 20)};
    ASSERT_TRUE(bench.RunUntil(State::kFastCharge, 20s)) << cells << " cells: " << ReasonOf(bench);
    bench.Run(5s);
    EXPECT_NEAR(MeanMa(bench, 10s).a, 2000, 100) << cells;
    ExpectNoViolation(bench);
  }
}

TEST(SoakNicdMethod, OneToSixCellsStopWhenFull) {
  for (int cells = 1; cells <= 6; ++cells) {
    SCOPED_TRACE(cells);
    Bench bench{AnyCount("nicd-any-1000", cells, 50)};
    ASSERT_TRUE(RunUntilCharged(bench, 45min)) << ReasonOf(bench);
    EXPECT_LE(bench.status(Bay::kA).reason, Reason::kTemperatureRise) << ReasonOf(bench);
    EXPECT_GE(bench.truth().charge_percent, 95);
    EXPECT_LE(bench.truth().charge_in_mah, 700);
    EXPECT_LE(bench.extremes().max_temp_c, 45);
    ExpectNoViolation(bench);
  }
}

}  // namespace
}  // namespace bc100::sim::methods
