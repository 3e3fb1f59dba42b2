#include "src/charger.h"

#include "src/base/bytes.h"
#include "src/commands.h"
#include "src/link/frames.h"
#include "src/states/states.h"

BC100_STATIC bc100::Charger bc100_charger;

namespace bc100 {
namespace {

using StateFunction = State (*)();

/// Binding the one charger here lets the compiler address it directly in every function below.
template <State (&kFunction)(Charger&)>
State Bound() {
  return kFunction(bc100_charger);
}

State Impossible(Charger& charger) { return charger.Stop(Reason::kImpossibleState); }

constexpr uint8_t kStateCount = feature::kDischarge ? 9 : 8;

// By State. The entry at kStateCount takes every number that is no state on this board.
const StateFunction kStateTable[] BC100_IN_FLASH = {
    Bound<Initialize>, Bound<BatteryControl>, Bound<Prequalify>,
    Bound<FastCharge>, Bound<TrickleCharge>,  Bound<EndCharge>,
    Bound<Error>,      Bound<Sleep>,          feature::kDischarge ? Bound<Discharge> : Bound<Impossible>,
#if BC100_FLASH_KB >= 8  // A smaller build has no DISCHARGE, and needs the two bytes.
    Bound<Impossible>,
#endif
};
static_assert(sizeof(kStateTable) / sizeof(StateFunction) > kStateCount, "an entry for what is no state");

StateFunction LookUp(uint8_t state) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): flash is read as numbers.
  return reinterpret_cast<StateFunction>(hal::ReadFlashPointer(&kStateTable[state]));
}

/// Many times what the inductor needs to empty, even into a short.
constexpr uint8_t kCurrentDecayTicks = Ticks(30);

/// Enough ticks after a nap for every channel to be converted again.
constexpr uint8_t kWakeTicks = 5;

}  // namespace

void Step(const RawReadings& raw) {
  Charger& charger = bc100_charger;
  charger.Sense(raw);
  charger.CountTicks(1);
  charger.output_.Lapse();
  charger.RunState();
  ServeCommand(charger, raw);
  charger.is_published_ = false;
}

void Charger::Sense(const RawReadings& raw) {
  const uint16_t last_supply_mv = sensors_.supply().mv();
  sensors_.Convert(raw);
  if (sensors_.supply().HasJustStepped()) output_.FollowSupply(last_supply_mv, sensors_.supply().mv());
  if (output_.HasRested() && !(output_.IsConnected() && sensors_.IsReversed())) sensors_.FollowZero();
}

void Charger::CountTicks(uint8_t ticks) {
  if (schedule_.Advance(ticks)) controls_.CountSecond();
}

void Charger::RunState() {
  uint8_t state = U8(state_);
  if (state >= kStateCount) {
    state = kStateCount;
  } else if (delay_.ticks_left() != 0) {
    return delay_.Pass(1);
  }
  const State next = LookUp(state)();
  state_change_ = U8(U8(next) ^ U8(state_));
  state_ = next;
}

void Charger::Enter(State state) {
  if (state != state_) state_change_ = 1;
  state_ = state;
}

State Charger::Stop(Reason reason) {
  output_.Cut();
  delay_.Start(kCurrentDecayTicks);
  if (reason == Reason::kNone) return state_;

  schedule_.Quicken();
  reason = bay_.NoteStop(reason, sensors_.supply_level());
  if (IsChargerFault(reason)) fault_ = reason;
  if (IsNoneOrComplete(reason)) return State::kEndCharge;
  return NeedsAttention(reason) ? State::kError : State::kBatCon;
}

void Charger::Publish() {
  if (is_published_ || LinkIsSending()) return;
  is_published_ = true;
  uint8_t flags = controls_.flags();
  if (sensors_.scales().is_calibrated()) SetBits(flags, kCalibrated);

  ChargerStatus& status = bc100_status.charger;
  status.state = state_;
  status.active_bay = bay_.index();
  status.fault = fault_;
  status.flags = flags;
  status.supply_mv = sensors_.supply().mv();
  if (feature::kDischarge) status.discharged_mah = bay_.discharged_mah();
  status.stage_min = stage_.minutes();
  status.stage_s = stage_.seconds();
  CopyObject(PublishedBay(bay_.index()), bay_.status());
}

bool Charger::MayNap() const {
  return feature::kPowerDown && (state_ == State::kSleep || state_ == State::kError) &&
         delay_.ticks_left() >= kTicksPerNap + kWakeTicks;
}

void Charger::Nap() {
  delay_.Pass(kTicksPerNap);
  CountTicks(kTicksPerNap);
}

bool Charger::LedIsOn() const {
  const BayStatus& a = bc100_status.bays[0];
  const BayStatus& b = bc100_status.bays[1];
  uint16_t half_period_ticks = kTicksPerSecond / 4;
  if (fault_ == Reason::kNone && !NeedsAttention(a.reason) && !NeedsAttention(b.reason)) {
    if (bay_.status().phase != Phase::kNeedsCharge && !bay_.OwesTopOff())
      return a.phase == Phase::kCharged || b.phase == Phase::kCharged;
    half_period_ticks = kTicksPerSecond;
  }
  return (schedule_.ticks() & half_period_ticks) != 0;
}

}  // namespace bc100
