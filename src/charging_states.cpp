// The states in which current flows.
#include "src/assess.h"
#include "src/features.h"
#include "src/fixed_point.h"
#include "src/halt.h"
#include "src/regulator.h"
#include "src/settings.h"
#include "src/stages.h"
#include "src/states.h"
#include "src/stop.h"

namespace bc100 {
namespace {

Reason ChargeOneTick(Charger& charger) {
  if (feature::kConstantVoltage && (charger.profile_flags & kHoldsVoltage) != 0) {
    ConstantVoltage(charger);
  } else {
    ConstantCurrent(charger);
  }
  return HaltNow(charger);
}

/// What the first gentle current has shown. kNone if the pack is fit for more.
Reason Qualify(const BayStatus& bay) {
  uint8_t max_resistance = ProfileByte(offsetof(Profile, max_resistance));
  const uint16_t full_mv = ProfileWord(offsetof(Profile, full_mv));
  const bool seems_full = bay.rest_mv >= full_mv;
  // A fresh alkaline cell has the least resistance, but shows itself by its voltage too.
  if (seems_full) max_resistance /= 2;
  if (bay.resistance_mohm > max_resistance * kResistanceUnitMohm) return Reason::kPrimaryCell;
  if (!seems_full) return Reason::kNone;
  return U16(bay.rest_mv - full_mv) > full_mv / 16 ? Reason::kWrongCellCount : Reason::kAlreadyFull;
}

/// A pack that seems full at a voltage that would have it charged again has lost a cell. So has one that was
/// charged again for its low voltage, and took next to nothing.
bool HasShortedCell(Charger& charger) {
  const BayStatus& bay = charger.bay;
  if ((charger.requests & kRecharging) != 0 && bay.charge_mah < bay.capacity_mah / 8) return true;
  return bay.rest_mv < ProfileWord(offsetof(Profile, recharge_mv));
}

/// Heat early in a charge is the room's, and is waited out. Late in one, or in a full pack, it is the pack's
/// own.
bool HeatsItself(const BayStatus& bay) {
  if (feature::kRoomy && bay.rest_mv >= ProfileWord(offsetof(Profile, full_mv))) return true;
  return bay.charge_mah >= bay.capacity_mah / 2;
}

bool WantsTopOff(const Charger& charger, Reason reason) {
  if (feature::kRoomy && (charger.profile_flags & kTopOffOnlyAfterHeat) != 0 &&
      reason != Reason::kTemperatureRise)
    return false;
  return ProfileByte(offsetof(Profile, duration) + kTopOffStage) != 0;
}

}  // namespace

/// Raises a deeply discharged pack to where it can take full current, and tests it.
State Prequalify(Charger& charger) {
  Reason reason = ChargeOneTick(charger);
  if (reason == Reason::kNone) return State::kPrequal;
  if (reason == Reason::kTimeLimit) reason = Reason::kExhausted;
  if (reason < Reason::kRemoved) reason = Qualify(charger.bay);
  if (reason != Reason::kNone) return Stop(charger, reason);
  Begin(charger, kFastStage);
  return State::kFastCharge;
}

/// Puts in the bulk of the charge.
State FastCharge(Charger& charger) {
  Reason reason = ChargeOneTick(charger);
  if (reason == Reason::kNone) return State::kFastCharge;

  if (reason == Reason::kTooHot && HeatsItself(charger.bay)) reason = Reason::kOverTemperature;
  if (reason < Reason::kRemoved && HasShortedCell(charger)) reason = Reason::kShortedCell;

  const State next = Stop(charger, reason);
  if (next != State::kEndCharge || !WantsTopOff(charger, reason)) return next;
  Begin(charger, kTopOffStage);
  return State::kTrickleCharge;
}

/// Tops the pack off, or gives it one maintenance pulse.
State TrickleCharge(Charger& charger) {
  const Reason reason = ChargeOneTick(charger);
  if (reason == Reason::kNone) return State::kTrickleCharge;
  if (!feature::kMaintenance || charger.stage != kMaintenanceStage || reason >= Reason::kRemoved) {
    return Stop(charger, reason);
  }
  CutOutput(charger);
  return State::kSleep;
}

/// Empties the pack through the board's load, and counts what comes out.
State Discharge(Charger& charger) {
  SwitchOutputOn(charger);
  const Reason reason = HaltNow(charger);
  if (reason == Reason::kNone) return State::kDischarge;
  if (reason != Reason::kVoltageLimit) return Stop(charger, reason);
  CutOutput(charger);
  charger.requests = 0;
  ResetCounters(charger);
  return State::kBatCon;
}

}  // namespace bc100
