// The regulator, the meter, and a stage's set point and limits.
#include "src/stage/stage.h"

#include <cmath>

#include "test/unit/src/rig.h"

namespace bc100::test {
namespace {

using Loop = Regulator::Loop;

class RegulatorTest : public Rig {
 protected:
  /// The change of duty in so many ticks of this reading, from the duty that gives 3.6 V.
  int Move(const Truth& truth, Loop loop, int ticks = 16) {
    const Sensors sensors = SensorsAt(truth);
    Output output = OutputAt(102);
    for (int tick = 0; tick < ticks; ++tick) regulator_.Hold(loop, target_, sensors, output);
    return output.set_duty() - 102;
  }

  Regulator regulator_{};
  ChargeParameters target_{.current_ma = 1000, .voltage_mv = 3700};
};

TEST_F(RegulatorTest, RisesByTwoStepsATickAtMostButFallsFaster) {
  target_.current_ma = 2500;
  EXPECT_EQ(Move({.voltage_mv = 3500, .current_ma = 0}, Loop::kCurrent, 1), 2);
  EXPECT_LT(Move({.voltage_mv = 3500, .current_ma = 5000}, Loop::kCurrent, 1), -5);
}

TEST_F(RegulatorTest, HurriesWhileTheDutyIsTooLowToGiveCurrent) {
  target_.current_ma = 32;
  EXPECT_EQ(Move({.voltage_mv = 3500}, Loop::kCurrent), 2);
  EXPECT_EQ(Move({.voltage_mv = 5000}, Loop::kCurrent), 32);
}

TEST_F(RegulatorTest, ObeysWhicheverLimitIsNearer) {
  EXPECT_GT(Move({.voltage_mv = 3600, .current_ma = 500}, Loop::kVoltage), 0);
  EXPECT_LT(Move({.voltage_mv = 3600, .current_ma = 1200}, Loop::kVoltage), 0);
  EXPECT_FALSE(regulator_.IsAtVoltage());
  EXPECT_LT(Move({.voltage_mv = 3720, .current_ma = 500}, Loop::kVoltage), 0);
  EXPECT_TRUE(regulator_.IsAtVoltage());
  regulator_.BeginSecond();
  EXPECT_FALSE(regulator_.IsAtVoltage());
}

TEST_F(RegulatorTest, AVoltageErrorOfAnySizeMovesTheDutyTheRightWay) {
  for (target_.voltage_mv = 200; target_.voltage_mv <= 30000; target_.voltage_mv += 200) {
    ASSERT_EQ(Move({.voltage_mv = 9900}, Loop::kVoltage, 1) > 0, target_.voltage_mv > 9900)
        << target_.voltage_mv;
  }
}

TEST_F(RegulatorTest, RestsWithinItsHysteresis) {
  settings_.current_hysteresis_ma = 50;
  settings_.voltage_hysteresis_mv = 20;
  PowerOn();
  EXPECT_EQ(Move({.voltage_mv = 3500, .current_ma = 1040}, Loop::kCurrent), 0);
  EXPECT_LT(Move({.voltage_mv = 3500, .current_ma = 1060}, Loop::kCurrent), 0);
  EXPECT_EQ(Move({.voltage_mv = 3715, .current_ma = 500}, Loop::kVoltage), 0);
  EXPECT_LT(Move({.voltage_mv = 3725, .current_ma = 500}, Loop::kVoltage), 0);
}

TEST_F(RegulatorTest, DoesNotWindUpInThePause) {
  Output output = OutputAt(102);
  const Sensors sensors = SensorsAt({.voltage_mv = 3500});
  for (int tick = 0; tick < 11; ++tick) {
    output.Lapse();
    if (tick >= 9) output.Drive();
    regulator_.Hold(Loop::kCurrent, target_, sensors, output);
  }
  EXPECT_EQ(output.set_duty(), 102);
  EXPECT_NEAR(regulator_.overdrive_mv(), kSupplyMv * 102 / 256.0 - 3500, 10);
}

TEST(MeterTest, GivesTheSecondsMeansAndTheRestingVoltageAtAnyLevel) {
  for (const int rest_mv : {0, 1203, 8191, 8192, 29999}) {
    Meter meter{};
    for (int tick = 0; tick < 256; ++tick) {
      const bool is_on = tick <= kPauseTick;
      const int noise_mv = tick % 2 == 0 ? 0 : 20;
      meter.Add(U8(tick), U16(rest_mv + (is_on ? 320 : noise_mv)), I16(is_on ? -640 : 0));
    }
    EXPECT_EQ(meter.RestMv(U16(rest_mv + 20)), rest_mv + 10);
    EXPECT_EQ(meter.mean_mv(), rest_mv + 310);
    EXPECT_EQ(meter.mean_ma(), -620);
  }
}

using StageTest = Rig;

TEST_F(StageTest, TapersAtTheHeldVoltageWithNoPauseAndEndsAtTheCutOff) {
  UseLithium();
  ASSERT_TRUE(StartsFastCharge({.rest_mv = 4000}));
  EXPECT_NEAR(MeanMa(2), kFastMa, 20);
  a_->rest_mv = kHeldMv - 30;
  Wait(2);
  EXPECT_FALSE(WaitUntil([this] { return std::abs(now_.voltage_mv - kHeldMv) > 12; }, 5));
  EXPECT_NEAR(bay().current_ma, 300, 20);
  a_->rest_mv = kHeldMv - 3;
  ASSERT_TRUE(Reaches(State::kEndCharge, 3));
  EXPECT_TRUE(Shows(Phase::kCharged, Reason::kCurrentCutoff));
}

TEST_F(StageTest, ACompensatedProfileFollowsTheTemperature) {
  UseLithium();
  profile().flags = kHoldsVoltage | kTemperatureCompensated;
  profile().max_mv = kMaxMv;
  ASSERT_TRUE(StartsFastCharge({.rest_mv = 3600, .resistance_ohm = 0.3}));
  a_->temp_c = 45;
  Wait(2);
  EXPECT_NEAR(MeanMa(3), kFastMa * (1 - 20 * 0.003), 15);
  a_->rest_mv = 4050;
  Wait(3);
  EXPECT_NEAR(bay().loaded_mv, kHeldMv * (1 - 20 * 0.00125), 5);
  a_->temp_c = 5;
  Wait(3);
  EXPECT_NEAR(bay().loaded_mv, kHeldMv * (1 + 20 * 0.00125), 5);
}

TEST_F(StageTest, AGentleStageNeverExceedsTheFastCurrent) {
  pack_spec().current_ma = kGentleMa / 2;
  PowerOn();
  a_ = IdealPack{.rest_mv = kPrequalMv - 100};
  ASSERT_TRUE(Reaches(State::kPrequal));
  Wait(4);
  EXPECT_NEAR(MeanMa(10), kGentleMa / 2.0, 4);
}

TEST_F(StageTest, TheTimeLimitHoldsWithEveryDetectorOff) {
  profile().halts[kFastStage] = kTimeoutIsFault;
  pack_spec().time_limit_min = 1;
  ASSERT_TRUE(StartsFastCharge());
  EXPECT_FALSE(Reaches(State::kError, 57));
  EXPECT_TRUE(Reaches(State::kError, 2));
  EXPECT_TRUE(Shows(Phase::kRefused, Reason::kTimeLimit));
}

TEST_F(StageTest, SoDoesTheChargeLimit) {
  profile().halts[kFastStage] = kTimeoutIsFault;
  profile().charge_limit = kChargeUnitsPerCapacity / 8;
  ASSERT_TRUE(StartsFastCharge());
  Wait(600);
  EXPECT_TRUE(Shows(Phase::kRefused, Reason::kChargeLimit));
  EXPECT_NEAR(given_mah_, kCapacityMah / 8.0, 0.5);
}

TEST_F(StageTest, SoDoesTheHighestRestingVoltage) {
  profile().halts[kFastStage] = 0;
  profile().max_mv = kFinishedMv;
  ASSERT_TRUE(StartsFastCharge({.rest_mv = kFullMv - 50}));
  a_->rest_mv = kFinishedMv + 10;
  EXPECT_TRUE(Reaches(State::kError, 1.1));
  EXPECT_TRUE(Shows(Phase::kRefused, Reason::kOverVoltage));
}

TEST_F(StageTest, AVoltageThatLevelsOffBelowNearlyFullIsAShortedCell) {
  profile().halts[kFastStage] = kHaltOnFlat | kTimeoutIsFault;
  profile().peak = {.drop_q12 = 0,
                    .flat_steps = 30,
                    .temp_rise_dc = 0,
                    .hold_off_steps = 8,
                    .steep_q15 = 40,
                    .near_full_8mv = 1344 / 8};
  for (const auto& [cell_mv, reason] :
       {std::pair{1320, Reason::kShortedCell}, {1370, Reason::kFlatVoltage}}) {
    a_.reset();
    Wait(kLookS);
    ASSERT_TRUE(StartsFastCharge({.rest_mv = 3.0 * cell_mv}));
    EXPECT_TRUE(WaitUntil([] { return bay().reason != Reason::kNone; }, 120));
    EXPECT_EQ(bay().reason, reason);
  }
}

TEST_F(StageTest, TheResistanceIsTestedAtTheStartOfTheFastCurrentAndNotLater) {
  profile().max_resistance = 200 / kResistanceUnitMohm;
  ASSERT_TRUE(StartsFastCharge());
  a_->resistance_ohm = 0.25;
  EXPECT_TRUE(Reaches(State::kError, 10));
  EXPECT_TRUE(Shows(Phase::kRefused, Reason::kPrimaryCell));

  ASSERT_TRUE(StartsFastCharge());
  Wait(10);
  a_->resistance_ohm = 0.25;
  EXPECT_FALSE(Reaches(State::kError, 60));
}

TEST_F(StageTest, WithNoCellCountTheLimitOnResistanceFollowsTheVoltage) {
  profile().id = pack_spec().profile_id = kNickelId & ~kCellCountBits;
  profile().full_mv = 2 * kFullMv;
  profile().max_resistance = 400 / kResistanceUnitMohm;
  ASSERT_TRUE(StartsFastCharge({.resistance_ohm = 0.14}));
  EXPECT_FALSE(Reaches(State::kError, 10));
  ASSERT_TRUE(StartsFastCharge({.resistance_ohm = 0.2}));
  EXPECT_TRUE(Reaches(State::kError, 10));
  EXPECT_TRUE(Shows(Phase::kRefused, Reason::kPrimaryCell));
}

TEST_F(StageTest, APackThatItsResistanceTakesToTheHeldVoltageIsNotFull) {
  UseLithium();
  PowerOn();
  a_ = IdealPack{.rest_mv = 4050, .resistance_ohm = 2};
  EXPECT_TRUE(Reaches(State::kError));
  EXPECT_TRUE(Shows(Phase::kRefused, Reason::kPrimaryCell));
}

TEST_F(StageTest, AStepUpInTheSupplyIsAnsweredInOneTick) {
  ASSERT_TRUE(StartsFastCharge());
  Wait(0.3);
  now_.supply_mv = 13000;
  Tick();
  EXPECT_NEAR(now_.current_ma, kFastMa, 200);
  EXPECT_NEAR(MeanMa(3), kFastMa, 20);
}

TEST_F(StageTest, AnNtcThatShowsItselfLateIsHeeded) {
  profile().flags |= kNtcOptional;
  ASSERT_TRUE(StartsFastCharge({.temp_c = std::nullopt}));
  a_->temp_c = 55;
  EXPECT_TRUE(Reaches(State::kError, 0.3));
  EXPECT_EQ(bay().reason, Reason::kTooHot);
}

}  // namespace
}  // namespace bc100::test
