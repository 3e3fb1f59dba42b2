// Every read and command, on the real image and judged by the bench's true values.
#include <algorithm>
#include <numeric>
#include <vector>

#include "eeprom/build.h"
#include "sim/master/perform.h"
#include "test/sim/link/link_support.h"

namespace bc100::sim::link_test {
namespace {

class LinkWhileCharging : public testing::Test {
 protected:
  void SetUp() override { ASSERT_TRUE(StartsCharging(bench)); }

  Bench bench{kHalfFull};
  Master master{bench};
};

TEST_F(LinkWhileCharging, TellsItsIdentity) {
  const Reply<Identity> identity = master.ReadIdentity();

  ASSERT_EQ(identity.error, Error::kNone);
  EXPECT_EQ(identity.value.protocol_version, kProtocolVersion);
  EXPECT_EQ(identity.value.eeprom_version, kEepromVersion);
  EXPECT_EQ(identity.value.board, 0);
  EXPECT_EQ(identity.value.features, kAllCommands);
}

TEST_F(LinkWhileCharging, ReportsWhatIsTrue) {
  bench.Run(130s);
  const double current_ma = MeanMa(bench, 2s);
  const Reply<Status> status = master.ReadStatus();

  ASSERT_EQ(status.error, Error::kNone);
  EXPECT_EQ(status.value.charger.state, State::kFastCharge);
  EXPECT_EQ(status.value.charger.active_bay, kBayA);
  EXPECT_NEAR(status.value.charger.supply_mv, bench.supply_mv(), 250);
  EXPECT_EQ(status.value.charger.stage_min, 2);
  const BayStatus& bay = status.value.bays[kBayA];
  const Truth truth = bench.truth();
  EXPECT_EQ(bay.phase, Phase::kNeedsCharge);
  EXPECT_EQ(bay.source, Source::kDefault);
  EXPECT_EQ(bay.capacity_mah, 1300);
  EXPECT_NEAR(bay.loaded_mv, truth.voltage_mv, 100);
  EXPECT_LT(bay.rest_mv, bay.loaded_mv);
  EXPECT_NEAR(bay.peak_mv, bay.rest_mv, 100);
  EXPECT_NEAR(bay.current_ma, current_ma, 65);
  EXPECT_NEAR(bay.temp_dc, truth.temp_c * 10, 10);
  EXPECT_GT(bay.resistance_mohm, 0);
  EXPECT_NEAR(bay.charge_mah, truth.charge_in_mah, 4);
  EXPECT_EQ(bay.elapsed_min, 2);
}

TEST_F(LinkWhileCharging, ReadsRawAdcValues) {
  constexpr double kMvPerCount = 2500.0 / 1024;
  ASSERT_EQ(master.Inhibit(), Error::kNone);
  bench.Run(1s);

  EXPECT_NEAR(master.ReadAdc(AdcChannel::kVoltage).value, bench.truth().voltage_mv / kMvPerCount, 35);
  EXPECT_NEAR(master.ReadAdc(AdcChannel::kSupply).value, bench.supply_mv() / 16 / kMvPerCount, 8);
  EXPECT_NEAR(master.ReadAdc(AdcChannel::kNtc).value, 3300.0 / 2 / kMvPerCount, 15);
  EXPECT_GE(master.ReadAdc(AdcChannel::kRid).value, 1018);
  EXPECT_NEAR(master.ReadAdc(AdcChannel::kCurrent).value, 2048, 150);
}

TEST_F(LinkWhileCharging, ReadsEveryEepromByte) {
  std::vector<uint8_t> bytes(kEepromBytes);

  ASSERT_EQ(master.ReadEeprom(0, bytes.data(), kEepromBytes), Error::kNone);
  EXPECT_TRUE(std::ranges::equal(bytes, bench.chip().eeprom()));
  EXPECT_GT(MeanMa(bench, 1s), 1200);
}

TEST_F(LinkWhileCharging, SaysWhyItRefusesAndGoesOn) {
  const std::vector<uint8_t> before(bench.chip().eeprom().begin(), bench.chip().eeprom().end());

  EXPECT_EQ(master.Execute(Command::kInhibit, 0x100).error, Error::kBadArgument);
  EXPECT_EQ(master.Execute(Command::kEnableBay, kBayA, 0x100).error, Error::kBadArgument);
  for (const Command command :
       {Command::kEnableBay, Command::kStart, Command::kClearFault, Command::kReadPage}) {
    EXPECT_EQ(master.Execute(command, 2).error, Error::kBadArgument);
    EXPECT_EQ(master.Execute(command, 0x100).error, Error::kBadArgument);
  }
  EXPECT_EQ(master.Execute(Command::kReadPage, kBayA, 4).error, Error::kBadArgument);
  EXPECT_EQ(master.ReadAdc(AdcChannel::kDie).error, Error::kBadArgument);
  EXPECT_EQ(master.Execute(Command::kReadAdc, 0xFFFF).error, Error::kBadArgument);
  EXPECT_EQ(master.Execute(Command::kReadEeprom, kEepromBytes).error, Error::kBadArgument);
  EXPECT_EQ(master.Execute(Command::kStage, 0x0101, 0).error, Error::kCharging);
  EXPECT_EQ(master.Execute(Command::kCommit, 1).error, Error::kCharging);
  EXPECT_EQ(master.Discharge(kBayA), Error::kUnsupported);
  for (unsigned code = static_cast<unsigned>(Command::kSetOutput) + 1; code <= 0xFF; ++code) {
    if (code >= static_cast<unsigned>(Object::kGreeting) && code <= static_cast<unsigned>(Object::kPackPage))
      continue;
    ASSERT_EQ(master.Execute(static_cast<Command>(code)).error, Error::kUnsupported) << code;
  }

  EXPECT_EQ(bench.state(), State::kFastCharge);
  EXPECT_GT(MeanMa(bench, 1s), 1200);
  EXPECT_TRUE(std::ranges::equal(before, bench.chip().eeprom()));
}

TEST_F(LinkWhileCharging, SetOutputLeavesAnOrdinaryChargeAlone) {
  const double before_ma = MeanMa(bench, 4s);
  master.SetOutput(2500, 9000);

  EXPECT_NEAR(MeanMa(bench, 4s), before_ma, 20);
}

TEST_F(LinkWhileCharging, InhibitStopsTheCurrentAndTheTimers) {
  ASSERT_EQ(master.Inhibit(), Error::kNone);
  bench.Run(10ms);
  EXPECT_EQ(bench.duty(), 0);
  ASSERT_EQ(master.Inhibit(), Error::kNone);
  const Status before = master.ReadStatus().value;
  EXPECT_NE(before.charger.flags & kInhibited, 0);

  EXPECT_LT(MeanMa(bench, 130s), 0.01);
  const Status after = master.ReadStatus().value;
  EXPECT_EQ(after.charger.state, State::kFastCharge);
  EXPECT_EQ(after.charger.stage_min, before.charger.stage_min);
  EXPECT_EQ(after.charger.stage_s, before.charger.stage_s);
  EXPECT_EQ(after.bays[kBayA].elapsed_min, before.bays[kBayA].elapsed_min);

  ASSERT_EQ(master.Resume(), Error::kNone);
  bench.Run(3s);
  EXPECT_GT(MeanMa(bench, 1s), 1200);
  EXPECT_GT(bench.status().charger.stage_s, after.charger.stage_s);
}

TEST_F(LinkWhileCharging, GuardsStayOnWhileInhibited) {
  ASSERT_EQ(master.Inhibit(), Error::kNone);
  bench.Do({.action = Action::kPackTemperature, .value = 58});
  bench.Run(2s);
  ASSERT_EQ(master.Resume(), Error::kNone);
  master.Start(kBayA);
  master.ClearFault(kBayA);

  EXPECT_LT(MeanMa(bench, 30s), 0.01);
  EXPECT_EQ(bench.status(Bay::kA).reason, Reason::kTooHot);
}

TEST_F(LinkWhileCharging, DisablesAndEnablesABay) {
  ASSERT_EQ(master.DisableBay(kBayA), Error::kNone);
  bench.Run(10ms);
  EXPECT_EQ(bench.duty(), 0);
  EXPECT_LT(MeanMa(bench, 30s), 0.01);
  EXPECT_EQ(bench.status(Bay::kA).reason, Reason::kDisabled);

  ASSERT_EQ(master.DisableBay(kBayB), Error::kNone);
  bench.Run(20s);
  EXPECT_EQ(master.ReadStatus().value.charger.fault, Reason::kNoBayEnabled);

  ASSERT_EQ(master.EnableBay(kBayA), Error::kNone);
  EXPECT_TRUE(StartsCharging(bench));
  EXPECT_TRUE(KeptTheInvariants(bench));
}

TEST(LinkInhibit, ResumingFakesNoVoltageDrop) {
  Bench bench{PackDescription{.charge_percent = 55}};
  Master master{bench};
  ASSERT_TRUE(StartsCharging(bench));
  bench.Run(7min);  // Past the hold-off.
  const int before_mv = bench.status(Bay::kA).rest_mv;

  ASSERT_EQ(master.Inhibit(), Error::kNone);
  bench.Run(2min);
  ASSERT_LT(bench.status(Bay::kA).rest_mv, before_mv - 30) << "the pack must relax by more than a drop";
  ASSERT_EQ(master.Resume(), Error::kNone);

  EXPECT_FALSE(bench.RunUntil(State::kTrickleCharge, 4min));
  EXPECT_EQ(bench.state(), State::kFastCharge);
  EXPECT_EQ(bench.record().bays.a.fast_charges, 1);
}

TEST(LinkStart, ChargesAFinishedPackAgainWithinItsLimits) {
  Bench bench{
      WithPack(kHalfFull),
      {.eeprom = eeprom::BuildImage(
           "nimh-3s-1300",
           {.extra_toml = "time_limit_min = 1\nfast.timeout_is_fault = false\ntop_off.minutes = 0"})}};
  Master master{bench};
  const auto charged = [&] { return bench.status(Bay::kA).phase == Phase::kCharged; };
  ASSERT_TRUE(bench.RunUntil(charged, 5min));
  ASSERT_TRUE(bench.RunUntil(State::kSleep, 60s));

  ASSERT_EQ(master.Start(kBayA), Error::kNone);
  EXPECT_TRUE(bench.RunUntil(State::kFastCharge, 60s));
  EXPECT_TRUE(bench.RunUntil(charged, 10s)) << "the time limit had been used up";
}

TEST(LinkClearFault, TriesARefusedPackAgain) {
  Bench bench{kHalfFull};
  Master master{bench};
  ASSERT_TRUE(StartsCharging(bench));
  bench.Do(Action::kCurrentSensorStuck);
  ASSERT_TRUE(bench.RunUntil([&] { return bench.status(Bay::kA).phase == Phase::kRefused; }, 60s));
  bench.Do(Action::kCurrentSensorOk);
  EXPECT_LT(MeanMa(bench, 60s), 0.01);

  ASSERT_EQ(master.ClearFault(kBayA), Error::kNone);
  EXPECT_TRUE(StartsCharging(bench));
}

TEST(LinkClearFault, DoesNotMakeABadPackGood) {
  Bench bench{PackDescription{.chemistry = Chemistry::kAlkaline, .charge_percent = 100}};
  Master master{bench};
  ASSERT_TRUE(bench.RunUntil([&] { return bench.status(Bay::kA).phase == Phase::kRefused; }, 60s));

  ASSERT_EQ(master.ClearFault(kBayA), Error::kNone);
  ASSERT_EQ(master.Start(kBayA), Error::kNone);
  EXPECT_FALSE(bench.RunUntil(State::kFastCharge, 60s));
  EXPECT_EQ(bench.status(Bay::kA).phase, Phase::kRefused);
}

Scenario WithChip() {
  Scenario scenario = WithPack(kHalfFull);
  Ds2502Description& chip = scenario.bays.a->ds2502.emplace();
  chip.memory.resize(Ds2502Description::kPages * Ds2502Description::kPageBytes);
  std::iota(chip.memory.begin(), chip.memory.end(), uint8_t{1});
  return scenario;
}

TEST(LinkPackPage, ReadsEveryPageWhileCharging) {
  const Scenario scenario = WithChip();
  const Ds2502Description& chip = scenario.bays.a->ds2502.value();
  Bench bench{scenario};
  Master master{bench, kNoRetry};
  ASSERT_TRUE(StartsCharging(bench));

  for (uint8_t page = 0; page < Ds2502Description::kPages; ++page) {
    const Reply<PackPage> reply = master.ReadPackPage(kBayA, page);
    ASSERT_EQ(reply.error, Error::kNone);
    EXPECT_EQ(reply.value.result, ChipResult::kOk);
    EXPECT_TRUE(std::ranges::equal(reply.value.rom, chip.Rom()));
    EXPECT_TRUE(std::ranges::equal(reply.value.data, std::span{chip.memory}.subspan(page * 32U, 32)));
  }
  EXPECT_EQ(bench.state(), State::kFastCharge);
  EXPECT_TRUE(KeptTheInvariants(bench));
}

TEST(LinkPackPage, SaysWhenThereIsNoChip) {
  Bench bench{Scenario{}};
  Master master{bench};
  ASSERT_TRUE(bench.RunUntil(State::kSleep, 60s));

  const Reply<PackPage> reply = master.ReadPackPage(kBayB, 0);
  ASSERT_EQ(reply.error, Error::kNone);
  EXPECT_EQ(reply.value.result, ChipResult::kNoChip);
}

TEST(LinkDischarge, EmptiesThePackOnCommandAndReportsTheCapacity) {
  Bench bench{WithPack({.charge_percent = 2}), {.firmware = Built("standalone/firmware.elf")}};
  Master master{bench};
  ASSERT_TRUE(StartsCharging(bench));
  EXPECT_EQ(master.ReadIdentity().value.board, 1);
  EXPECT_EQ(master.ReadAdc(AdcChannel::kDie).error, Error::kNone);

  ASSERT_EQ(master.Discharge(kBayA), Error::kNone);
  ASSERT_TRUE(bench.RunUntil(State::kDischarge, 60s));
  ASSERT_EQ(master.Discharge(kBayA), Error::kNone);
  EXPECT_EQ(master.ReadStatus().value.charger.state, State::kDischarge);
  ASSERT_TRUE(bench.RunUntil([&] { return bench.state() != State::kDischarge; }, 20min));

  const double out_mah = bench.truth().charge_out_mah;
  EXPECT_GT(out_mah, 10);
  EXPECT_NEAR(master.ReadStatus().value.charger.discharged_mah, out_mah, 1 + 0.15 * out_mah);
  EXPECT_TRUE(StartsCharging(bench));
  EXPECT_TRUE(KeptTheInvariants(bench));
}

TEST(LinkAttiny461, HasStatusAndInhibitAndRefusesTheRest) {
  Bench bench{WithPack(kHalfFull), {.firmware = Built("attiny461/firmware.elf")}};
  Master master{bench};
  ASSERT_TRUE(StartsCharging(bench));

  EXPECT_EQ(master.ReadIdentity().value.features, 0);
  EXPECT_EQ(master.ReadStatus().value.charger.state, State::kFastCharge);
  EXPECT_EQ(master.ReadPackPage(kBayA, 0).error, Error::kUnsupported);
  EXPECT_EQ(WriteCalibration(master, Uncalibrated()).error, Error::kUnsupported);
  EXPECT_EQ(master.Execute(Command::kInhibit, 0x101).error, Error::kBadArgument);
  EXPECT_GT(MeanMa(bench, 1s), 1100);

  ASSERT_EQ(master.Inhibit(), Error::kNone);
  bench.Run(10ms);
  EXPECT_EQ(bench.duty(), 0);
  const ChargerStatus held = master.ReadStatus().value.charger;
  EXPECT_NE(held.flags & kInhibited, 0);
  EXPECT_LT(MeanMa(bench, 5s), 0.01);
  EXPECT_EQ(master.ReadStatus().value.charger.stage_s, held.stage_s);

  ASSERT_EQ(master.Resume(), Error::kNone);
  bench.Run(3s);
  EXPECT_GT(MeanMa(bench, 1s), 1100);
}

TEST(LinkEvents, AScenarioCanBeTheMaster) {
  Scenario scenario = WithPack(kHalfFull);
  scenario.events = {
      {.at_s = 2, .action = Action::kMaster, .after = State::kFastCharge, .request = {Command::kInhibit, 1}}};
  Bench bench{scenario};
  ASSERT_TRUE(StartsCharging(bench));

  EXPECT_LT(MeanMa(bench, 2s), 0.01);
  EXPECT_TRUE(Perform(bench, {}).text.starts_with("FASTCHARGE, "));
  EXPECT_EQ(Perform(bench, {Command::kReadEeprom, kSettingsAddress, 0, Glitch::kStrayEdge}).text,
            std::to_string(bench.chip().eeprom()[kSettingsAddress]) + ", after 1 retry");
  bench.Do({.action = Action::kMaster, .request = {Command::kReadEeprom, kEepromBytes}});
  bench.Run(1s);
  EXPECT_EQ(bench.record().events.back().text, "the charger answers: bad_argument");
  EXPECT_EQ(bench.record().master_errors, 1);
}

}  // namespace
}  // namespace bc100::sim::link_test
