#include "src/guards/guards.h"

#include "test/unit/src/rig.h"

namespace bc100::test {
namespace {

using ChargerGuard = Rig;

TEST_F(ChargerGuard, HoldsTheSupplyToItsStoredLimits) {
  const auto at = [](double supply_mv) { return GuardCharger(SensorsAt({.supply_mv = supply_mv}), {}); };
  EXPECT_EQ(at(4040), Reason::kSupplyLow);
  EXPECT_EQ(at(4160), Reason::kNone);
  EXPECT_EQ(at(15560), Reason::kNone);
  EXPECT_EQ(at(15680), Reason::kSupplyHigh);
}

TEST_F(ChargerGuard, StopsForAHotBoardOrWithBothBaysDisabled) {
  EXPECT_EQ(GuardCharger(SensorsAt({.die_counts = 335}), {}), Reason::kNone);
  EXPECT_EQ(GuardCharger(SensorsAt({.die_counts = 400}), {}), Reason::kBoardHot);

  Controls controls{};
  controls.Disable(BayBit(1), true);
  EXPECT_EQ(GuardCharger(SensorsAt({}), controls), Reason::kNone);
  controls.Disable(BayBit(0), true);
  EXPECT_EQ(GuardCharger(SensorsAt({}), controls), Reason::kNoBayEnabled);
}

using TemperatureGuard = Rig;

TEST_F(TemperatureGuard, IsStricterAtTheStartThanLater) {
  EXPECT_EQ(GuardTemperature(399, kPrequalStage), Reason::kNone);
  EXPECT_EQ(GuardTemperature(400, kPrequalStage), Reason::kTooHot);
  for (const Stage stage : {kFastStage, kTopOffStage, kMaintenanceStage}) {
    EXPECT_EQ(GuardTemperature(499, stage), Reason::kNone);
    EXPECT_EQ(GuardTemperature(500, stage), Reason::kTooHot);
  }
}

TEST_F(TemperatureGuard, HoldsItsLowerLimitToATenthOfADegree) {
  EXPECT_EQ(GuardTemperature(0, kFastStage), Reason::kNone);
  EXPECT_EQ(GuardTemperature(-1, kFastStage), Reason::kTooCold);
  profile().min_c = 10;
  PowerOn();
  EXPECT_EQ(GuardTemperature(100, kFastStage), Reason::kNone);
  EXPECT_EQ(GuardTemperature(99, kFastStage), Reason::kTooCold);
}

/// A pack that rests at 3.5 V has been taking 1 A at 3.6 V.
class OutputGuardTest : public Rig {
 protected:
  Reason Check(double voltage_mv, double current_ma, int overdrive_mv = 300) {
    return Check(SensorsAt({.voltage_mv = voltage_mv, .current_ma = current_ma}), overdrive_mv);
  }
  Reason Check(const Sensors& sensors, int overdrive_mv = 300) {
    guard_.Arm(last_mv_);
    return guard_.Check(sensors, output_, rest_mv_, kFastMa, I16(overdrive_mv));
  }
  void Pause() {
    output_.Lapse();
    output_.Lapse();
  }

