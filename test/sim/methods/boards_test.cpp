// What the standalone board adds, and a charge on the ATtiny461.
#include "formats/data_files.h"
#include "sim/bench/firmware_files.h"
#include "test/sim/methods/support.h"

namespace bc100::sim::methods {
namespace {

Scenario Standalone(const PackDescription& pack, const std::string& changes = "") {
  Scenario scenario = Charging(pack, "nimh-3s-1300", changes);
  scenario.board.kind = BoardKind::kStandalone;
  return scenario;
}

/// Watches the LED for 20 s. A steady one has no frequency.
void ExpectLed(Bench& bench, double due_hz, double due_share) {
  constexpr int kSamples = 2000;
  int changes = 0;
  int lit = 0;
  for (int i = 0; i < kSamples; ++i) {
    const bool was_on = bench.led_on();
    bench.Run(10ms);
    changes += bench.led_on() != was_on ? 1 : 0;
    lit += bench.led_on() ? 1 : 0;
  }
  EXPECT_NEAR(changes / 2.0 / 20, due_hz, 0.15 * due_hz);
  EXPECT_NEAR(1.0 * lit / kSamples, due_share, due_hz > 0 ? 0.08 : 0);
}

TEST(StandaloneLed, BlinksSlowlyWhileChargingIsSteadyWhenDoneAndDarkWhenEmpty) {
  Bench bench{Standalone({.charge_percent = 85},
                         "time_limit_min = 1\nfast.timeout_is_fault = false\ntop_off.minutes = 1")};
  ASSERT_TRUE(bench.RunUntil(State::kFastCharge, 20s));
  ExpectLed(bench, 0.5, 0.5);
  ASSERT_TRUE(bench.RunUntil(State::kTrickleCharge, 60s));
  ExpectLed(bench, 0.5, 0.5);
  ASSERT_TRUE(bench.RunUntil(State::kSleep, 60s));
  ExpectLed(bench, 0, 1);
  bench.Remove(Bay::kA);
  bench.Run(20s);
  ExpectLed(bench, 0, 0);
}

TEST(StandaloneLed, BlinksFastForARefusedPackAndForTheChargersOwnFault) {
  Bench bench{Standalone({.cells = 5, .charge_percent = 50})};
  ASSERT_TRUE(bench.RunUntil(State::kError, 20s));
  ExpectLed(bench, 2, 0.5);
  bench.Remove(Bay::kA);
  bench.Run(20s);
  ExpectLed(bench, 0, 0);
  bench.SetSupply(18000);
  ASSERT_TRUE(bench.RunUntil(State::kError, 20s));
  ExpectLed(bench, 2, 0.5);
}

TEST(StandaloneDischarge, EmptiesThePackToOneVoltACellReportsWhatCameOutAndChargesIt) {
  Bench bench{Standalone({.charge_percent = 3}, "discharge_first = true")};
  ASSERT_TRUE(bench.RunUntil(State::kDischarge, 20s));
  bench.Run(10s);
  EXPECT_TRUE(bench.load_on());
  EXPECT_EQ(bench.duty(), 0);

  ASSERT_TRUE(bench.RunUntil(State::kPrequal, 600s)) << ReasonOf(bench);
  EXPECT_FALSE(bench.load_on());
  EXPECT_NEAR(bench.extremes().min_mv, 3000, 60);
  const double out_mah = bench.truth().charge_out_mah;
  EXPECT_NEAR(out_mah, 0.03 * 1300, 8);
  EXPECT_NEAR(bench.status().charger.discharged_mah, out_mah, 1 + 0.03 * out_mah);

  ASSERT_TRUE(bench.RunUntil(State::kFastCharge, 120s)) << ReasonOf(bench);
  bench.Run(5s);
  EXPECT_NEAR(MeanMa(bench, 5s).a, 1300, 65);
  ExpectNoViolation(bench);
}

TEST(StandaloneDischarge, IsNotRepeatedWhenAResetInterruptsTheCharge) {
  Bench bench{Standalone({.charge_percent = 0.2}, "discharge_first = true")};
  ASSERT_TRUE(bench.RunUntil(State::kFastCharge, 200s)) << ReasonOf(bench);
  bench.Run(10s);
  const double out_mah = bench.truth().charge_out_mah;
  bench.Do(Action::kReset);
  bench.Run(20s);
  EXPECT_EQ(bench.state(), State::kFastCharge);
  EXPECT_NEAR(bench.truth().charge_out_mah, out_mah, 0.01);
}

TEST(StandaloneDischarge, IsSkippedOnABoardWithNoLoad) {
  Bench bench{Charging({.charge_percent = 50}, "nimh-3s-1300", "discharge_first = true")};
  EXPECT_TRUE(bench.RunUntil(State::kFastCharge, 20s));
  EXPECT_FALSE(bench.record().FirstEntry(State::kDischarge));
}

TEST(StandaloneDie, AHotChipStopsTheCurrentUntilItHasCooled) {
  Bench bench{Standalone({.charge_percent = 40})};
  ASSERT_TRUE(bench.RunUntil(State::kFastCharge, 20s));
  bench.Do({.action = Action::kBoardHeat, .value = 45});
  bench.Run(3s);
  EXPECT_NEAR(MeanMa(bench, 5s).a, 1300, 65) << "70 C is allowed";

  bench.Do({.action = Action::kBoardHeat, .value = 75});
  bench.Run(1s);
  EXPECT_EQ(MeanMa(bench, 30s).a, 0);
  EXPECT_EQ(bench.status().charger.fault, Reason::kBoardHot);

  bench.Do({.action = Action::kBoardHeat, .value = 10});
  EXPECT_TRUE(bench.RunUntil(State::kFastCharge, 30s));
}

void ChargeOnTheAttiny461(double charge_percent, const std::string& changes) {
  Bench bench{Charging({.charge_percent = charge_percent}, "nimh-3s-1300", changes),
              {.firmware = LoadFirmware(formats::FindBuiltFile("attiny461/firmware.elf"), {}, {})}};
  ASSERT_EQ(bench.chip().eeprom().size(), 256);
  ASSERT_TRUE(bench.RunUntil(State::kFastCharge, 30s)) << ReasonOf(bench);
  bench.Run(20s);
  EXPECT_NEAR(MeanMa(bench, 20s).a, 1300, 65);

  ASSERT_TRUE(bench.RunUntil(State::kSleep, 2h));
  const Reason reason = bench.status(Bay::kA).reason;
  EXPECT_TRUE(reason == Reason::kVoltageDrop || reason == Reason::kTemperatureRise) << Name(reason);
  EXPECT_GE(bench.truth().charge_percent, 95);
  EXPECT_LE(bench.truth().charge_in_mah, 1300 * (125 - charge_percent) / 100);
  EXPECT_LE(bench.extremes().max_temp_c, 45);
  EXPECT_TRUE(bench.record().FirstEntry(State::kTrickleCharge));
  ExpectNoViolation(bench);
}

TEST(Attiny461, FinishesACharge) { ChargeOnTheAttiny461(90, "top_off.minutes = 1"); }

TEST(SoakAttiny461, ChargesAnEmptyPack) { ChargeOnTheAttiny461(0, ""); }

}  // namespace
}  // namespace bc100::sim::methods
