#include "src/sensors/sensors.h"

#include "test/unit/src/rig.h"

namespace bc100::test {
namespace {

class SensorsTest : public Rig {
 protected:
  /// In counts of one conversion.
  void Read(int current_counts, int voltage_counts) {
    sensors_.Convert({{U16(4 * (current_counts + 512)), U16(4 * voltage_counts), 0, 0, 0, 0}});
  }

  void Calibrate(double voltage_gain, double current_gain, int8_t offset_mv) {
    calibration_ = {kEepromVersion, U16(kUnityGain * voltage_gain), U16(kUnityGain * current_gain), offset_mv,
                    0};
    PowerOn();
    sensors_ = SensorsAt({});
  }

  Sensors sensors_ = SensorsAt({});
};

TEST_F(SensorsTest, ScaleAsTheBoardIsDrawn) {
  // 2.56 V over 1024 counts through 1/4; and over 512, at 20 times, through 1/4, across 70 milliohms.
  Read(100, 430);
  EXPECT_NEAR(sensors_.voltage_mv(), 4300, 1);
  EXPECT_NEAR(sensors_.current_ma(), 1429, 2);
  Read(-100, 430);
  EXPECT_NEAR(sensors_.current_ma(), -1429, 2);
}

TEST_F(SensorsTest, ACalibrationCorrectsTheSupplyTooSinceItMeasuresTheReference) {
  Calibrate(1.05, 0.95, 10);
  EXPECT_TRUE(sensors_.IsAccurate());
  EXPECT_NEAR(sensors_.supply().mv(), kSupplyMv * 1.05, 5);
  Read(100, 430);
  EXPECT_NEAR(sensors_.voltage_mv(), 4300 * 1.05 + 10, 2);
  EXPECT_NEAR(sensors_.current_ma(), 1429 * 0.95, 2);
}

TEST_F(SensorsTest, AStaleCalibrationKeepsItsGainsButIsNotTrusted) {
  Calibrate(1.05, 1, kNotMeasured);
  EXPECT_FALSE(sensors_.IsAccurate());
  Read(0, 430);
  EXPECT_NEAR(sensors_.voltage_mv(), 4300 * 1.05, 2);
}

TEST_F(SensorsTest, ANegativeOffsetStopsAtZeroVolts) {
  Calibrate(1, 1, -20);
  Read(0, 1);
  EXPECT_EQ(sensors_.voltage_mv(), 0);
}

TEST_F(SensorsTest, TheZeroIsAMeanAndMovesOnlyWhenItIsFollowed) {
  for (int tick = 0; tick < 1000; ++tick) Read(-40, 430);
  EXPECT_LT(sensors_.current_ma(), -500);
  for (int tick = 0; tick < 1000; ++tick) {
    Read(tick % 2 == 0 ? -38 : -42, 430);
    sensors_.FollowZero();
  }
  Read(-40, 430);
  EXPECT_NEAR(sensors_.current_ma(), 0, 1);
}

TEST_F(SensorsTest, TheChargerLearnsTheZeroOnlyAtRest) {
  offset_ma_ = -150;
  ASSERT_TRUE(StartsFastCharge());
  Wait(10);
  EXPECT_NEAR(MeanMa(10), kFastMa, 10);
}

TEST_F(SensorsTest, AMismatchLearntAtOneVoltageIsCancelledAtAnother) {
  for (const int sign : {-1, 1}) {
    sensors_.LoadScales();
    Read(sign * 76, 760);
    sensors_.MeasureMismatch();
    ASSERT_TRUE(sensors_.AdoptMismatch());
    Read(sign * 40, 400);
    EXPECT_NEAR(sensors_.current_ma(), 0, 3);
  }
}

TEST_F(SensorsTest, AMismatchThatNoLikeDividersGiveIsRejected) {
  for (const int sign : {-1, 1}) {
    sensors_.LoadScales();
    Read(sign * 200, 400);
    sensors_.MeasureMismatch();
    EXPECT_FALSE(sensors_.AdoptMismatch());
  }
}

TEST_F(SensorsTest, AReversedPackShowsCurrentAndNoVoltage) {
  EXPECT_TRUE(SensorsAt({.voltage_mv = 0, .current_ma = 1000}).IsReversed());
  EXPECT_FALSE(SensorsAt({.voltage_mv = 0, .current_ma = 100}).IsReversed());
  EXPECT_FALSE(SensorsAt({.voltage_mv = 0, .current_ma = -1000}).IsReversed());
  EXPECT_FALSE(SensorsAt({.voltage_mv = 1000, .current_ma = 1000}).IsReversed());
}

TEST_F(SensorsTest, TheRidDoesNotDependOnTheReferenceAndAnOpenPinStaysOpen) {
  Calibrate(0.9, 1, 0);
  EXPECT_NEAR(SensorsAt({.rid_counts = 500}).RidLevel(), 500 * 2.56 / 2.5 / 4, 1);
  EXPECT_EQ(SensorsAt({.rid_counts = 1010}).RidLevel(), 255);
  EXPECT_EQ(SensorsAt({.rid_counts = kOpenPinCounts}).RidLevel(), 255);
}

using ThermistorTest = Rig;

TEST_F(ThermistorTest, FollowsItsTable) {
  for (int temp_c = 0; temp_c <= 60; temp_c += 10) {
    EXPECT_NEAR(SensorsAt({.temp_c = temp_c}).thermistor().TemperatureDc(), temp_c * 10, 2);
  }
}

TEST_F(ThermistorTest, DoesNotDependOnTheReference) {
  calibration_.voltage_gain = U16(kUnityGain * 1.1);
  PowerOn();
  EXPECT_NEAR(SensorsAt({.temp_c = 40}).thermistor().TemperatureDc(), 400, 2);
}

TEST_F(ThermistorTest, EveryReadingIsAFaultOrFallsWithTheCounts) {
  int last_dc = 2000;
  for (uint16_t counts = 0; counts < 1024; ++counts) {
    Thermistor thermistor{};
    thermistor.Follow(counts);
    if (counts < 24 || counts >= 992) {
      ASSERT_EQ(thermistor.fault(), counts < 24 ? Reason::kNtcShort : Reason::kNtcOpen);
      continue;
    }
    ASSERT_EQ(thermistor.fault(), Reason::kNone);
    ASSERT_LE(thermistor.TemperatureDc(), last_dc) << counts;
    last_dc = thermistor.TemperatureDc();
  }
  EXPECT_LT(last_dc, -200);
}

TEST_F(ThermistorTest, SmoothsNoiseButTakesAnotherPacksReadingAtOnce) {
  Thermistor thermistor{};
  thermistor.Follow(512);
  const int steady_dc = thermistor.TemperatureDc();
  thermistor.Follow(515);
  EXPECT_NEAR(thermistor.TemperatureDc(), steady_dc, 1);
  thermistor.Follow(Digitise({.temp_c = 50})[AdcChannel::kNtc]);
  EXPECT_NEAR(thermistor.TemperatureDc(), 500, 2);
  thermistor.Follow(kOpenPinCounts);
  EXPECT_NEAR(thermistor.TemperatureDc(), 500, 2);
}

TEST(SupplyTest, SmoothsNoiseButFollowsAStepAndSettlesForThreeTicks) {
  SmoothedSupply supply{};
  for (int tick = 0; tick < 20; ++tick) supply.Follow(9000);
  supply.Follow(8680);
  EXPECT_NEAR(supply.mv(), 9000, 50);
  EXPECT_FALSE(supply.IsSettling());
  for (int tick = 0; tick < 5; ++tick) {
    supply.Follow(12000);
    EXPECT_EQ(supply.mv(), 12000);
    EXPECT_EQ(supply.HasJustStepped(), tick == 0);
    EXPECT_EQ(supply.IsSettling(), tick < 3);
  }
}

TEST(SupplyTest, OneThatKeepsSteppingCannotBlindTheGuards) {
  for (int period = 1; period <= 16; ++period) {
    SmoothedSupply supply{};
    int blind_ticks = 0;
    for (int tick = 0; tick < 256; ++tick) {
      supply.Follow(tick / period % 2 == 0 ? 9000 : 12000);
      blind_ticks = supply.IsSettling() ? blind_ticks + 1 : 0;
      ASSERT_LE(blind_ticks, 3) << period;
    }
  }
}

using SmallSensors = Rig;

TEST_F(SmallSensors, TakeTheSupplyAsItComes) {
  PlainSupply supply{};
  supply.Follow(9000);
  supply.Follow(9100);
  EXPECT_EQ(supply.mv(), 9100);
  supply.Follow(12000);
  EXPECT_FALSE(supply.HasJustStepped());
  EXPECT_FALSE(supply.IsSettling());
}

TEST_F(SmallSensors, LearnNoMismatch) {
  NoMismatch mismatch{};
  mismatch.Forget();
  mismatch.Measure(500, 4000);
  EXPECT_TRUE(mismatch.Adopt());
  EXPECT_EQ(mismatch.Correct(500, 4000), 500);
}

TEST_F(SmallSensors, AllowForTheBoardsReferenceButNotForACalibration) {
  calibration_.voltage_gain = U16(kUnityGain * 1.1);
  PowerOn();
  NominalScales scales{};
  EXPECT_EQ(scales.Load(), Reason::kNone);
  EXPECT_FALSE(scales.is_calibrated());
  EXPECT_EQ(scales.VoltageMv(4 * 430), 4300);
  EXPECT_NEAR(scales.span_ma(), 1024 * 14.286, 2);
  EXPECT_EQ(scales.supply_range_mv(), 16 * 2560);
}

}  // namespace
}  // namespace bc100::test