  Output output_ = OutputAt(110);
  OutputGuard guard_{};
  uint16_t rest_mv_ = 3500;
  uint16_t last_mv_ = 3600;
};

TEST_F(OutputGuardTest, LetsASoundChargeAndItsPauseBe) {
  EXPECT_EQ(Check(3600, 1000), Reason::kNone);
  EXPECT_EQ(Check(3700, 2000), Reason::kNone);
  Pause();
  EXPECT_EQ(Check(3500, 0), Reason::kNone);
}

TEST_F(OutputGuardTest, ACollapseIsAShortWhileDrivenAndARemovalOtherwise) {
  EXPECT_EQ(Check(1500, 1000), Reason::kShort);
  Pause();
  EXPECT_EQ(Check(1500, 0), Reason::kRemoved);
}

TEST_F(OutputGuardTest, AFlatPacksNoiseIsNoCollapse) {
  rest_mv_ = last_mv_ = 200;
  EXPECT_EQ(Check(50, 1000), Reason::kNone);
}

TEST_F(OutputGuardTest, StopsTooMuchCurrentAndForeseesItInThePause) {
  EXPECT_EQ(Check(3600, 2400), Reason::kOverCurrent);
  Pause();
  EXPECT_EQ(Check(2400, 0), Reason::kOverCurrent);
}

TEST_F(OutputGuardTest, ALeapThatTheCurrentDoesNotExplainIsARemoval) {
  EXPECT_EQ(Check(4100, 0), Reason::kRemoved);
  EXPECT_EQ(Check(4100, 1000), Reason::kNone);
  EXPECT_EQ(Check(4400, 2000), Reason::kRemoved);
}

TEST_F(OutputGuardTest, SoIsAVoltageThatCreepsAboveAnyPacks) {
  last_mv_ = kMaxMv * 6 / 5;
  EXPECT_EQ(Check(last_mv_, 1000), Reason::kNone);
  last_mv_ = kMaxMv * 7 / 5;
  EXPECT_EQ(Check(last_mv_, 1000), Reason::kRemoved);
}

TEST_F(OutputGuardTest, NamesTheCauseOfADutyThatGivesNoCurrent) {
  const auto twice = [this](uint16_t voltage_mv, int16_t current_ma) {
    Check(voltage_mv, current_ma, 1000);
    return Check(voltage_mv, current_ma, 1000);
  };
  EXPECT_EQ(twice(3500, 0), Reason::kPwmControl);
  EXPECT_EQ(twice(3700, 0), Reason::kCurrentSensor);
  EXPECT_EQ(twice(3700, 1000), Reason::kNone);
  rest_mv_ = last_mv_ = 0;
  EXPECT_EQ(twice(0, 0), Reason::kReversed);
}

TEST_F(OutputGuardTest, DoesNotBlameTheConverterInTheTickOfASuddenFall) {
  EXPECT_EQ(Check(3000, 0, 1000), Reason::kNone);
}

TEST_F(OutputGuardTest, DoesNotBlameTheConverterForOneStaleReadingOfTheCurrent) {
  for (int step = 0; step < 3; ++step) {
    EXPECT_EQ(Check(3600, 0, 1000), Reason::kNone);
    EXPECT_EQ(Check(3600, 1000, 1000), Reason::kNone);
  }
}

TEST_F(OutputGuardTest, RidesOutASupplyStepButStillSeesAShort) {
  Sensors sensors = SensorsAt({});
  sensors.Convert(Digitise({.voltage_mv = 3900, .current_ma = 4000, .supply_mv = 12000}));
  EXPECT_EQ(Check(sensors), Reason::kNone);
  sensors.Convert(Digitise({.voltage_mv = 500, .current_ma = 4000, .supply_mv = 12000}));
  EXPECT_EQ(Check(sensors), Reason::kShort);
}

TEST_F(OutputGuardTest, NeverLeavesLithiumAtFullDuty) {
  output_ = OutputAt(255);
  EXPECT_EQ(Check(3600, 1000), Reason::kNone);
  UseLithium();
  PowerOn();
  EXPECT_EQ(Check(3600, 1000), Reason::kLowHeadroom);
}

TEST(ThermistorGuardTest, JudgesASoundNtcFourTimesASecond) {
  ThermistorGuard guard{};
  int judged = 0;
  for (int tick = 0; tick < kTicksPerSecond; ++tick) judged += guard.IsDue(Reason::kNone, U8(tick)) ? 1 : 0;
  EXPECT_EQ(judged, 4);
  EXPECT_EQ(guard.fault(), Reason::kNone);
}

TEST(ThermistorGuardTest, KeepsOneBadReadingButFirstLetsAPulledPackShowItself) {
  ThermistorGuard guard{};
  EXPECT_FALSE(guard.IsDue(Reason::kNtcOpen, 0));
  uint8_t tick = 1;
  while (tick < 255 && !guard.IsDue(Reason::kNone, tick)) ++tick;
  EXPECT_GT(tick, Ticks(35));
  EXPECT_LT(tick, Ticks(100));
  EXPECT_EQ(guard.fault(), Reason::kNtcOpen);
}

TEST(HeadroomGuardTest, StopsAfterEightSaggingSecondsInARow) {
  const Output full = OutputAt(255);
  HeadroomGuard guard{};
  const auto sag_seven_seconds = [&] {
    for (int second = 0; second < 7; ++second) {
      EXPECT_TRUE(guard.IsSagging(full, 500, 1000));
      EXPECT_EQ(guard.reason(), Reason::kNone);
    }
  };
  sag_seven_seconds();
  EXPECT_FALSE(guard.IsSagging(full, 950, 1000));
  sag_seven_seconds();
  EXPECT_FALSE(guard.IsSagging(OutputAt(250), 500, 1000));
  sag_seven_seconds();
  EXPECT_TRUE(guard.IsSagging(full, 500, 1000));
  EXPECT_EQ(guard.reason(), Reason::kLowHeadroom);
}

}  // namespace
}  // namespace bc100::test
