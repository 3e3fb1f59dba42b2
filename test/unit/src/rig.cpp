#include "test/unit/src/rig.h"

#include <algorithm>
#include <cmath>

#include "bc100/names.h"
#include "src/link/frames.h"

namespace bc100::test {
namespace {

constexpr double kTickS = 0.00392;
constexpr double kConverterOhm = 0.3;
constexpr double kLoadOhm = 10;
constexpr double kBleedS = 0.4;
constexpr double kReversedMa = 2000;

uint16_t Counts(double share, int full_scale) {
  return U16(std::clamp(std::lround(share * full_scale), 0L, full_scale - 1L));
}

/// The RH16-3H103FB, from 0 to 60 C, and by its end slopes beyond.
double NtcKilohms(double temp_c) {
  static constexpr double kTable[] = {26.49, 17.78, 12.07, 8.320, 5.839, 4.171, 3.032};
  const int step = std::clamp(static_cast<int>(temp_c / 10), 0, 5);
  return kTable[step] * std::pow(kTable[step + 1] / kTable[step], temp_c / 10 - step);
}

Profile NickelProfile() {
  return {.id = kNickelId,
          .flags = kRecoversFlatPack,
          .min_mv = kExhaustedMv,
          .recharge_mv = kRechargeMv,
          .full_mv = kFullMv,
          .max_mv = kMaxMv,
          .min_c = 0,
          .start_max_c = 40,
          .max_c = 50,
          .charge_limit = 45,
          .max_resistance = 800 / kResistanceUnitMohm,
          .voltage_mv = {kPrequalMv, 0, 0, kFinishedMv - 10},
          .halts = {kHaltOnVoltage | kTimeoutIsFault, 0, 0, kHaltOnVoltage | kTimeoutIsFault},
          .divisor = {2, 2, 2},
          .duration = {2, 0, 0},
          .maintenance = 0,
          .peak = {}};
}

}  // namespace

RawReadings Digitise(const Truth& truth) {
  // The pack through 1/4; 70 milliohms through 1/4 and 20 times; the supply through 1/16; 10 kilohms on the
  // NTC.
  constexpr double kReferenceMv = 2560;
  const double rid_share =
      truth.rid_counts == kOpenPinCounts ? 1 : truth.rid_counts * kReferenceMv / 3300 / 1024;
  const double ntc_share = truth.temp_c ? 1 / (1 + 10 / NtcKilohms(*truth.temp_c)) : 1;
  return {{Counts(0.5 + truth.current_ma * 0.07 / 4 * 20 / kReferenceMv / 2, 4096),
           Counts(truth.voltage_mv / 4 / kReferenceMv, 4096),
           Counts(truth.supply_mv / 16 / kReferenceMv, 1024), Counts(ntc_share, 1024),
           Counts(rid_share, 1024), U16(truth.die_counts)}};
}

Sensors SensorsAt(const Truth& truth) {
  Sensors sensors{};
  EXPECT_EQ(sensors.LoadScales(), Reason::kNone);
  for (int tick = 0; tick < 16; ++tick) sensors.Convert(Digitise(truth));
  return sensors;
}

Output OutputAt(uint8_t duty) {
  Output output{};
  for (int step = 0; step < duty; ++step) output.Adjust(256);
  for (int tick = 0; tick < 4; ++tick) {
    output.Lapse();
    output.Drive();
  }
  return output;
}

Rig::Rig() : settings_(eeprom::LiveSettings(hal_.eeprom).value()) {
  settings_.min_supply = 4096 / kSupplyUnitMv;
  settings_.max_supply = 15360 / kSupplyUnitMv;
  settings_.look_mask = 63;
  profile() = NickelProfile();
  pack_spec() = {kNickelId, kCapacityMah, kFastMa, 60, kCutoffMa};
  PowerOn();
}

void Rig::UseLithium() {
  profile().id = pack_spec().profile_id = 0x31;
  profile().flags = kLithium | kHoldsVoltage;
  profile().recharge_mv = 4000;
  profile().full_mv = 4150;
  profile().max_mv = 4270;
  profile().voltage_mv[kFastStage] = kHeldMv;
  profile().halts[kFastStage] = kHaltOnCurrent | kTimeoutIsFault;
}

void Rig::PowerOn() {
  eeprom::SetSettings(hal_.eeprom, settings_);
  eeprom::SetCalibration(hal_.eeprom, calibration_);
  settings::Load();
  profile::Select(profile().id);
  bc100_charger = {};
  bc100_status = {};
  master_link = {};
  pack_page = {};
  now_.voltage_mv = 0;
  visited_.clear();
  Pass(1);
}

void Rig::Pass(int ticks) {
  const uint8_t relays = output().relays() | stuck_relays_;
  const std::optional<IdealPack>& pack = relays == BayBit(0) ? a_ : b_;
  const double duty = converter_is_dead_ ? 0 : output().duty() / 256.0;
  const double seconds = ticks * kTickS;
  elapsed_s_ += seconds;
  if (relays == 0 || !pack) {
    // With nothing to take the current, any duty pumps the output towards the supply.
    now_.voltage_mv *= std::exp(-seconds / kBleedS);
    now_.voltage_mv += (now_.supply_mv - now_.voltage_mv) * duty;
    now_.current_ma = 0;
    now_.temp_c.reset();
    now_.rid_counts = kOpenPinCounts;
    return;
  }
  now_.temp_c = pack->temp_c;
  now_.rid_counts = pack->rid_counts;
  now_.current_ma =
      std::max(0.0, duty * now_.supply_mv - pack->rest_mv) / (kConverterOhm + pack->resistance_ohm);
  if (output().load()) now_.current_ma = -pack->rest_mv / (kLoadOhm + pack->resistance_ohm);
  if (pack->rest_mv < 0) now_.current_ma = kReversedMa;
  now_.voltage_mv = std::max(0.0, pack->rest_mv + now_.current_ma * pack->resistance_ohm);
  if (duty > 0) given_mah_ += now_.current_ma * seconds / 3600;
}

void Rig::Tick() {
  if (bc100_charger.MayNap() && !CommandIsPending()) {
    bc100_charger.Nap();
    return Pass(kTicksPerNap);
  }
  const Output before = output();
  Truth seen = now_;
  seen.current_ma += offset_ma_;
  Step(Digitise(seen));
  bc100_charger.Publish();
  visited_.insert(charger().state);
  if (output().relays() != before.relays() && (before.duty() != 0 || before.load())) {
    ADD_FAILURE() << "a relay moved with the output on, in " << Name(charger().state);
  }
  Pass(1);
}

bool Rig::WaitUntil(const std::function<bool()>& is_done, double max_s) {
  for (const double end_s = elapsed_s_ + max_s; !is_done(); Tick()) {
    if (elapsed_s_ >= end_s) return false;
  }
  return true;
}

void Rig::Wait(double seconds) {
  for (const double end_s = elapsed_s_ + seconds; elapsed_s_ < end_s;) Tick();
}

testing::AssertionResult Rig::Reaches(State state, double max_s) {
  if (WaitUntil([state] { return charger().state == state; }, max_s)) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "in " << Name(charger().state) << " with the fault "
                                     << Name(charger().fault) << ", and bay A's reason "
                                     << Name(bay().reason);
}

testing::AssertionResult Rig::StartsFastCharge(const IdealPack& pack) {
  a_ = pack;
  PowerOn();
  const testing::AssertionResult result = Reaches(State::kFastCharge);
  Wait(2);
  return result;
}

testing::AssertionResult Rig::Charges(double fast_s) {
  const testing::AssertionResult result = StartsFastCharge();
  if (!result) return result;
  RaiseToFinished(fast_s);
  return Reaches(State::kSleep, 20 + 60 * profile().duration[kTopOffStage] * 1.01);
}

void Rig::RaiseToFinished(double seconds) {
  const double step_mv = (kFinishedMv - a_->rest_mv) / 10;
  for (int step = 0; step < 10; ++step) {
    Wait(seconds / 10);
    a_->rest_mv += step_mv;
  }
}

Result Rig::Send(Command command, int a, int b) {
  master_link.request = {command, U16(a), U16(b)};
  Answer(Result::kBusy);
  WaitUntil([] { return !CommandIsPending(); }, 2);
  return master_link.greeting.receipt.result;
}

double Rig::MeanMa(double seconds) {
  const double before_mah = given_mah_;
  Wait(seconds);
  return (given_mah_ - before_mah) * 3600 / seconds;
}

testing::AssertionResult Rig::Shows(Phase phase, Reason reason, size_t index) {
  if (bay(index).phase == phase && bay(index).reason == reason) return testing::AssertionSuccess();
  return testing::AssertionFailure() << Name(bay(index).phase) << ", " << Name(bay(index).reason);
}

}  // namespace bc100::test
