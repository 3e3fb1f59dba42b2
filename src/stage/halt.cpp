// Whether a stage is over: AVR463's HaltNow().
#include "src/base/bytes.h"
#include "src/bay/identify.h"
#include "src/settings/settings.h"
#include "src/stage/cell_voltage.h"
#include "src/stage/stage.h"

namespace bc100 {
namespace {

/// The impedance test needs a whole second of steady current, and a flat pack a moment to show a voltage.
constexpr uint8_t kMinStageS = 3;
constexpr uint16_t kShortMv = 100;
constexpr uint8_t kSecondsPerMinute = 60;
constexpr uint16_t kMaxDischargeMin = 24 * 60;

Reason CheckDischarge(const BayStatus& pack) {
  if (pack.loaded_mv <= profile::voltage_mv(kPrequalStage)) return Reason::kVoltageLimit;
  return pack.elapsed_min >= kMaxDischargeMin ? Reason::kTimeLimit : Reason::kNone;
}

/// At the end of a second. Only a held voltage goes without its pause.
bool HasPaused(const Output& output) { return !feature::kConstantVoltage || !output.WasSteady(); }

bool IsAtChargeLimit(const BayStatus& pack) {
  return pack.charge_mah >= MulDiv(pack.capacity_mah, profile::charge_limit_units(), kChargeUnitsPerCapacity);
}

/// Sound cells do not end their charge below where they would rest when nearly full.
bool HasPeakedTooLow(Reason reason, const BayStatus& pack, const PeakRules& rules) {
  const bool has_peaked = reason >= Reason::kPeak && reason <= Reason::kFlatVoltage;
  return feature::kPeakDetectors && has_peaked && pack.rest_mv < PackMv(pack, rules.near_full_8mv);
}

}  // namespace

Reason ChargeStage::HaltNow(Bay& bay, const Sensors& sensors, Controls& controls, const Output& output) {
  Reason reason = GuardCharger(sensors, controls);
  if (reason == Reason::kNone) reason = GuardOutput(bay, sensors, output);
  if (reason == Reason::kNone) reason = GuardThermistor(bay, sensors);
  if (reason == Reason::kNone && Measure(bay, sensors, output)) reason = EachSecond(bay, controls, output);
  return reason;
}

Reason ChargeStage::HaltTrial(Bay& bay, const Sensors& sensors, const Output& output) {
  const Reason trip = GuardOutput(bay, sensors, output);
  return trip == Reason::kNone && Measure(bay, sensors, output) ? Reason::kTimer : trip;
}

Reason ChargeStage::GuardOutput(const Bay& bay, const Sensors& sensors, const Output& output) {
  return output_guard_.Check(sensors, output, bay.status().rest_mv, charge_.current_ma,
                             regulator_.overdrive_mv());
}

Reason ChargeStage::GuardThermistor(Bay& bay, const Sensors& sensors) {
  const Reason ntc_fault = sensors.thermistor().fault();
  // A pack that was accepted with no NTC has no temperature to lose, until one shows itself.
  if (!bay.HasTemperature() && ntc_fault != Reason::kNone) return Reason::kNone;
  if (!thermistor_guard_.IsDue(ntc_fault, tick_)) return Reason::kNone;
  return bay.TakeTemperature(sensors.thermistor(), thermistor_guard_.fault(), kind_);
}

/// Counts this tick. True when it completes a second, and the bay's voltages and current are new.
bool ChargeStage::Measure(Bay& bay, const Sensors& sensors, const Output& output) {
  meter_.Add(tick_, sensors.voltage_mv(), sensors.current_ma());
  if (++tick_ != 0) return false;
  bay.NoteSecond(meter_.RestMv(sensors.voltage_mv()), meter_.mean_mv(), meter_.mean_ma());
  Clear(meter_);
  // A maintenance pulse may be too short to settle, and would spoil the charge's own reading.
  if (!IsPulse() && HasPaused(output)) bay.MeasureResistance();
  return true;
}

Reason ChargeStage::EachSecond(Bay& bay, Controls& controls, const Output& output) {
  if (HasPaused(output)) ServePage(controls, output.relays());
  if (IsHeld(controls)) {
    // The voltage relaxes meanwhile, so the peak so far means nothing afterwards.
    Clear(detectors_);
    StartDetectors(bay);
    output_guard_.Arm(bay.status().rest_mv);
    return Reason::kNone;
  }
  CountTime(bay);
  if (!IsPulse()) bay.CountCharge(output.IsLoadSelected());
  if (output.IsLoadSelected()) return CheckDischarge(bay.status());
  if (feature::kConstantVoltage) LoadSetPoint(bay, controls);

  Reason reason =
      bay.status().rest_mv > profile::max_mv() ? Reason::kOverVoltage : CheckConditions(bay, output);
  if (reason == Reason::kNone) reason = CheckLimits(bay);
  regulator_.BeginSecond();
  if (reason == Reason::kNone) bay.SaveProgress(kind_, minutes_);
  return reason;
}

void ChargeStage::CountTime(Bay& bay) {
  // A maintenance pulse is timed in seconds alone.
  if (++seconds_ != kSecondsPerMinute || IsPulse()) return;
  seconds_ = 0;
  ++minutes_;
  bay.CountMinute(kind_);
}

/// The halts that the profile selects for this stage.
Reason ChargeStage::CheckConditions(Bay& bay, const Output& output) {
  const BayStatus& pack = bay.status();
  if (minutes_ == 0 && seconds_ < kMinStageS) return Reason::kNone;
  if (pack.rest_mv < kShortMv) return Reason::kShort;
  if (HasAny(halt_.flags, kHaltOnVoltage) && pack.rest_mv >= profile::voltage_mv(kind_)) {
    return Reason::kVoltageLimit;
  }
  if (regulator_.IsAtVoltage()) {
    const bool has_tapered = pack.current_ma <= I16(bay.pack().cutoff_ma);
    return HasAny(halt_.flags, kHaltOnCurrent) && has_tapered ? Reason::kCurrentCutoff : Reason::kNone;
  }

  if (headroom_guard_.IsSagging(output, pack.current_ma, charge_.current_ma)) return headroom_guard_.reason();

  const Reason reason =
      detectors_.Update(pack, halt_.peak, halt_.flags, feature::kPeakDetectors ? profile::full_mv() : 0);
  if (feature::kFineReadings && kind_ == kFastStage) bay.NotePeak(detectors_.peak_mv());
  return HasPeakedTooLow(reason, pack, halt_.peak) ? Reason::kShortedCell : reason;
}

/// The time and charge limits, which no profile can switch off.
Reason ChargeStage::CheckLimits(const Bay& bay) const {
  uint16_t elapsed = bay.status().elapsed_min;
  uint16_t limit = bay.pack().time_limit_min;
  if (kind_ != kFastStage) {
    elapsed = IsPulse() ? seconds_ : minutes_;
    limit = profile::duration(kind_);
  }

  Reason reason = Reason::kTimeLimit;
  if (elapsed < limit) {
    if (IsPulse() || !IsAtChargeLimit(bay.status())) return Reason::kNone;
    reason = Reason::kChargeLimit;
  }
  return HasAny(halt_.flags, kTimeoutIsFault) ? reason : Reason::kTimer;
}

}  // namespace bc100
