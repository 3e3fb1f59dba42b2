// The drain, the jumper check, the survey's own steps and SLEEP's schedule.
#include "src/survey/survey.h"

#include <algorithm>
#include <cmath>

#include "test/unit/src/rig.h"

namespace bc100::test {
namespace {

class DrainTest : public Rig {
 protected:
  /// Polls an output that falls from 9 V to `floor_mv` with this time constant, until there is an answer.
  Reason Poll(double time_constant_s, double floor_mv = 0) {
    for (seconds_ = 0; seconds_ < 1000;) {
      voltage_mv_ = floor_mv + (9000 - floor_mv) * std::exp(-seconds_ / time_constant_s);
      Delay delay{};
      const Reason fault = drain_.Poll(SensorsAt({.voltage_mv = voltage_mv_}), output_, delay);
      EXPECT_FALSE(output_.IsConnected());
      if (fault != Reason::kNone || drain_.IsDone()) return fault;
      seconds_ += (delay.ticks_left() + 1.0) / kTicksPerSecond;
    }
    ADD_FAILURE() << "no answer";
    return Reason::kNone;
  }

  Drain drain_{};
  Output output_{};
  double seconds_ = 0;
  double voltage_mv_ = 0;
};

TEST_F(DrainTest, WaitsAsLongAsAnyBoardInTheRangeNeedsAndNoLonger) {
  for (const double time_constant_s : {0.02, 0.47, 10.0, 50.0}) {
    EXPECT_EQ(Poll(time_constant_s), Reason::kNone);
    EXPECT_LT(voltage_mv_, 260);
    EXPECT_LT(seconds_, 3.6 * time_constant_s + 0.5);
  }
}

TEST_F(DrainTest, BelievesNoReadingMadeWithARelayClosed) {
  Delay delay{};
  output_.Connect(BayBit(0));
  EXPECT_EQ(drain_.Poll(SensorsAt({}), output_, delay), Reason::kNone);
  EXPECT_FALSE(drain_.IsDone());
  EXPECT_EQ(drain_.Poll(SensorsAt({}), output_, delay), Reason::kNone);
  EXPECT_TRUE(drain_.IsDone());
}

TEST_F(DrainTest, BlamesTheBleedOnlyIfNoRelayCanBeAtFault) {
  EXPECT_EQ(Poll(0.47, 1200), Reason::kRelayStuck);
  EXPECT_LT(seconds_, 20);
  ASSERT_EQ(Poll(0.47), Reason::kNone);
  EXPECT_EQ(Poll(500), Reason::kSlowDrain);
  drain_.SuspectRelays();
  EXPECT_EQ(Poll(500), Reason::kRelayStuck);
}

class JumperCheckTest : public Rig {
 protected:
  /// The output reads `gain` times too high, and each of its millivolts reads as `ma_per_mv` of current.
  Reason Check(double gain, double ma_per_mv = 0, double supply_mv = kSupplyMv) {
    sensors_ = SensorsAt({.supply_mv = supply_mv});
    highest_mv_ = 0;
    Output output{};
    JumperCheck check{};
    check.Start();
    EXPECT_TRUE(check.AwaitsDrain());
    check.NoteDrained();
    for (int tick = 0; tick < kTicksPerSecond; ++tick) {
      const double mv = supply_mv * output.duty() / 256;
      highest_mv_ = std::max(highest_mv_, mv);
      sensors_.Convert(
          Digitise({.voltage_mv = mv * gain, .current_ma = mv * ma_per_mv, .supply_mv = supply_mv}));
      output.Lapse();
      const Reason fault = check.Raise(sensors_, output);
      if (fault != Reason::kNone || !check.IsRunning()) return fault;
    }
    ADD_FAILURE() << "no answer in a second";
    return Reason::kNone;
  }

