// The master-controlled supply.
#include "test/sim/link/link_support.h"

namespace bc100::sim::link_test {
namespace {

constexpr double kStoredLimitMa = 1000;

Scenario Supply(const PackDescription& pack) {
  Scenario scenario = WithPack(pack, "master-supply");
  scenario.board.calibrated = true;
  scenario.board.supply_mv = 11'000;
  return scenario;
}

class LinkSupply : public testing::Test {
 protected:
  /// Asks once a second, and returns the mean current over the last two.
  double Hold(uint16_t ma, uint16_t mv, int seconds = 8) {
    double mean_ma = 0;
    for (int left = seconds; left > 0; --left) {
      EXPECT_EQ(master.SetOutput(ma, mv), Error::kNone);
      const double second_ma = MeanMa(bench, 1s);
      if (left <= 2) mean_ma += second_ma / 2;
    }
    return mean_ma;
  }

  void SetUp() override {
    ASSERT_LT(MeanMa(bench, 30s), 0.01) << "no current before the master asks";
    Hold(500, 6000, 15);
    ASSERT_EQ(bench.state(), State::kFastCharge);
  }

  Bench bench{Supply(kHalfFull)};
  Master master{bench};
};

TEST_F(LinkSupply, GivesTheCurrentAskedForUpToTheStoredLimit) {
  EXPECT_NEAR(Hold(300, 6000), 300, 9);
  EXPECT_NEAR(Hold(800, 6000), 800, 24);
  EXPECT_NEAR(Hold(0xFFFF, 0xFFFF), kStoredLimitMa, 30);
  EXPECT_LT(Hold(0, 6000, 3), 0.01);
  EXPECT_TRUE(KeptTheInvariants(bench));
}

TEST_F(LinkSupply, HoldsTheVoltageAskedFor) {
  const auto target_mv = static_cast<uint16_t>(bench.status(Bay::kA).loaded_mv + 5);

  EXPECT_LT(Hold(1000, target_mv, 12), 900);
  EXPECT_NEAR(bench.truth().voltage_mv, target_mv, 0.0075 * target_mv);
}

TEST_F(LinkSupply, StopsWhenTheMasterGoesQuiet) {
  ASSERT_EQ(master.SetOutput(500, 6000), Error::kNone);
  EXPECT_GT(MeanMa(bench, 3s), 450);
  for (int second = 3; second <= kOutputTimeoutS; ++second) {
    ASSERT_TRUE(master.ReadStatus()) << "reading is not enough to keep it on";
    bench.Run(800ms);
  }

  EXPECT_LT(MeanMa(bench, 20s), 0.01);
  EXPECT_NEAR(Hold(500, 6000), 500, 15);
}

TEST_F(LinkSupply, KeepsItsGuards) {
  bench.Do({.action = Action::kPackTemperature, .value = 58});
  EXPECT_LT(Hold(1000, 8000, 5), 0.01);
  EXPECT_EQ(bench.status(Bay::kA).reason, Reason::kTooHot);
}

TEST_F(LinkSupply, CutsTheOutputWhenThePackIsPulled) {
  ASSERT_EQ(master.SetOutput(1000, 8000), Error::kNone);
  bench.Run(1500ms);
  while (bench.duty() == 0 && bench.state() == State::kFastCharge && bench.now() < 2min) bench.Run(10ms);
  bench.Run(20ms);
  bench.Remove(Bay::kA);
  bench.Run(10ms);

  EXPECT_EQ(bench.duty(), 0);
}

TEST(LinkSupplyLimit, NeverExceedsTheStoredVoltage) {
  constexpr double kStoredLimitMv = 8400;
  Bench bench{Supply({.cells = 6, .charge_percent = 60, .extra_resistance_mohm = 400})};
  Master master{bench};
  for (int second = 0; second < 50; ++second) {
    bench.Run(1s);
    ASSERT_EQ(master.SetOutput(0xFFFF, 0xFFFF), Error::kNone);
  }

  EXPECT_EQ(bench.state(), State::kFastCharge);
  EXPECT_NEAR(bench.extremes().max_mv, kStoredLimitMv, 0.0075 * kStoredLimitMv);
}

}  // namespace
}  // namespace bc100::sim::link_test
