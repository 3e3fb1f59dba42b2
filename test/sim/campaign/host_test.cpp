// src/ on the host against the real image, on the same scenarios.
#include "sim/host/host.h"

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <future>

#include "bc100/names.h"
#include "formats/input_error.h"
#include "sim/bench/firmware_files.h"
#include "sim/scenario/scenario_file.h"

namespace bc100::sim {
namespace {

struct Case {
  const char* name;
  const char* image;
  const char* scenario;
  double slack_mah = 0.1;  ///< Beyond 3 % of the charge.
};

// Each ends by a rule that noise cannot change into another, since the two do not draw the same noise.
constexpr const char* kNickelToItsEnd = R"(
  profile = { based_on = "nimh-3s-1300", fast.halts = ["temperature_rise"], top_off.minutes = 0 }
  bay.a.charge_percent = 70)";
constexpr double kOneMinuteMah = 22;  // The rise is judged once a minute.

constexpr const char* kAccidents = R"(
  duration_s = 150
  bay.a.charge_percent = 30
  bay.b = { cells = 5, charge_percent = 50 }
  event = [{ at_s = 40, do = "supply", mv = 0, for_s = 5 }, { at_s = 80, do = "hang" },
           { at_s = 120, do = "ntc_short", bay = "a" }])";

constexpr Case kCases[] = {
    {"NickelToItsEnd", "bc100", kNickelToItsEnd, kOneMinuteMah},
    {"NickelToItsEndOnTheAttiny461", "attiny461", kNickelToItsEnd, kOneMinuteMah},
    {"LithiumToItsEnd", "standalone", R"(
      profile = "li-ion-1s-1000"
      board.calibrated = true
      bay.b = { chemistry = "li-ion", cells = 1, capacity_mah = 1000, charge_percent = 90 })"},
    {"Accidents", "bc100", kAccidents},
    {"AccidentsOnStandalone", "standalone", kAccidents},
    {"AccidentsOnTheAttiny461", "attiny461", kAccidents},
    {"PackNamedByItsChipThenInhibited", "bc100", R"(
      profile = "mixed-rid"
      duration_s = 60
      board.supply_mv = 10000
      bay.a = { chemistry = "nicd", cells = 4, capacity_mah = 1000, charge_percent = 30, ds2502.record = "nicd-4s-1000" }
      event = [{ at_s = 45, do = "master", command = "inhibit" }])"},
};

RunRecord RunOnHost(const Scenario& scenario) { return Bench{scenario, OnHost(scenario)}.RunScenario(); }

std::vector<std::string> States(const RunRecord& record) {
  std::vector<std::string> states;
  states.reserve(record.states.size());
  for (const StateChange& change : record.states) states.emplace_back(Name(change.state));
  return states;
}

std::vector<std::string> Reasons(const RunRecord& record) {
  std::vector<std::string> reasons;
  reasons.reserve(record.reasons.size());
  for (const ReasonChange& change : record.reasons) {
    reasons.push_back(fmt::format("{}: {}", change.bay ? Name(*change.bay) : "charger", Name(change.reason)));
  }
  return reasons;
}

class Host : public testing::TestWithParam<Case> {};

TEST_P(Host, AgreesWithTheImage) {
  Scenario scenario = ParseScenario(GetParam().scenario, "case.toml");
  ChooseImage(scenario.board, GetParam().image);
  const RunRecord real = Bench{scenario}.RunScenario();
  const RunRecord host = RunOnHost(scenario);

  EXPECT_EQ(States(host), States(real));
  EXPECT_EQ(Reasons(host), Reasons(real));
  EXPECT_EQ(host.resets, real.resets);
  EXPECT_EQ(host.watchdog_resets, real.watchdog_resets);
  EXPECT_EQ(host.master_errors, real.master_errors);
  EXPECT_GT(real.bays.a.charge_in_mah + real.bays.b.charge_in_mah, 1);
  for (const Bay bay : kBays) {
    const BayResult& expected = real.bays[bay];
    EXPECT_EQ(host.bays[bay].phase, expected.phase);
    EXPECT_NEAR(host.bays[bay].charge_in_mah, expected.charge_in_mah,
                0.03 * expected.charge_in_mah + GetParam().slack_mah);
    EXPECT_NEAR(host.bays[bay].max_temp_c, expected.max_temp_c, 1.5);
  }
}

INSTANTIATE_TEST_SUITE_P(Cases, Host, testing::ValuesIn(kCases),
                         [](const testing::TestParamInfo<Case>& test) { return test.param.name; });

TEST(HostBench, GivesTheSameRunAgainAndInAnotherThread) {
  const Scenario scenario = ParseScenario(kAccidents, "case.toml");
  std::future<RunRecord> beside = std::async(std::launch::async, RunOnHost, scenario);
  const double charge_mah = RunOnHost(scenario).bays.a.charge_in_mah;
  EXPECT_EQ(RunOnHost(scenario).bays.a.charge_in_mah, charge_mah);
  EXPECT_EQ(beside.get().bays.a.charge_in_mah, charge_mah);
}

TEST(HostBench, RefusesWhatNeedsAnImage) {
  Scenario scenario = WithPack({});
  Bench bench{scenario, OnHost(scenario)};
  EXPECT_THROW(bench.chip(), formats::InputError);
  scenario.board = {.kind = BoardKind::kStandalone, .mcu = Part::kAttiny461};
  EXPECT_THROW(OnHost(scenario), formats::InputError);
}

}  // namespace
}  // namespace bc100::sim
