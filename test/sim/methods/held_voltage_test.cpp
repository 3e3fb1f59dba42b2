// Lithium and lead-acid, alone and beside another chemistry, and the calibration that they rest on.
#include <fmt/core.h>

#include <cmath>

#include "eeprom/build.h"
#include "test/sim/methods/support.h"

namespace bc100::sim::methods {
namespace {

constexpr double kBand = 0.0075;

struct Lithium {
  const char* name;
  const char* profile;
  Chemistry chemistry;
  double capacity_mah;
  double target_mv;
  double holding_percent;  ///< Where 1 C reaches the target within seconds.
  double tapered_percent;  ///< Where the cut-off is a few minutes away.

  [[nodiscard]] Scenario At(double charge_percent, const std::string& changes = "") const {
    Scenario scenario = Charging(
        {.chemistry = chemistry, .cells = 1, .capacity_mah = capacity_mah, .charge_percent = charge_percent},
        profile, changes);
    scenario.board.calibrated = true;
    return scenario;
  }
};

constexpr Lithium kLiIon{"LiIon", "li-ion-1s-1000", Chemistry::kLiIon, 1000, 4200, 93, 98.8};
constexpr Lithium kLiFePo4{"LiFePo4", "lifepo4-1s-1100", Chemistry::kLiFePo4, 1100, 3600, 98.4, 98.4};

void PrintTo(const Lithium& cell, std::ostream* out) { *out << cell.name; }

bool RunUntilHolding(Bench& bench, double target_mv) {
  return bench.RunUntil([&] { return bench.truth().voltage_mv > target_mv * (1 - kBand / 3); }, 120s);
}

void ExpectWithinBand(const Bench& bench, double target_mv) {
  EXPECT_GE(bench.extremes().min_mv, target_mv * (1 - kBand));
  EXPECT_LE(bench.extremes().max_mv, target_mv * (1 + kBand));
}

class LithiumMethod : public testing::TestWithParam<Lithium> {};
INSTANTIATE_TEST_SUITE_P(Methods, LithiumMethod, testing::Values(kLiIon, kLiFePo4),
                         testing::PrintToStringParamName());

TEST_P(LithiumMethod, ADrainedCellIsPrechargedAtATenthAndThenGetsOneC) {
  const Lithium& cell = GetParam();
  Scenario scenario = cell.At(0);
  const std::shared_ptr<Pack> pack = MakePack(scenario.bays.a->pack);
  while (pack->emf_mv() > 0.6 * cell.target_mv) pack->Step(-10, 10, 25);
  pack->Step(0, 3600, 25);
  Bench bench{scenario, {.packs = {.a = pack}}};

  ASSERT_TRUE(bench.RunUntil(State::kPrequal, 20s)) << ReasonOf(bench);
  bench.Run(5s);
  EXPECT_NEAR(MeanMa(bench, 10s).a, cell.capacity_mah / 10, 8);
  EXPECT_EQ(bench.state(), State::kPrequal);
  ASSERT_TRUE(bench.RunUntil(State::kFastCharge, 400s)) << ReasonOf(bench);
  bench.Run(3s);
  EXPECT_NEAR(MeanMa(bench, 5s).a, cell.capacity_mah, 0.03 * cell.capacity_mah);
}

TEST_P(LithiumMethod, HoldsItsVoltageWithinTheBandOnAnyBoard) {
  const Lithium& cell = GetParam();
  for (uint64_t seed = 1; seed <= 6; ++seed) {
    SCOPED_TRACE(seed);
    Scenario scenario = cell.At(cell.holding_percent);
    scenario.seed = seed;
    scenario.board.supply_mv = seed % 3 == 0 ? 12000 : 7500;
    scenario.board.tolerances.grade = seed % 2 == 0 ? Grade::kWorstCase : Grade::kDefault;
    Bench bench{scenario};
    ASSERT_TRUE(RunUntilHolding(bench, cell.target_mv)) << ReasonOf(bench);
    bench.Run(15s);
    EXPECT_LE(bench.extremes().max_mv, cell.target_mv * (1 + kBand)) << "on the way up";

    bench.ClearExtremes();
    bench.Run(15s);
    ASSERT_EQ(bench.state(), State::kFastCharge);
    ExpectWithinBand(bench, cell.target_mv);
  }
}

TEST_P(LithiumMethod, IsBackInTheBand100MsAfterASupplyStep) {
  const Lithium& cell = GetParam();
  Bench bench{cell.At(cell.holding_percent)};
  ASSERT_TRUE(RunUntilHolding(bench, cell.target_mv));
  bench.Run(15s);
  for (const double supply_mv : {9000, 7500, 7850, 7500, 12000, 7500, 6500, 7000}) {
    SCOPED_TRACE(supply_mv);
    bench.SetSupply(supply_mv);
    bench.Run(100ms);
    bench.ClearExtremes();
    bench.Run(2137ms);
    ExpectWithinBand(bench, cell.target_mv);
  }
  EXPECT_EQ(bench.record().bays.a.fast_charges, 1);
}

TEST_P(LithiumMethod, EndsAtFivePercentOfTheCurrentAndGetsNoTrickle) {
  const Lithium& cell = GetParam();
  Bench bench{cell.At(cell.tapered_percent, fmt::format("limits.full_cell_mv = {}", cell.target_mv))};
  ASSERT_TRUE(RunUntilCharged(bench, 600s)) << ReasonOf(bench);
  EXPECT_EQ(ReasonOf(bench), "current_cutoff");
  const std::vector<Sample>& samples = bench.record().samples;
  const auto last_second =
      std::ranges::find(samples.rbegin(), samples.rend(), State::kFastCharge, &Sample::state);
  EXPECT_NEAR(last_second->bays.a.current_ma, 0.05 * cell.capacity_mah, 15);

  bench.Run(1s);
  EXPECT_EQ(MeanMa(bench, 600s).a, 0);
  EXPECT_FALSE(bench.record().FirstEntry(State::kTrickleCharge));
  ExpectNoViolation(bench);
}

TEST_P(LithiumMethod, EndsByTimeIfTheCurrentNeverFalls) {
  Scenario scenario = GetParam().At(GetParam().holding_percent, "time_limit_min = 2");
  scenario.bays.a->pack.leak_ma = 150;
  Bench bench{scenario};
  ASSERT_TRUE(bench.RunUntil(State::kError, 140s));
  EXPECT_EQ(ReasonOf(bench), "time_limit");
  bench.Run(1s);
  EXPECT_EQ(MeanMa(bench, 60s).a, 0);
}

TEST_P(LithiumMethod, IsRefusedOnAnUncalibratedBoardOrWithNoNtc) {
  Scenario uncalibrated = GetParam().At(50);
  uncalibrated.board.calibrated = false;
  Scenario no_ntc = GetParam().At(50);
  no_ntc.bays.a->ntc = Ntc::kAbsent;
  for (const auto& [scenario, reason] : {std::pair{uncalibrated, "not_calibrated"}, {no_ntc, "ntc_open"}}) {
    Bench bench{scenario};
    EXPECT_EQ(MeanMa(bench, 30s).a, 0);
    EXPECT_EQ(ReasonOf(bench), reason);
  }
}

// Lead-acid.

Scenario LeadAcid(double charge_percent, double temp_c, const std::string& changes = "") {
  Scenario scenario = Charging({.chemistry = Chemistry::kLeadAcid,
                                .capacity_mah = 1200,
                                .charge_percent = charge_percent,
                                .temp_c = temp_c},
                               "lead-acid-6v-1200", changes);
  scenario.board.ambient_c = temp_c;
  scenario.board.calibrated = true;
  return scenario;
}

TEST(LeadAcidMethod, QualifiesAtAFifthOfTheBulkCurrent) {
  Bench bench{LeadAcid(30, 25, "prequal.cell_mv = 2150")};
  ASSERT_TRUE(bench.RunUntil(State::kPrequal, 20s));
  bench.Run(10s);
  EXPECT_NEAR(MeanMa(bench, 20s).a, 300.0 / 5, 5);
}

TEST(LeadAcidMethod, GetsLessCurrentWhenHot) {
  for (const auto& [temp_c, due_ma] : {std::pair{10, 300.0}, {25, 300.0}, {43, 300 * (1 - 0.003 * 18)}}) {
    Scenario scenario = LeadAcid(30, temp_c);
    scenario.board.tolerances.grade = Grade::kExact;
    scenario.board.tolerances.noise_scale = 1;
    Bench bench{scenario};
    ASSERT_TRUE(bench.RunUntil(State::kFastCharge, 20s));
    bench.Run(10s);
    EXPECT_NEAR(MeanMa(bench, 20s).a, due_ma, 6) << temp_c;
  }
}

TEST(LeadAcidMethod, AbsorbsThenFloatsAtVoltagesThatFallAsItWarms) {
  for (const double temp_c : {5, 25, 40}) {
    SCOPED_TRACE(temp_c);
    const double factor = 1 - 0.00125 * (temp_c - 25);  // About 3 mV a degree for each cell.
    Bench bench{LeadAcid(97, temp_c, "time_limit_min = 3\nfast.timeout_is_fault = false\ncutoff_ma = 0")};
    ASSERT_TRUE(bench.RunUntil(State::kFastCharge, 20s)) << ReasonOf(bench);
    bench.Run(160s);
    EXPECT_NEAR(MeanMv(bench, 10s), 3 * 2450 * factor, 25);

    ASSERT_TRUE(bench.RunUntil(State::kTrickleCharge, 200s)) << ReasonOf(bench);
    bench.Run(90s);
    EXPECT_NEAR(MeanMv(bench, 10s), 3 * 2250 * factor, 25);
    ExpectNoViolation(bench);
  }
}

// Two chemistries at once.

BaySpec Identified(const PackDescription& pack, const std::string& name, double rid_ohm, bool by_chip) {
  if (!by_chip) return {.pack = pack, .rid_ohm = rid_ohm};
  Ds2502Description chip;
  chip.Write(0, eeprom::PackRecordBytes(eeprom::BuildPackSpec("mixed-rid", name)));
  return {.pack = pack, .ds2502 = chip};
}

/// Whichever bay goes first is pulled, so that the other gets its turn.
PerBay<double> FastCurrentsMa(const BaySpec& a, const BaySpec& b) {
  Bench bench{{.profile = {.name = "mixed-rid"}, .board = {.calibrated = true}, .bays = {a, b}}};
  PerBay<double> fast_ma;
  for (int turn = 0; turn < 2; ++turn) {
    EXPECT_TRUE(bench.RunUntil(State::kFastCharge, 40s));
    bench.Run(5s);
    const PerBay<double> mean_ma = MeanMa(bench, 5s);
    const Bay bay = mean_ma.a > mean_ma.b ? Bay::kA : Bay::kB;
    fast_ma[bay] = mean_ma[bay];
    bench.Remove(bay);
    bench.Run(1s);
  }
  ExpectNoViolation(bench);
  return fast_ma;
}

TEST(MixedBays, EachChemistryGetsItsOwnMethodByRidOrByDs2502) {
  for (const bool by_chip : {false, true}) {
    SCOPED_TRACE(by_chip ? "NiMH and lithium by DS2502" : "NiCd and lead-acid by DS2502");
    const BaySpec nimh = Identified({.charge_percent = 40}, "nimh", 1000, by_chip);
    const BaySpec nicd = Identified({Chemistry::kNicd, 4, 1000, 40}, "nicd", 2200, !by_chip);
    const BaySpec li_ion = Identified({Chemistry::kLiIon, 1, 1000, 93}, "li-ion", 4700, by_chip);
    const BaySpec lead = Identified({Chemistry::kLeadAcid, 3, 1200, 40}, "lead-acid", 10000, !by_chip);

    const PerBay<double> first_ma = FastCurrentsMa(nimh, lead);
    EXPECT_NEAR(first_ma.a, 1300, 65);
    EXPECT_NEAR(first_ma.b, 300, 15);
    const PerBay<double> second_ma = FastCurrentsMa(li_ion, nicd);
    EXPECT_NEAR(second_ma.a, 600, 250) << "its voltage is held, so it takes less than 1000 mA";
    EXPECT_NEAR(second_ma.b, 1000, 50);
  }
}

// docs/calibration.md, with no master.

void CalibrateAndHoldLithium(const BoardSpec& board) {
  Scenario scenario = WithPack({.charge_percent = 50, .extra_resistance_mohm = 2200}, "calibrate-voltage");
  scenario.board = board;
  Bench holding{scenario};
  ASSERT_TRUE(holding.RunUntil(State::kFastCharge, 20s)) << ReasonOf(holding);
  holding.Run(10s);
  const double meter_mv = MeanMv(holding, 2s);

  scenario = WithPack({.charge_percent = 5});
  scenario.board = board;
  Bench charging{scenario};
  ASSERT_TRUE(charging.RunUntil(State::kFastCharge, 20s)) << ReasonOf(charging);
  charging.Run(10s);
  const double meter_ma = MeanMa(charging, 10s).a;

  const std::string readings =
      fmt::format("[calibration]\ncharger_mv = 4800\nmeter_mv = {:.0f}\ncharger_ma = 1300\nmeter_ma = {:.0f}",
                  meter_mv, meter_ma);
  scenario = kLiIon.At(50, readings);
  scenario.board = board;
  Bench bulk{scenario};
  bulk.Run(15s);
  EXPECT_NEAR(MeanMa(bulk, 10s).a, 1000, 20) << readings;

  scenario.bays.a->pack.charge_percent = kLiIon.holding_percent;
  Bench full{scenario};
  full.Run(25s);
  full.ClearExtremes();
  full.Run(5s);
  ExpectWithinBand(full, kLiIon.target_mv);
}

TEST(CalibrationByToml, BringsAPoorBoardIntoTheLithiumBand) {
  CalibrateAndHoldLithium({.tolerances = {.divider_percent = -3, .shunt_percent = 5, .offset_counts = 2}});
}

TEST(CalibrationByToml, CoversTheInternalReferencesWholeRange) {
  for (const double error_percent : {-9, 9}) {
    SCOPED_TRACE(error_percent);
    CalibrateAndHoldLithium(
        {.kind = BoardKind::kStandalone, .tolerances = {.reference_percent = error_percent}});
  }
}

}  // namespace
}  // namespace bc100::sim::methods
