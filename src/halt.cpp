#include "src/halt.h"

#include "src/bytes.h"
#include "src/features.h"
#include "src/fixed_point.h"
#include "src/guards.h"
#include "src/identify.h"
#include "src/meter.h"
#include "src/progress.h"
#include "src/regulator.h"
#include "src/settings.h"
#include "src/stages.h"

namespace bc100 {
namespace {

/// The impedance test needs a whole second of steady current, and a flat pack a moment to show a voltage.
constexpr uint8_t kMinStageS = 3;
constexpr uint16_t kShortMv = 100;
constexpr uint8_t kMaxSaggingS = 8;
constexpr uint16_t kMaxDischargeMin = 24 * 60;

bool IsDischarging(const Charger& charger) {
  return feature::kDischarge && charger.status.state == State::kDischarge;
}

bool IsMaintaining(const Charger& charger) {
  return feature::kMaintenance && charger.stage == kMaintenanceStage;
}

/// The time and charge limits, which no profile can switch off.
Reason CheckLimits(const Charger& charger) {
  const BayStatus& bay = charger.bay;
  uint16_t elapsed = bay.elapsed_min;
  uint16_t limit = charger.record.pack.time_limit_min;
  if (charger.stage != kFastStage) {
    elapsed = IsMaintaining(charger) ? charger.status.stage_s : charger.status.stage_min;
    limit = ProfileByte(U8(offsetof(Profile, duration) + charger.stage));
  }

  Reason reason = Reason::kTimeLimit;
  if (elapsed < limit) {
    const uint8_t charge_limit = ProfileByte(offsetof(Profile, charge_limit));
    if (IsMaintaining(charger) ||
        bay.charge_mah < MulDiv(bay.capacity_mah, charge_limit, kChargeUnitsPerCapacity)) {
      return Reason::kNone;
    }
    reason = Reason::kChargeLimit;
  }
  return (charger.halt.flags & kTimeoutIsFault) != 0 ? reason : Reason::kTimer;
}

Reason CheckEndOfCharge(Charger& charger) {
  const Reason reason =
      DetectEndOfCharge(charger.run.detector, charger.bay, charger.halt.peak, charger.halt.flags);
  if (feature::kFineReadings && charger.stage == kFastStage)
    charger.bay.peak_mv = PeakMv(charger.run.detector);
  return reason;
}

Reason CheckConditions(Charger& charger) {
  const BayStatus& bay = charger.bay;
  const uint8_t flags = charger.halt.flags;
  if (charger.status.stage_min == 0 && charger.status.stage_s < kMinStageS) return Reason::kNone;

  if (bay.rest_mv < kShortMv) return Reason::kShort;
  if ((flags & kHaltOnVoltage) != 0 && bay.rest_mv >= StageVoltage(charger.stage))
    return Reason::kVoltageLimit;
  if (feature::kConstantVoltage && charger.run.holding) {
    const bool cut_off =
        (flags & kHaltOnCurrent) != 0 && bay.current_ma <= I16(charger.record.pack.cutoff_ma);
    return cut_off ? Reason::kCurrentCutoff : Reason::kNone;
  }

  // A current that sags at full duty lowers the voltage too, which must not pass for the peak.
  const uint16_t target_ma = charger.charge.current_ma;
  const bool near_target = feature::kFineRegulation && bay.current_ma >= I16(target_ma - target_ma / 8);
  if (U8(charger.run.duty_q8 >> 8) == 0xFF && !near_target) {
    return ++charger.run.sagging_s == kMaxSaggingS ? Reason::kLowHeadroom : Reason::kNone;
  }
  charger.run.sagging_s = 0;
  return CheckEndOfCharge(charger);
}

Reason CheckDischarge(Charger& charger) {
  CountCharge(charger, I16(-charger.bay.current_ma), charger.status.discharged_mah);
  if (charger.bay.loaded_mv <= StageVoltage(kPrequalStage)) return Reason::kVoltageLimit;
  return charger.bay.elapsed_min >= kMaxDischargeMin ? Reason::kTimeLimit : Reason::kNone;
}

Reason EachSecond(Charger& charger) {
  BayStatus& bay = charger.bay;
  if (!WasDriven(charger)) ServePage(charger);
  if (IsHeld(charger)) {
    // The voltage relaxes meanwhile, so the peak so far means nothing afterwards.
    Clear(charger.run.detector);
    NoteRestingStart(charger.run.detector, bay, charger.halt.peak);
    charger.driven_mv = bay.rest_mv;
    return Reason::kNone;
  }
  CountTime(charger);
  if (IsDischarging(charger)) return CheckDischarge(charger);
  if (!IsMaintaining(charger)) CountCharge(charger, bay.current_ma, bay.charge_mah);
  if (feature::kConstantVoltage) LoadSetPoint(charger);

  Reason reason = bay.rest_mv > MaxMv() ? Reason::kOverVoltage : CheckConditions(charger);
  if (reason == Reason::kNone) reason = CheckLimits(charger);
  charger.run.holding = false;
  // Last, since reading the EEPROM would wait for this write.
  if (reason == Reason::kNone && bay.phase == Phase::kNeedsCharge) SaveProgress(charger);
  return reason;
}

}  // namespace

Reason HaltNow(Charger& charger) {
  Reason reason = GuardCharger(charger);
  if (reason == Reason::kNone) reason = GuardOutput(charger);
  if (reason == Reason::kNone) reason = GuardThermistor(charger);
  if (reason == Reason::kNone && Measure(charger)) reason = EachSecond(charger);
  ++charger.run.tick;
  return reason;
}

}  // namespace bc100
