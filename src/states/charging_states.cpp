// The states in which current flows.
#include "src/settings/settings.h"
#include "src/states/states.h"

namespace bc100 {
namespace {

/// Until then the cells' quick polarisation is still building, and their resistance reads low.
constexpr uint8_t kSettledS = 10;

bool HasJustSettled(const ChargeStage& stage) { return stage.minutes() == 0 && stage.seconds() == kSettledS; }

Reason ChargeOneTick(Charger& charger) {
  if (profile::holds_voltage()) {
    charger.ConstantVoltage();
  } else {
    charger.ConstantCurrent();
  }
  return charger.HaltNow();
}

}  // namespace

/// Raises a deeply discharged pack to where it can take full current, and tests it.
State Prequalify(Charger& charger) {
  Reason reason = ChargeOneTick(charger);
  // Too few alkaline cells would never be raised, so a pack is tested in its second minute too.
  if (reason == Reason::kNone && charger.stage().minutes() != 1) return State::kPrequal;
  if (reason == Reason::kTimeLimit) reason = Reason::kExhausted;
  const Reason verdict = IsNoneOrComplete(reason) ? charger.bay().Qualify() : reason;
  if (verdict != Reason::kNone) return charger.Stop(verdict);
  if (reason == Reason::kNone) return State::kPrequal;
  charger.BeginStage(kFastStage);
  return State::kFastCharge;
}

/// Puts in the bulk of the charge. It tests the resistance again, which PREQUAL's small current shows only
/// roughly.
State FastCharge(Charger& charger) {
  if (HasJustSettled(charger.stage()) && charger.bay().ResistsTooMuch())
    return charger.Stop(Reason::kPrimaryCell);
  Reason reason = ChargeOneTick(charger);
  if (reason == Reason::kNone) return State::kFastCharge;
  reason = charger.bay().JudgeStop(reason);
  const State next = charger.Stop(reason);
  if (!charger.bay().StartsTopOff(reason)) return next;
  charger.BeginStage(kTopOffStage);
  return State::kTrickleCharge;
}

/// Tops the pack off, or gives it one maintenance pulse.
State TrickleCharge(Charger& charger) {
  const Reason reason = ChargeOneTick(charger);
  if (reason == Reason::kNone) return State::kTrickleCharge;
  if (!charger.stage().IsPulse() || !IsNoneOrComplete(reason)) return charger.Stop(reason);
  charger.StopWithNoReason();
  return State::kSleep;  // Which goes on with its survey.
}

/// Empties the pack through the board's load, and counts what comes out.
State Discharge(Charger& charger) {
  charger.stage().Discharge(charger.controls(), charger.output());
  const Reason reason = charger.HaltNow();
  if (reason == Reason::kNone) return State::kDischarge;
  if (reason != Reason::kVoltageLimit) return charger.Stop(reason);
  charger.StopWithNoReason();
  charger.bay().EndDischarge();
  return State::kBatCon;
}

}  // namespace bc100
