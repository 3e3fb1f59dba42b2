// The detectors on drawn curves, with no noise.
#include "src/end_of_charge.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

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

struct Charge {
  Curve cell_mv = Typical;
  Curve temp_c = [](double) { return 25; };
  uint8_t halts = kAll;
  PeakRules rules = kRules;
  int cells = 4;
  bool knows_cells = true;
  uint16_t capacity_mah = 2000;
  int16_t current_ma = 2000;
};

struct End {
  Reason reason = Reason::kNone;
  double percent = 0;
  uint16_t peak_mv = 0;
};

template <typename Detectors = PeakDetectors>
End Detect(const Charge& charge) {
  BayStatus bay{};
  bay.profile_id = static_cast<uint8_t>(0x10 | (charge.knows_cells ? charge.cells : 0));
  bay.capacity_mah = charge.capacity_mah;
  bay.current_ma = charge.current_ma;
  Detectors state{};
  End end;
  for (int second = 0; end.reason == Reason::kNone && end.percent < 124; ++second) {
    end.percent = second / 36.0 * charge.current_ma / charge.capacity_mah;
    bay.rest_mv = static_cast<uint16_t>(std::lround(charge.cells * charge.cell_mv(end.percent)));
    bay.temp_dc = static_cast<int16_t>(std::lround(10 * charge.temp_c(end.percent)));
    if (second == 0) NoteRestingStart(state, bay, charge.rules);
    end.reason = DetectEndOfCharge(state, bay, charge.rules, charge.halts);
  }
  end.peak_mv = state.peak_mv;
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
    ExpectEnd(end, Reason::kVoltageDrop, 108, 109.5);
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
  ExpectEnd(Detect({.cell_mv = full, .knows_cells = false}), Reason::kVoltageDrop, 25, 28);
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

TEST(EndOfCharge, SpikesAreSkipped) {
  const Curve spiky = [](double percent) {
    return Typical(percent) + (std::fmod(percent + 1, 3) < 0.08 ? 200 : 0);
  };
  ExpectEnd(Detect({.cell_mv = spiky}), Reason::kPeak, 99, 102);
}

TEST(EndOfCharge, AFallInStepsCannotPutTheStopOffForEver) {
  const Curve stairs = [](double percent) { return 1400 - 10 * std::floor(percent / 4); };
  ExpectEnd(Detect({.cell_mv = stairs}), Reason::kFlatVoltage, 24, 27);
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
  EXPECT_EQ(reason([](double) { return kNoTemperature / 10.0; }), Reason::kNone);
}

TEST(EndOfCharge, TheSmallBuildHasTheDropAndTheHeat) {
  PeakRules rules = kRules;
  rules.drop_q12 = 14;
  for (const int cells : {1, 4, 12}) {
    ExpectEnd(Detect<DropDetectors>({.rules = rules, .cells = cells}), Reason::kVoltageDrop, 103, 106);
  }
  const Curve sags = [](double percent) { return Typical(percent) + 200 * std::exp(-percent / 5); };
  ExpectEnd(Detect<DropDetectors>({.cell_mv = sags, .rules = rules}), Reason::kVoltageDrop, 103, 106);
  const Curve heats = [](double percent) { return 25 + std::max(percent - 90, 0.0); };
  ExpectEnd(Detect<DropDetectors>({.temp_c = heats}), Reason::kTemperatureRise, 91, 93);
  EXPECT_EQ(Detect<DropDetectors>({.temp_c = heats, .halts = 0}).reason, Reason::kNone);
}

}  // namespace
}  // namespace bc100
