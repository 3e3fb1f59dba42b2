#include "src/sensors.h"

#include <gtest/gtest.h>

#include <cmath>

#include "test/support/fake_hal.h"

namespace bc100 {
namespace {

class Sensors : public testing::Test {
 protected:
  Sensors() {
    LoadScales(charger_, kCalibrationAddress);
    charger_.drive_history = 0xFF;
  }

  const Readings& Read(int current_counts, int voltage_counts, int ntc_counts = 675) {
    Convert(charger_, {{U16(4 * (current_counts + 512)), U16(4 * voltage_counts), 0, U16(ntc_counts), 0}});
    return charger_.now;
  }

  test::FakeHal hal_;
  Charger charger_{};
};

TEST_F(Sensors, ScaleAsTheBoardIsDrawn) {
  // 2.5 V over 1024 counts through 1/4; and over 512, at 20 times, through 1/4, across 70 milliohms.
  EXPECT_NEAR(Read(0, 430).voltage_mv, 430 * 9.766, 1);
  EXPECT_NEAR(Read(100, 430).current_ma, 100 * 13.95, 2);
  EXPECT_NEAR(Read(-100, 430).current_ma, -100 * 13.95, 2);
}

TEST_F(Sensors, ANegativeOffsetStopsAtZeroVolts) {
  charger_.extras.offset_mv = -20;
  EXPECT_EQ(Read(0, 1).voltage_mv, 0);
}

TEST_F(Sensors, TheZeroIsLearntOnlyAtRest) {
  for (int tick = 0; tick < 1000; ++tick) Read(-40, 430);
  EXPECT_LT(charger_.now.current_ma, -500);
  charger_.drive_history = 0;
  for (int tick = 0; tick < 1000; ++tick) Read(-40, 430);
  EXPECT_NEAR(charger_.now.current_ma, 0, 1);
}

TEST_F(Sensors, AMismatchLearntAtOneVoltageIsCancelledAtAnother) {
  for (const int sign : {-1, 1}) {
    LoadScales(charger_, kCalibrationAddress);
    charger_.extras.mismatch_q12 = MismatchQ12(Read(sign * 76, 760));
    EXPECT_NEAR(Read(sign * 40, 400).current_ma, 0, 3);
  }
}

TEST_F(Sensors, TemperatureFollowsTheThermistorsTable) {
  const double kilohms[] = {26.49, 17.78, 12.07, 8.320, 5.839, 4.171, 3.032};
  for (int step = 0; step <= 6; ++step) {
    const double volts = 3.3 * kilohms[step] / (kilohms[step] + 10);
    Read(0, 0, static_cast<int>(std::lround(volts / 2.5 * 1024)));
    EXPECT_NEAR(Temperature(charger_), step * 100, 2);
  }
}

TEST_F(Sensors, EveryNtcReadingIsAFaultOrFallsWithTheCounts) {
  int last_dc = 2000;
  for (int counts = 0; counts < 1024; ++counts) {
    charger_.now.ntc_counts = 0;
    const Reason fault = Read(0, 0, counts).ntc_fault;
    if (counts < 32 || counts >= 1016) {
      ASSERT_EQ(fault, counts < 32 ? Reason::kNtcShort : Reason::kNtcOpen);
      continue;
    }
    ASSERT_LE(Temperature(charger_), last_dc) << counts;
    last_dc = Temperature(charger_);
  }
  EXPECT_LT(last_dc, -20);
}

}  // namespace
}  // namespace bc100
