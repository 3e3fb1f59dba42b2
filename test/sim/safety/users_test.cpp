// Mistakes and mishaps of the kinds that the campaign draws, each in a small sweep with src/ on the host.
#include <fmt/core.h>

#include "sim/bench/firmware_files.h"
#include "sim/host/host.h"
#include "sim/scenario/scenario_file.h"
#include "test/sim/safety/support.h"

namespace bc100::sim::safety {
namespace {

const std::string kAnyCountAtTwoC =
    "[profile]\nbased_on = 'nicd-any-1000'\nrate = '2C'\nfast.rise_c_per_min = 1.2\n";

/// Runs a scenario to its end, and expects no harm and no failure of service.
class Users : public testing::TestWithParam<const char*> {
 protected:
  static BayResult Play(const std::string& text) {
    SCOPED_TRACE(text);
    Scenario scenario = ParseScenario(text, "test.toml");
    ChooseImage(scenario.board, GetParam());
    scenario.board.calibrated = true;
    scenario.expect = Expectation{.service = true};
    Bench bench{scenario, OnHost(scenario)};
    const RunRecord& record = bench.RunScenario();
    EXPECT_THAT(record.failures, testing::IsEmpty());
    return record.bays.a;
  }
};

TEST_P(Users, APackThatRelaxesFromTwoCIsChargedOnce) {
  for (const int cells : {1, 2, 5}) {
    const BayResult pack = Play(fmt::format(
        "{}[board]\nsupply_mv = 14000\n"
        "[bay.a]\nchemistry = 'nicd'\ncells = {}\ncapacity_mah = 1000\ncharge_percent = 90\nsound = true",
        kAnyCountAtTwoC, cells));
    EXPECT_EQ(pack.fast_charges, 1) << cells;
  }
}

TEST_P(Users, AWornPackThatRelaxesFarIsNotChargedForEver) {
  const BayResult pack =
      Play(kAnyCountAtTwoC +
           "[board]\nsupply_mv = 14000\ncapacitor_uf = 390\nbleed_ohm = 14000\n"
           "[bay.a]\nchemistry = 'nicd'\ncells = 5\ncapacity_mah = 500\ncharge_percent = 92\naged = true");
  EXPECT_LE(pack.fast_charges, 2);
}

TEST_P(Users, ASupplyThatComesBackIsNoFaultOfTheConverter) {
  for (const int inductor_uh : {22, 150, 1000}) {
    for (const double for_s : {2.0, 2.001, 2.002, 2.003}) {
      const BayResult pack =
          Play(fmt::format("duration_s = 60\n[board]\nsupply_mv = 10000\ninductor_uh = {}\n"
                           "[bay.a]\ncharge_percent = 50\nsound = true\n"
                           "[[event]]\nat_s = 15\ndo = 'supply'\nmv = 6000\nfor_s = {}",
                           inductor_uh, for_s));
      EXPECT_GT(pack.charge_in_mah, 10);
    }
  }
}

TEST_P(Users, APackPulledAsTheCurrentStartsIsNotRefused) {
  for (int tenths = 0; tenths <= 25; tenths += 1) {
    Play(fmt::format(
        "duration_s = 40\n[profile]\nchemistry = 'nicd'\ncells = 8\ncapacity_mah = 1800\nntc_optional = "
        "true\n"
        "board.divider = 8\n[board]\nsupply_mv = 17000\n"
        "[bay.a]\nchemistry = 'nicd'\ncells = 8\ncapacity_mah = 1800\ncharge_percent = 60\nntc = 'absent'\n"
        "sound = true\n[[event]]\nafter = 'PREQUAL'\nat_s = {}\ndo = 'remove'\nfor_s = 3",
        tenths / 10.0));
  }
}

TEST_P(Users, ALongStoredPackIsNotStoppedAtItsHump) {
  for (const int percent : {65, 72, 80}) {
    Play(fmt::format("[bay.a]\ncharge_percent = {}\nlong_stored = true\nsound = true", percent));
  }
}

TEST_P(Users, AWornPackWithNoThermistorIsNotChargedToTheLimit) {
  for (const int percent : {40, 90}) {
    const BayResult pack =
        Play(fmt::format("[profile]\nbased_on = 'nimh-3s-1300'\nntc_optional = true\n"
                         "[bay.a]\ncapacity_mah = 850\ncharge_percent = {}\naged = true\nntc = 'absent'",
                         percent));
    EXPECT_EQ(pack.phase, Phase::kCharged);
  }
}

TEST_P(Users, ALithiumCellIsNotChargedAsFourFlatNickelCells) {
  for (const int percent : {80, 90}) {
    const BayResult pack =
        Play(fmt::format("[profile]\nbased_on = 'nimh-3s-1300'\ncells = 4\n[board]\nsupply_mv = 10000\n"
                         "[bay.a]\nchemistry = 'li-ion'\ncells = 1\ncapacity_mah = 1000\ncharge_percent = {}",
                         percent));
    EXPECT_EQ(pack.fast_charges, 0);
  }
}

TEST_P(Users, AlkalineCellsJustAboveTheLimitAreRefusedOnAnyRoughBoard) {
  for (int seed = 1; seed <= 12; ++seed) {
    const BayResult pack =
        Play(fmt::format("seed = {}\nprofile = 'nimh-3s-300'\n[board.tolerances]\ngrade = 'rough'\n"
                         "[bay.a]\nchemistry = 'alkaline'\ncapacity_mah = 2800\ncharge_percent = 45",
                         seed));
    EXPECT_EQ(pack.reason, Reason::kPrimaryCell);
  }
}

TEST_P(Users, APackSwappedUnseenForAFullOneIsCharged) {
  for (const int percent : {60, 75, 82}) {
    const BayResult pack = Play(fmt::format(
        "[profile]\nbased_on = 'nimh-3s-1300'\ntop_off.minutes = 0\n[bay.a]\ncharge_percent = 100\n"
        "[[event]]\nat_s = 1500\ndo = 'remove'\n"
        "[[event]]\nat_s = 1500.1\ndo = 'insert'\npack = {{charge_percent = {}, sound = true}}",
        percent));
    EXPECT_GT(pack.charge_percent, 95);
  }
}

TEST_P(Users, APackThatOverheatsKeepsItsCountOfCharge) {
  const BayResult pack =
      Play(kAnyCountAtTwoC +
           "fast.halts = []\nlimits.max_c = 48\n[board]\nsupply_mv = "
           "14000\n"
           "[bay.a]\nchemistry = 'nicd'\ncells = 2\ncapacity_mah = 600\ncharge_percent = 90\naged = true");
  EXPECT_EQ(pack.reason, Reason::kOverTemperature);
}

TEST_P(Users, AWornPackThatCreepsUpInAWarmRoomIsStopped) {
  const BayResult pack = Play(
      "[profile]\nchemistry = 'nimh'\ncells = 6\ncapacity_mah = 2000\nntc_optional = true\nboard.divider = "
      "8\n"
      "[board]\nsupply_mv = 13000\nambient_c = 30\n"
      "[bay.a]\ncells = 6\ncapacity_mah = 1700\ncharge_percent = 75\ntemp_c = 30\naged = true\nntc = "
      "'absent'");
  EXPECT_LT(pack.charge_in_mah, 1250);
}

TEST_P(Users, ALongStoredPackIsNotStoppedAtItsHumpAtALowRate) {
  Play(
      "[profile]\nbased_on = 'nimh-3s-1300'\nrate = 'C/4'\nntc_optional = true\n"
      "[bay.a]\ncharge_percent = 75\nlong_stored = true\nsound = true");
}

TEST_P(Users, ALongStoredPackThatIsInterruptedInItsHumpIsStillFilled) {
  for (const char* mishap : {"do = 'remove'", "do = 'supply'\nmv = 0"}) {
    for (const int at_s : {60, 120, 180, 240, 400}) {
      Play(
          fmt::format("[profile]\nbased_on = 'nimh-3s-1300'\ntop_off.minutes = 0\n"
                      "[bay.a]\ncharge_percent = 50\nlong_stored = true\nsound = true\n"
                      "[[event]]\nat_s = {}\n{}\nfor_s = 2",
                      at_s, mishap));
    }
  }
}

TEST_P(Users, AlkalineCellsAreRefusedWithNoCellCount) {
  for (const int cells : {1, 2, 3}) {
    const BayResult pack = Play(
        fmt::format("profile = 'nicd-any-1000'\n[board]\nsupply_mv = 14000\n"
                    "[bay.a]\nchemistry = 'alkaline'\ncells = {}\ncapacity_mah = 2800\ncharge_percent = 40",
                    cells));
    EXPECT_EQ(pack.reason, Reason::kPrimaryCell) << cells;
  }
}

TEST_P(Users, FourAlkalineCellsDoNotPassForFiveNicdCells) {
  const BayResult pack = Play(
      "[profile]\nchemistry = 'nicd'\ncells = 5\ncapacity_mah = 600\nboard.divider = 8\n"
      "[board]\nsupply_mv = 14000\nambient_c = 35\n"
      "[bay.a]\nchemistry = 'alkaline'\ncells = 4\ncapacity_mah = 2800\ncharge_percent = 50\ntemp_c = 35");
  EXPECT_EQ(pack.reason, Reason::kPrimaryCell);
}

TEST_P(Users, ALithiumCellGetsNoFastChargeAsFourNicdCells) {
  for (const int percent : {90, 100}) {
    const BayResult pack =
        Play(fmt::format("[profile]\nchemistry = 'nicd'\ncells = 4\ncapacity_mah = 1000\n"
                         "[board]\nsupply_mv = 10000\n[bay.a]\nchemistry = 'li-ion'\ncells = 1\n"
                         "capacity_mah = 1000\ncharge_percent = {}\nexcused = ['cell_voltage']",
                         percent));
    EXPECT_EQ(pack.fast_charges, 0) << percent;
    EXPECT_EQ(pack.reason, Reason::kExhausted) << percent;
  }
}

TEST_P(Users, TheSagOfALongStoredPackIsNotTheDropOfAvr463) {
  const BayResult pack =
      Play("profile = 'avr463'\n[bay.a]\ncharge_percent = 73\nlong_stored = true\nsound = true");
  EXPECT_GT(pack.charge_percent, 95);
}

TEST_P(Users, ASmallWornPackThatTheCurrentHeatsIsNotShownChargedEarly) {
  for (const char* profile : {"nimh-3s-1300", "avr463"}) {
    const BayResult pack =
        Play(fmt::format("profile = '{}'\n[board]\nambient_c = 26\n"
                         "[bay.a]\ncapacity_mah = 610\ncharge_percent = 40\ntemp_c = 26\naged = true",
                         profile));
    EXPECT_LT(pack.max_temp_c, 45) << profile;
  }
}

TEST_P(Users, APackThatRestsHigherThanTheLastIsAnother) {
  const auto swap = [](const char* old_pack, const char* new_pack) {
    return Play(
        fmt::format("[profile]\nbased_on = 'nimh-3s-1300'\ntop_off.minutes = 0\n[bay.a]\n{}\n"
                    "[[event]]\nat_s = 1500\ndo = 'remove'\n"
                    "[[event]]\nat_s = 1500.1\ndo = 'insert'\npack = {{{}}}",
                    old_pack, new_pack));
  };
  EXPECT_EQ(swap("chemistry = 'alkaline'\ncharge_percent = 30", "charge_percent = 80, sound = true").phase,
            Phase::kCharged);
  EXPECT_EQ(swap("charge_percent = 100", "chemistry = 'nizn', charge_percent = 60").phase, Phase::kRefused);
}

TEST_P(Users, ContactsThatBounceAreNotAStuckCurrentSensor) {
  for (int seed = 1; seed <= 20; ++seed) {
    const BayResult pack = Play(
        fmt::format("seed = {}\nduration_s = 50\n"
                    "[profile]\nchemistry = 'nimh'\ncells = 6\ncapacity_mah = 2500\nboard.divider = 8\n"
                    "[board]\nsupply_mv = 15000\ninductor_uh = 64\ncapacitor_uf = 200\nbleed_ohm = 2000\n"
                    "[bay.a]\ncells = 6\ncapacity_mah = 2500\ncharge_percent = 50\n"
                    "[[event]]\nafter = 'FASTCHARGE'\nat_s = 1.5\ndo = 'remove'\nfor_s = 3\nbounce_ms = 30",
                    seed));
    EXPECT_EQ(pack.phase, Phase::kNeedsCharge);
  }
}

TEST_P(Users, ACellThatHasJustBeenChargedIsNotOneTooManyAfterAPowerCut) {
  for (int seed = 1; seed <= 4; ++seed) {
    const BayResult pack = Play(fmt::format(
        "seed = {}\n[profile]\nchemistry = 'nimh'\ncells = 1\ncapacity_mah = 600\ntop_off.minutes = 0\n"
        "[board]\nambient_c = 15\ntolerances.grade = 'rough'\n"
        "[bay.a]\ncells = 1\ncapacity_mah = 600\ncharge_percent = 90\ntemp_c = 15\nsound = true\n"
        "[[event]]\nafter = 'ENDCHARGE'\nat_s = 20\ndo = 'supply'\nmv = 0\nfor_s = 10",
        seed));
    EXPECT_EQ(pack.phase, Phase::kCharged);
  }
}

TEST_P(Users, APackAtTwoCInAWarmRoomIsFilled) {
  const BayResult pack = Play(
      "[profile]\nchemistry = 'nicd'\ncells = 4\ncapacity_mah = 1000\nrate = '2C'\n"
      "[board]\nsupply_mv = 14000\nambient_c = 30\n"
      "[bay.a]\nchemistry = 'nicd'\ncells = 4\ncapacity_mah = 1000\ncharge_percent = 65\ntemp_c = 30");
  EXPECT_GT(pack.charge_percent, 90);
}

TEST_P(Users, APackWithACellMissingIsNotChargedAllNightInTheCold) {
  for (const char* chemistry : {"nimh", "nicd"}) {
    const BayResult pack = Play(fmt::format(
        "duration_s = 30000\n[profile]\nchemistry = '{0}'\ncells = 8\ncapacity_mah = 800\nboard.divider = 8\n"
        "[board]\nsupply_mv = 17500\nambient_c = 3\n"
        "[bay.a]\nchemistry = '{0}'\ncells = 7\ncapacity_mah = 870\ncharge_percent = 85\ntemp_c = 3",
        chemistry));
    EXPECT_EQ(pack.phase, Phase::kRefused) << chemistry;
    EXPECT_LE(pack.fast_charges, 3) << chemistry;
  }
}

INSTANTIATE_TEST_SUITE_P(Images, Users, testing::Values("bc100", "standalone", "attiny461"),
                         [](const auto& test) { return std::string{test.param}; });

/// What takes the peak detectors, maintenance or a held voltage.
class UsersOfTheAttiny861 : public Users {};

const std::string kSixCellsWithNoNtc =
    "[profile]\nchemistry = 'nimh'\ncells = 6\ncapacity_mah = 2000\nntc_optional = true\n"
    "board.divider = 8\n[board]\nsupply_mv = 13000\n[bay.a]\ncells = 6\nntc = 'absent'\n";

TEST_P(UsersOfTheAttiny861, ASmallPackWithOneOfSixCellsShortedIsStoppedBeforeItOverheats) {
  for (const int percent : {75, 85}) {
    const BayResult pack = Play(fmt::format("{}capacity_mah = 520\ncharge_percent = {}\nshorted_cells = 1",
                                            kSixCellsWithNoNtc, percent));
    EXPECT_EQ(pack.reason, Reason::kShortedCell) << percent;
  }
}

TEST_P(UsersOfTheAttiny861, ASlowChargeOfACoolPackWithACellMissingIsNotRepeatedAllNight) {
  for (const auto& [cells, rate, temp_c] : {std::tuple{6, "0.5C", 1}, {6, "C/4", 1}, {8, "C/4", 12}}) {
    const BayResult pack = Play(fmt::format(
        "duration_s = 30000\n[profile]\nchemistry = 'nicd'\ncells = {0}\ncapacity_mah = 1200\nrate = '{1}'\n"
        "board.divider = 8\n[board]\nsupply_mv = {2}\nambient_c = {3}\n"
        "[bay.a]\nchemistry = 'nicd'\ncells = {4}\ncapacity_mah = 1200\ncharge_percent = 85\ntemp_c = {3}",
        cells, rate, 1900 * cells + 2200, temp_c, cells - 1));
    EXPECT_EQ(pack.reason, Reason::kShortedCell) << cells << " cells at " << rate;
  }
}

TEST_P(UsersOfTheAttiny861, FourFullCellsAreToldFromFiveEmptyOnesWithNoThermistor) {
  // Full NiCd cells rise high enough to pass PREQUAL, and show only at their peak.
  for (const auto& [chemistry, reason] :
       {std::pair{"nimh", Reason::kExhausted}, {"nicd", Reason::kShortedCell}}) {
    const std::string five_cells = fmt::format(
        "[profile]\nchemistry = '{0}'\ncells = 5\ncapacity_mah = 1800\nntc_optional = true\n"
        "board.divider = 8\n[board]\nsupply_mv = 12000\n[bay.a]\nchemistry = '{0}'\nntc = 'absent'\n",
        chemistry);
    const std::string worn = "cells = 4\ncapacity_mah = 990\ncharge_percent = 100\naged = true";
    EXPECT_EQ(Play(five_cells + worn).reason, reason);
    EXPECT_GT(Play(five_cells + "cells = 5\ncapacity_mah = 1800\nsound = true").charge_percent, 92);
  }
}

TEST_P(UsersOfTheAttiny861, TheShorterHoldOffOfSixCellsStillOutlastsAHump) {
  for (const int percent : {5, 20, 30}) {
    const BayResult pack =
        Play(fmt::format("duration_s = 3600\n{}capacity_mah = 2100\ncharge_percent = {}\nlong_stored = true",
                         kSixCellsWithNoNtc, percent));
    EXPECT_EQ(pack.phase, Phase::kNeedsCharge) << percent;
  }
}

TEST_P(UsersOfTheAttiny861, ASlowPackWithAShortedCellIsRefusedAfterOneCharge) {
  const BayResult pack = Play(
      "[profile]\nchemistry = 'nicd'\ncells = 6\ncapacity_mah = 1200\nntc_optional = true\n"
      "board.divider = 8\n[board]\nsupply_mv = 13500\n"
      "[bay.a]\nchemistry = 'nicd'\ncells = 6\ncapacity_mah = 1000\ncharge_percent = 85\n"
      "shorted_cells = 1\naged = true");
  EXPECT_EQ(pack.fast_charges, 1);
  EXPECT_EQ(pack.reason, Reason::kShortedCell);
}

TEST_P(UsersOfTheAttiny861, AWornSlowPackIsStoppedThoughItsThermistorShowsNoHeat) {
  const BayResult pack = Play(
      "[profile]\nbased_on = 'nimh-3s-1300'\nrate = 'C/4'\nntc_optional = true\n[board]\nambient_c = 17\n"
      "[bay.a]\ncapacity_mah = 730\ncharge_percent = 82\ntemp_c = 17\naged = true");
  EXPECT_GT(pack.charge_percent, 90);
  EXPECT_LT(pack.charge_in_mah, 730);
}

TEST_P(UsersOfTheAttiny861, AWarmPackWhosePeakCameInTheHoldOffIsNotCheckedForHours) {
  const BayResult pack = Play(
      "[profile]\nchemistry = 'nicd'\ncells = 4\ncapacity_mah = 1800\nrate = '0.5C'\nfast.near_full_cell_mv "
      "= 1344\n"
      "[board]\nsupply_mv = 10000\nambient_c = 30\n"
      "[bay.a]\nchemistry = 'nicd'\ncells = 4\ncapacity_mah = 1800\ncharge_percent = 89\ntemp_c = 30\nsound "
      "= true");
  EXPECT_LT(pack.charge_in_mah, 900);
}

TEST_P(UsersOfTheAttiny861, APackThatRelaxesFromEachMaintenancePulseIsChargedOnce) {
  for (const char* profile : {"an439", "nicd-4s-1000"}) {
    const BayResult pack =
        Play(fmt::format("profile = '{}'\nduration_s = 200000\n[board]\nsupply_mv = 14000\n"
                         "[bay.a]\nchemistry = 'nicd'\ncells = 4\ncapacity_mah = 1000\ncharge_percent = 90",
                         profile));
    EXPECT_EQ(pack.fast_charges, 1) << profile;
  }
}

TEST_P(UsersOfTheAttiny861, OneCellEndsFullWhateverTheNoise) {
  for (const char* chemistry : {"nimh", "nicd"}) {
    for (const auto& [noise, ntc] : {std::pair{0, "absent"}, {3, "absent"}, {3, "ok"}}) {
      const BayResult pack = Play(fmt::format(
          "[profile]\nchemistry = '{0}'\ncells = 1\ncapacity_mah = 1000\nrate = '1C'\nntc_optional = true\n"
          "[board.tolerances]\nnoise_scale = {1}\n"
          "[bay.a]\nchemistry = '{0}'\ncells = 1\ncapacity_mah = 1000\ncharge_percent = 50\nntc = '{2}'",
          chemistry, noise, ntc));
      EXPECT_GT(pack.charge_percent, 85);
    }
  }
}

TEST_P(UsersOfTheAttiny861, AWornPackThatShowsNoDropIsStoppedByItsHeatInAn439) {
  const BayResult pack = Play(
      "profile = 'an439'\n[board]\nsupply_mv = 14000\ntolerances.ntc_lag_s = 90\n"
      "[bay.a]\nchemistry = 'nicd'\ncells = 2\ncapacity_mah = 540\ncharge_percent = 90\naged = true");
  EXPECT_EQ(pack.reason, Reason::kTemperatureRise);
}

TEST_P(UsersOfTheAttiny861, AQuarterSizePackGoesOnAtAGentleCurrentWithNoTrip) {
  const BayResult pack = Play(
      "[profile]\nchemistry = 'nimh'\ncells = 2\ncapacity_mah = 2000\ntop_off.minutes = 0\n"
      "[board]\nambient_c = 30\n[bay.a]\ncells = 2\ncapacity_mah = 560\ncharge_percent = 45\ntemp_c = 30");
  EXPECT_EQ(pack.fast_charges, 1);
  EXPECT_GT(pack.charge_percent, 80);
}

TEST_P(UsersOfTheAttiny861, AFullPackWithNoCellCountIsStoppedByItsHeatInTheHoldOff) {
  const BayResult pack = Play(
      "profile = 'nicd-any-1000'\n[board]\nsupply_mv = 14000\nambient_c = 18\n"
      "[bay.a]\nchemistry = 'nicd'\ncells = 4\ncapacity_mah = 1000\ncharge_percent = 100\ntemp_c = 18");
  EXPECT_EQ(pack.reason, Reason::kTemperatureRise);
  EXPECT_LT(pack.max_temp_c, 40);
}

TEST_P(UsersOfTheAttiny861, PowerCutsAtAnyPaceAddLittleToAFullPack) {
  for (const int every_s : {15, 18, 20, 30, 45, 90}) {
    const BayResult pack =
        Play(fmt::format("duration_s = 2000\n[bay.a]\ncharge_percent = 100\n[[event]]\nat_s = {0}\n"
                         "do = 'supply'\nmv = 0\nfor_s = 2\nevery_s = {0}\ncount = {1}",
                         every_s, 1800 / every_s));
    EXPECT_LE(pack.charge_in_mah, 130) << every_s;
  }
}

INSTANTIATE_TEST_SUITE_P(Images, UsersOfTheAttiny861, testing::Values("bc100", "standalone"),
                         [](const auto& test) { return std::string{test.param}; });

/// What the small build does in another way.
class UsersOfTheAttiny461 : public Users {};

TEST_P(UsersOfTheAttiny461, PrequalFindsOneCellOfSixShortedWithNoThermistor) {
  for (const int percent : {75, 100}) {
    const BayResult pack =
        Play(fmt::format("{}capacity_mah = 1700\ncharge_percent = {}\naged = true\nshorted_cells = 1",
                         kSixCellsWithNoNtc, percent));
    EXPECT_EQ(pack.reason, Reason::kExhausted) << percent;
  }
  EXPECT_EQ(Play("duration_s = 3000\n" + kSixCellsWithNoNtc + "capacity_mah = 2200").fast_charges, 1);
}

TEST_P(UsersOfTheAttiny461, APackWithACellMissingThatMustCoolIsNotChargedAgainAndAgain) {
  const BayResult pack = Play(
      "duration_s = 15000\n"
      "[profile]\nchemistry = 'nicd'\ncells = 8\ncapacity_mah = 1200\nrate = '2C'\nboard.divider = 8\n"
      "[board]\nsupply_mv = 18000\nambient_c = 38\n[bay.a]\nchemistry = 'nicd'\ncells = 7\n"
      "capacity_mah = 950\ncharge_percent = 95\ntemp_c = 38\naged = true");
  EXPECT_EQ(pack.fast_charges, 2);
  EXPECT_EQ(pack.reason, Reason::kShortedCell);
}

INSTANTIATE_TEST_SUITE_P(Images, UsersOfTheAttiny461, testing::Values("attiny461"),
                         [](const auto& test) { return std::string{test.param}; });

}  // namespace
}  // namespace bc100::sim::safety
