#include "src/regulator.h"

#include "src/features.h"
#include "src/fixed_point.h"
#include "src/identify.h"

namespace bc100 {
namespace {

/// Ten counts: clear of three times the usual noise.
constexpr uint16_t kSupplyStepMv = 400;

/// Two PWM steps a tick at most, so that the guards see a converter run away before it has.
constexpr int16_t kMaxRiseQ8 = 512;

/// Below the pack's voltage the inductor empties in every cycle, and a step is worth a few milliamps at most.
/// The margin is for the error of the two readings.
constexpr int16_t kKneeMarginMv = 160;
constexpr uint8_t kDiscontinuousDoublings = 4;

/// A millivolt moves the duty as far as this many milliamps, which suits a pack of a tenth of an ohm or more.
constexpr int16_t kVoltageGain = 4;
constexpr uint16_t kMaxVoltageErrorMv = 4096;

int16_t DeadBand(int16_t error, uint8_t hysteresis) {
  return IsWithin(error, hysteresis) ? int16_t{0} : error;
}

int16_t CurrentError(const Charger& charger) {
  const int16_t error_ma = I16(charger.charge.current_ma - U16(charger.now.current_ma));
  return feature::kFineRegulation ? DeadBand(error_ma, charger.extras.current_hysteresis_ma) : error_ma;
}

/// An error of 256 moves the duty one step. The converter gives up to about 200 mA a step, so this is stable.
void Drive(Charger& charger, int16_t error) {
  charger.overdrive_mv =
      I16(Scale(charger.status.supply_mv, U8(charger.run.duty_q8 >> 8), 8) - charger.now.voltage_mv);
  SwitchOutputOn(charger);
  if (!WasDriven(charger) || !IsDriving(charger) || IsRidingSupplyStep(charger)) return;

  if (charger.overdrive_mv < -kKneeMarginMv) {
    for (uint8_t doublings = kDiscontinuousDoublings; doublings != 0 && IsWithin(error, kMaxRiseQ8);
         --doublings)
      error = I16(error * 2);
  }
  error = Min(error, kMaxRiseQ8);
  const uint16_t duty_q8 = U16(charger.run.duty_q8 + U16(error));
  if (error < 0) {
    charger.run.duty_q8 = duty_q8 > charger.run.duty_q8 ? 0 : duty_q8;
  } else {
    charger.run.duty_q8 = duty_q8 < charger.run.duty_q8 ? 0xFFFF : duty_q8;
  }
}

}  // namespace

void FollowSupply(Charger& charger, uint16_t supply_mv) {
  if (!feature::kFineRegulation) {
    charger.now.supply_level = U8(supply_mv / kSupplyUnitMv);
    charger.status.supply_mv = supply_mv;
    return;
  }
  const int16_t change_mv = I16(supply_mv - charger.status.supply_mv);
  charger.extras.supply_steps = U8(charger.extras.supply_steps << 1);
  if (!IsWithin(change_mv, kSupplyStepMv)) {
    charger.extras.supply_steps |= 1U;
    charger.run.duty_q8 = MulDiv(charger.run.duty_q8, charger.status.supply_mv, supply_mv);
    charger.status.supply_mv = supply_mv;
  } else {
    charger.status.supply_mv = U16(charger.status.supply_mv + U16(change_mv >> 3));
  }
  // One noisy conversion must not end a charge on a supply that is near its limit.
  charger.now.supply_level = U8(charger.status.supply_mv / kSupplyUnitMv);
}

void SwitchOutputOn(Charger& charger) {
  if (IsHeld(charger)) {
    charger.run.duty_q8 = 0;
    return;
  }
  // A pause would drop a held voltage out of its band, and the zero that it measures is then steady anyway.
  const bool may_pause = !feature::kConstantVoltage || !charger.run.holding || PageIsWanted(charger);
  if (U8(charger.run.tick + 1) < kPauseTick || !may_pause) charger.drive_history |= 1U;
}

void ConstantCurrent(Charger& charger) { Drive(charger, CurrentError(charger)); }

void ConstantVoltage(Charger& charger) {
  int16_t error_mv = I16(charger.charge.voltage_mv - charger.now.voltage_mv);
  if (error_mv <= 0) charger.run.holding = true;
  if (!IsWithin(error_mv, kMaxVoltageErrorMv)) error_mv = I16(error_mv >> 3);
  error_mv = DeadBand(error_mv, charger.extras.voltage_hysteresis_mv);
  Drive(charger, Min(I16(error_mv * kVoltageGain), CurrentError(charger)));
}

bool IsHeld(const Charger& charger) {
  if ((charger.status.flags & kInhibited) != 0) return true;
  return feature::kConstantVoltage && (charger.profile_flags & kMasterControlled) != 0 &&
         charger.extras.output_timeout_s == 0;
}

}  // namespace bc100
