#include "src/jumper_check.h"

#include <gtest/gtest.h>

#include "src/fixed_point.h"
#include "src/sensors.h"
#include "src/settings.h"
#include "src/survey.h"
#include "test/support/fake_hal.h"

namespace bc100 {
namespace {

constexpr int kOffsetCounts = 4;

class NoisyJumperCheck : public testing::Test {
 protected:
  NoisyJumperCheck() { LoadScales(charger_, kCalibrationAddress); }

  /// With no current, on a board whose dividers make a tenth of a count of it from each count of voltage.
  int16_t ReadMa(int voltage_counts, int noise_counts) {
    charger_.drive_history = 0xFF;
    const int current_counts = kOffsetCounts + voltage_counts / 10 + noise_counts;
    Convert(charger_, {{U16(4 * (current_counts + 512)), U16(4 * voltage_counts), 0, 0, 0}});
    return charger_.now.current_ma;
  }

  void RunStep(JumperStep step, int voltage_counts) {
    charger_.step = step;
    for (int tick = 0; tick < 100 && charger_.step == step; ++tick) {
      ReadMa(voltage_counts, tick % 2 == 0 ? 2 : -2);
      ASSERT_EQ(JumperCheck(charger_), Reason::kNone);
    }
  }

  test::FakeHal hal_;
  Charger charger_{};
};

// Each reading is 28 mA off, one way or the other.
TEST_F(NoisyJumperCheck, LearnsTheZeroAndTheMismatchFromMeans) {
  RunStep(kTakeZero, 0);
  EXPECT_EQ(charger_.step, kRaiseOutput);
  EXPECT_NEAR(ReadMa(0, 0), 0, 3);

  RunStep(kLearnMismatch, 760);
  EXPECT_EQ(charger_.step, kNextBay);
  EXPECT_NEAR(ReadMa(400, 0), 0, 3);
}

}  // namespace
}  // namespace bc100
