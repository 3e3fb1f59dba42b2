// The detectors on drawn curves, with no noise.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "src/stage/drop_detectors.h"
#include "src/stage/peak_detectors.h"

namespace bc100 {
namespace {

constexpr uint8_t kAll = kHaltOnPeak | kHaltOnDrop | kHaltOnFlat | kHaltOnTemperatureRise;
constexpr PeakRules kRules{.drop_q12 = 7,
                           .flat_steps = 150,
                           .temp_rise_dc = 10,
                           .hold_off_steps = 150,
                           .steep_q15 = 72,
                           .near_full_8mv = 169};

/// A value at each per cent of the capacity put in. At 1 C, one per cent takes 36 s.
using Curve = std::function<double(double percent)>;

/// A first rise, a plateau, a steep rise, and a peak at 100 %.
double Typical(double percent) {
  const double plateau = 1360 + 0.6 * std::min(percent, 75.0) - 130 * std::exp(-percent / 6);
  const double rise = std::clamp((percent - 75) / 25, 0.0, 2.0);
  return plateau + 50 * (1 - std::cos(std::numbers::pi * rise));
}

Curve WithStep(double at_percent, double mv) {
  return [=](double percent) { return Typical(percent) + (percent > at_percent ? mv : 0); };
}

double NoThermistor(double /*percent*/) { return kNoTemperature / 10.0; }

struct Charge {
  Curve cell_mv = Typical;
  Curve temp_c = [](double) { return 25; };
  uint8_t halts = kAll;
  PeakRules rules = kRules;
  int cells = 4;
  bool knows_cells = true;
  uint16_t capacity_mah = 2000;
  int16_t current_ma = 2000;
  double gentle_fall_mv = 0;  ///< How much lower a cell is at the gentle current.
};

struct End {
  Reason reason = Reason::kNone;
  double percent = 0;
  uint16_t peak_mv = 0;
  double gentle_percent = 0;  ///< What went in while the detectors were in doubt.
};

template <typename Detectors = PeakDetectors>
End Detect(const Charge& charge) {
  BayStatus bay{};
  bay.profile_id = static_cast<uint8_t>(0x10 | (charge.knows_cells ? charge.cells : 0));
  bay.capacity_mah = charge.capacity_mah;
  Detectors detectors{};
  End end;
  for (int second = 0; end.reason == Reason::kNone && end.percent < 124; ++second) {
    const bool gentle = detectors.in_doubt();
    const double cell_mv = charge.cell_mv(end.percent) - (gentle ? charge.gentle_fall_mv : 0);
    bay.current_ma = static_cast<int16_t>(charge.current_ma / (gentle ? Detectors::kGentleDivisor : 1));
    bay.charge_mah = static_cast<uint16_t>(end.percent * charge.capacity_mah / 100);
    bay.rest_mv = static_cast<uint16_t>(std::lround(charge.cells * cell_mv));
    bay.temp_dc = static_cast<int16_t>(std::lround(10 * charge.temp_c(end.percent)));
    if (second == 0) detectors.Start(bay, charge.rules);
    end.reason = detectors.Update(bay, charge.rules, charge.halts, U16(charge.cells * 1420));
    const double added_percent = bay.current_ma / 36.0 / charge.capacity_mah;
    end.percent += added_percent;
    if (gentle) end.gentle_percent += added_percent;
  }
  end.peak_mv = detectors.peak_mv();
  return end;
}

void ExpectEnd(const End& end, Reason reason, double from_percent, double to_percent) {
  EXPECT_EQ(end.reason, reason);
  EXPECT_GE(end.percent, from_percent);
  EXPECT_LE(end.percent, to_percent);
}

TEST(EndOfCharge, FindsThePeakAtAnySizeAndRate) {
  for (const int cells : {1, 4, 12}) {
    for (const auto& [capacity_mah, current_ma] :
         {std::pair<uint16_t, int16_t>{300, 60}, {2000, 500}, {1000, 2000}, {40000, 2500}}) {
      SCOPED_TRACE(testing::Message() << cells << " cells, " << current_ma << " mA");
      const End end = Detect({.cells = cells, .capacity_mah = capacity_mah, .current_ma = current_ma});
      ExpectEnd(end, Reason::kPeak, 99, 102.5);
      EXPECT_NEAR(end.peak_mv, cells * Typical(100), cells * 3);
    }
  }
}

TEST(EndOfCharge, EachDetectorAnswersOnlyToItsOwnSwitch) {
  const Curve heats = [](double percent) { return 25 + std::max(percent - 100, 0.0); };
  PeakRules rules = kRules;
  rules.flat_steps = 30;
  ExpectEnd(Detect({.temp_c = heats, .halts = kHaltOnPeak}), Reason::kPeak, 99, 102);
  ExpectEnd(Detect({.temp_c = heats, .halts = kHaltOnDrop}), Reason::kVoltageDrop, 103, 107);
  ExpectEnd(Detect({.temp_c = heats, .halts = kHaltOnFlat, .rules = rules}), Reason::kFlatVoltage, 103, 109);
  ExpectEnd(Detect({.temp_c = heats, .halts = kHaltOnTemperatureRise}), Reason::kTemperatureRise, 101, 103);
  EXPECT_EQ(Detect({.temp_c = heats, .halts = 0}).reason, Reason::kNone);
}

TEST(EndOfCharge, TheDropIsAShareOfThePeakSoItNeedsNoCellCount) {
  PeakRules rules = kRules;
  rules.drop_q12 = 32;  // 1/128, or 11.8 mV a cell, which the curve has lost by 105.5 %.
  for (const int cells : {1, 2, 3, 6}) {
    const End end = Detect({.halts = kHaltOnDrop, .rules = rules, .cells = cells, .knows_cells = false});
    ExpectEnd(end, Reason::kVoltageDrop, 106, 107.5);
  }
}

TEST(EndOfCharge, APlateauIsNoPeak) {
  const Curve stalls = [](double percent) { return Typical(std::min(percent, 40.0)); };
  EXPECT_EQ(Detect({.cell_mv = stalls, .halts = kHaltOnPeak | kHaltOnDrop}).reason, Reason::kNone);
  ExpectEnd(Detect({.cell_mv = stalls}), Reason::kFlatVoltage, 65, 80);
}

TEST(EndOfCharge, AVoltageThatOnlyCreepsAfterTheFinalRiseIsFlat) {
  const Curve creeps = [](double percent) {
    return 1300 + 0.1 * percent + 80 / (1 + std::exp((80 - percent) / 5));
  };
  ExpectEnd(Detect({.cell_mv = creeps, .halts = kHaltOnFlat}), Reason::kFlatVoltage, 100, 120);
}

TEST(EndOfCharge, TheHoldOffCoversAHump) {
  const Curve humps = [](double percent) {
    return Typical(percent) + 150 * percent / 2 * std::exp(1 - percent / 2);
  };
  ExpectEnd(Detect({.cell_mv = humps}), Reason::kPeak, 99, 102);
  PeakRules no_hold_off = kRules;
  no_hold_off.hold_off_steps = 0;
  EXPECT_LT(Detect({.cell_mv = humps, .rules = no_hold_off}).percent, 10);
}

TEST(EndOfCharge, APackThatRestsHighGetsNoHoldOff) {
  const Curve full = [](double percent) { return 1480 - 100 * std::exp(-percent) - 2 * percent; };
  ExpectEnd(Detect({.cell_mv = full}), Reason::kPeak, 3, 6);
  // With no cell count, its voltage says nothing.
  ExpectEnd(Detect({.cell_mv = full, .knows_cells = false}), Reason::kVoltageDrop, 25, 33);
}

TEST(EndOfCharge, AStepInTheWiringIsCutOut) {
  for (const double at_percent : {30.0, 55.0, 85.0}) {
    for (const double mv : {-100.0, -20.0, -7.0, -3.0, 5.0, 10.0, 20.0, 100.0}) {
      SCOPED_TRACE(testing::Message() << mv << " mV at " << at_percent << " %");
      ExpectEnd(Detect({.cell_mv = WithStep(at_percent, mv)}), Reason::kPeak, 99, 102);
    }
  }
}

TEST(EndOfCharge, ABumpOnThePlateauIsNoPeak) {
  for (const double mv : {10.0, 20.0, 30.0}) {
    SCOPED_TRACE(testing::Message() << mv << " mV");
    // Too slow to be cut out as a step.
    const Curve bumps = [=](double percent) {
      return Typical(percent) + mv * std::clamp((percent - 55) / 2, 0.0, 1.0);
    };
    ExpectEnd(Detect({.cell_mv = bumps}), Reason::kPeak, 99, 102);
  }
}

TEST(EndOfCharge, ABumpThatFallsAgainIsNoDrop) {
  for (const double at_percent : {30.0, 40.0, 50.0}) {
    const Curve bumps = [=](double percent) {
      return Typical(percent) + 12 * std::exp(-std::pow((percent - at_percent) / 5, 2));
    };
    ExpectEnd(Detect({.cell_mv = bumps}), Reason::kPeak, 99, 102);
  }
}

TEST(EndOfCharge, TheFirstRiseOfAPackThatStartsHighIsNoPeak) {
  const Curve resists = [](double percent) {
    const double first_rise = -55 * std::pow(std::max(1 - percent / 10, 0.0), 2);
    return Typical(std::max(percent, 30.0)) + 150 + first_rise;
  };
  ExpectEnd(Detect({.cell_mv = resists}), Reason::kPeak, 99, 102);
}

TEST(EndOfCharge, TheStairsOfACoarseMeterAreNoPeak) {
  for (const double stair_mv : {3.0, 5.0, 10.0}) {
    for (const double shift : {0.0, 0.3, 0.6}) {
      SCOPED_TRACE(testing::Message() << stair_mv << " mV, shifted by " << shift);
      const Curve coarse = [=](double percent) {
        return stair_mv * std::floor(Typical(percent) / stair_mv + shift);
      };
      const End end = Detect({.cell_mv = coarse});
      EXPECT_NE(end.reason, Reason::kNone);
      EXPECT_GT(end.percent, 97);
    }
  }
}

TEST(EndOfCharge, AFlickeringReadingDoesNotAddUpToARise) {
  const Curve flickers = [](double percent) {
    const bool up = percent > 60 && percent < 72 && std::fmod(percent, 1) < 0.5;
    return Typical(percent) + (up ? 8 : 0);
  };
  ExpectEnd(Detect({.cell_mv = flickers}), Reason::kPeak, 99, 102.5);
}

/// A worn pack that is nearly full: it rises gently, and then stays there.
double LevelsOffHigh(double percent) { return 1490 - 150 * std::exp(-percent / 4); }

TEST(EndOfCharge, WithNoThermistorAStallIsCheckedAtAGentleCurrent) {
  const End end = Detect({.cell_mv = LevelsOffHigh, .temp_c = NoThermistor, .gentle_fall_mv = 50});
  ExpectEnd(end, Reason::kFlatVoltage, 10, 25);
  EXPECT_NEAR(end.gentle_percent, 3, 0.2);
}

TEST(EndOfCharge, APackThatSinksAtTheGentleCurrentIsChargedOn) {
  const Curve stalls_once = [](double percent) { return Typical(std::max(percent, 12.0)) + 80; };
  PeakRules rules = kRules;
  rules.near_full_8mv = 0;
  const End end =
      Detect({.cell_mv = stalls_once, .temp_c = NoThermistor, .rules = rules, .gentle_fall_mv = 100});
  ExpectEnd(end, Reason::kPeak, 99, 102.5);
  EXPECT_GT(end.gentle_percent, 2.8);
}

TEST(EndOfCharge, ACoolThermistorMakesTheCheckNeedlessAndAHotOneDoesNot) {
  EXPECT_EQ(Detect({.cell_mv = LevelsOffHigh}).gentle_percent, 0);
  const End hot = Detect({.cell_mv = LevelsOffHigh, .temp_c = [](double) { return 46; }});
  ExpectEnd(hot, Reason::kFlatVoltage, 10, 25);
}

TEST(EndOfCharge, SpikesAreSkipped) {
  const Curve spiky = [](double percent) {
    return Typical(percent) + (std::fmod(percent + 1, 3) < 0.08 ? 200 : 0);
  };
  ExpectEnd(Detect({.cell_mv = spiky}), Reason::kPeak, 99, 102);
}

TEST(EndOfCharge, AFallInStepsCannotPutTheStopOffForEver) {
  const Curve stairs = [](double percent) { return 1400 - 10 * std::floor(percent / 4); };
  ExpectEnd(Detect({.cell_mv = stairs}), Reason::kVoltageDrop, 8, 20);
}

TEST(EndOfCharge, OnlyHeatThatKeepsRisingCounts) {
  const auto reason = [](Curve temp_c) {
    return Detect({.temp_c = std::move(temp_c), .halts = kHaltOnTemperatureRise}).reason;
  };
  const auto ramp = [](double from_c, double to_c, double c_per_min) {
    return
        [=](double percent) { return std::clamp(from_c + c_per_min * 0.6 * (percent - 10), from_c, to_c); };
  };
  EXPECT_EQ(reason(ramp(30, 45, 1.1)), Reason::kTemperatureRise);
  EXPECT_EQ(reason(ramp(30, 45, 0.7)), Reason::kNone);
  EXPECT_EQ(reason(ramp(0, 25, 3)), Reason::kNone) << "warming to the room";
  EXPECT_EQ(reason([](double percent) { return percent < 50 ? 28 : 34; }), Reason::kNone) << "a jump";
  EXPECT_EQ(reason(NoThermistor), Reason::kNone);
}

TEST(EndOfCharge, AWarmStartIsNoRiseInTemperature) {
  const Curve one_jump = [](double percent) { return percent < 1.25 ? 29.0 : 30.0; };
  EXPECT_EQ(Detect({.temp_c = one_jump, .halts = kHaltOnTemperatureRise}).reason, Reason::kNone);
  EXPECT_EQ(Detect<DropDetectors>({.temp_c = one_jump, .halts = kHaltOnTemperatureRise}).reason,
            Reason::kNone);
}

TEST(EndOfCharge, InTheHoldOffThePackMustWarmFaster) {
  const auto warming = [](double c_per_percent) {
    return Detect({.temp_c = [=](double percent) { return 26 + c_per_percent * percent; },
                   .halts = kHaltOnTemperatureRise});
  };
  ExpectEnd(warming(0.75), Reason::kTemperatureRise, 25, 28);
  ExpectEnd(warming(1.2), Reason::kTemperatureRise, 1, 4);
}

TEST(EndOfCharge, HeatInTheHoldOffThatGoesWithTheCurrentIsCheckedOnce) {
  PeakRules rules = kRules;
  rules.near_full_8mv = 0;
  const End end = Detect({.cell_mv = [](double) { return 1420; },
                          .temp_c = [](double percent) { return 26 + 1.2 * std::max(percent - 10, 0.0); },
                          .halts = kHaltOnPeak | kHaltOnTemperatureRise,
                          .rules = rules,
                          .gentle_fall_mv = 40});
  EXPECT_NEAR(end.gentle_percent, 3, 0.3);
  ExpectEnd(end, Reason::kTemperatureRise, 15, 19);
}

TEST(EndOfCharge, HeatThatComesBackLaterInTheHoldOffGetsNoSecondCheck) {
  PeakRules rules = kRules;
  rules.near_full_8mv = 0;
  const Curve heats_twice = [](double percent) {
    return 26 + 1.2 * (std::clamp(percent - 10, 0.0, 3.0) + std::max(percent - 28, 0.0));
  };
  const End end = Detect({.cell_mv = [](double) { return 1420; },
                          .temp_c = heats_twice,
                          .halts = kHaltOnPeak | kHaltOnTemperatureRise,
                          .rules = rules,
                          .gentle_fall_mv = 40});
  EXPECT_NEAR(end.gentle_percent, 3, 0.3);
  ExpectEnd(end, Reason::kTemperatureRise, 28, 32);
}

TEST(EndOfCharge, InItsHoldOffTheSmallBuildAsksForMoreHeatToo) {
  const auto warming = [](double c_per_percent) {
    return Detect<DropDetectors>({.temp_c = [=](double percent) { return 26 + c_per_percent * percent; },
                                  .halts = kHaltOnTemperatureRise});
  };
  ExpectEnd(warming(0.7), Reason::kTemperatureRise, 25, 28);
  ExpectEnd(warming(1.2), Reason::kTemperatureRise, 1, 4);
}

TEST(EndOfCharge, TheSmallBuildHasTheDropAndTheHeat) {
  PeakRules rules = kRules;
  rules.drop_q12 = 14;
  for (const int cells : {1, 4, 12}) {
    ExpectEnd(Detect<DropDetectors>({.rules = rules, .cells = cells}), Reason::kVoltageDrop, 103, 106);
  }
  const Curve sags = [](double percent) { return Typical(percent) + 200 * std::exp(-percent / 5); };
  ExpectEnd(Detect<DropDetectors>({.cell_mv = sags, .rules = rules}), Reason::kVoltageDrop, 103, 106);
  const Curve sags_late = [](double percent) {
    return Typical(percent) - 40 - std::clamp(percent - 25, 0.0, 8.0) * 3;
  };
  ExpectEnd(Detect<DropDetectors>({.cell_mv = sags_late, .rules = rules}), Reason::kVoltageDrop, 103, 106);
  const Curve heats = [](double percent) { return 25 + std::max(percent - 90, 0.0); };
  ExpectEnd(Detect<DropDetectors>({.temp_c = heats}), Reason::kTemperatureRise, 91, 93);
  EXPECT_EQ(Detect<DropDetectors>({.temp_c = heats, .halts = 0}).reason, Reason::kNone);
}

}  // namespace
}  // namespace bc100