  Sensors sensors_{};
  double highest_mv_ = 0;
};

TEST_F(JumperCheckTest, PassesASoundBoardAndNoNeighbouringJumper) {
  for (const double gain : {0.96, 1.0, 1.04}) EXPECT_EQ(Check(gain), Reason::kNone) << gain;
  for (const double gain : {0.5, 0.75, 1.33, 2.0}) {
    EXPECT_EQ(Check(gain, 0, 7000), Reason::kJumperMismatch) << gain;
  }
}

TEST_F(JumperCheckTest, FindsTwoJumpersThatDiffer) {
  EXPECT_EQ(Check(1, 4), Reason::kJumperMismatch);
  EXPECT_EQ(Check(1, -4), Reason::kJumperMismatch);
}

TEST_F(JumperCheckTest, NamesADeadConverterBeforeItWouldDriveMuchIntoAShort) {
  for (const double supply_mv : {5000, 24000}) {
    EXPECT_EQ(Check(0, 0, supply_mv), Reason::kConverterDead);
    EXPECT_LT(highest_mv_, 1500);
  }
}

TEST_F(JumperCheckTest, DoesNotDriveThePinsBeyondTheirRange) {
  EXPECT_EQ(Check(1, 0, 15000), Reason::kNone);
  EXPECT_LE(highest_mv_, 10240);
}

TEST_F(JumperCheckTest, TeachesTheSensorsTheirMismatch) {
  for (const double ma_per_mv : {-0.14, 0.14}) {
    ASSERT_EQ(Check(1, ma_per_mv), Reason::kNone);
    sensors_.Convert(Digitise({.voltage_mv = 4000, .current_ma = 4000 * ma_per_mv}));
    EXPECT_NEAR(sensors_.current_ma(), 0, 4);
  }
}

TEST_F(JumperCheckTest, DoesNotLearnTheAmplifiersOffsetAsAMismatch) {
  offset_ma_ = 56;
  ASSERT_TRUE(StartsFastCharge());
  Sensors sensors = bc100_charger.sensors();
  sensors.Convert(Digitise({.voltage_mv = 2000}));
  const int low_ma = sensors.current_ma();
  sensors.Convert(Digitise({.voltage_mv = 8000}));
  EXPECT_NEAR(sensors.current_ma(), low_ma, 8);
}

using SurveyTest = Rig;

TEST_F(SurveyTest, ConnectsEachBayInTurnAndNeverOntoAChargedOutput) {
  a_ = b_ = IdealPack{.temp_c = 45};
  Wait(kLookS);
  ASSERT_TRUE(WaitUntil([] { return bc100_charger.MayNap() && !output().IsConnected(); }, kLookS));
  uint8_t last = 0;
  for (int look = 0; look < 6; ++look) {
    double open_mv = 0;
    const auto connects = [&] {
      if (!output().IsConnected()) open_mv = now_.voltage_mv;
      return output().IsConnected();
    };
    ASSERT_TRUE(WaitUntil(connects, kLookS));
    EXPECT_LT(open_mv, 260);
    EXPECT_NE(output().relays(), last);
    last = output().relays();
    ASSERT_TRUE(WaitUntil([] { return !output().IsConnected(); }, 1));
  }
}

class ScheduleTest : public Rig {
 protected:
  /// Waits for the next round, begins it, and takes a tick over it. Returns the seconds that this took.
  int NextRound() {
    const int ticks = schedule_.PlanRound() + 1;
    for (int tick = 0; tick < ticks; ++tick) schedule_.Advance(1);
    schedule_.BeginRound();
    return ticks / kTicksPerSecond;
  }

  BackingOffSchedule schedule_{};
};

TEST_F(ScheduleTest, BacksOffFromEightSecondsToTheStoredIntervalUntilSomethingChanges) {
  std::vector<int> intervals_s(200);
  std::ranges::generate(intervals_s, [this] { return NextRound(); });
  EXPECT_TRUE(std::ranges::is_sorted(intervals_s));
  EXPECT_EQ(intervals_s.front(), 8);
  EXPECT_EQ(intervals_s.back(), 64);
  schedule_.Quicken();
  EXPECT_EQ(NextRound(), 8);
}

TEST_F(ScheduleTest, HasOnePulseRoundInEachPeriod) {
  int pulse_rounds = 0;
  for (int seconds = 0; seconds < 10 * kMaintenancePeriodS;) {
    seconds += NextRound();
    pulse_rounds += schedule_.IsPulseRound() ? 1 : 0;
  }
  EXPECT_EQ(pulse_rounds, 10);
  schedule_.SkipPulses();
  EXPECT_FALSE(schedule_.IsPulseRound());
}

TEST_F(ScheduleTest, CountsTheSecondsOfNapsAndDoesNotWaitOnceAPulseIsDue) {
  int seconds = 0;
  for (int ticks = 0; ticks < (kMaintenancePeriodS + 3) * kTicksPerSecond; ticks += kTicksPerNap) {
    seconds += schedule_.Advance(kTicksPerNap) ? 1 : 0;
  }
  EXPECT_EQ(seconds, kMaintenancePeriodS + 3);
  EXPECT_EQ(schedule_.PlanRound(), 0);
}

TEST_F(ScheduleTest, TheSmallTwinKeepsToTheStoredIntervalAndHasNoPulses) {
  FixedSchedule fixed{};
  fixed.Quicken();
  EXPECT_FALSE(fixed.Advance(255));
  EXPECT_EQ(fixed.PlanRound(), 63 * kTicksPerSecond);
  fixed.BeginRound();
  EXPECT_FALSE(fixed.IsPulseRound());
}

}  // namespace
}  // namespace bc100::test
