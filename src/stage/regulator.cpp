#include "src/stage/regulator.h"

#include "src/base/fixed_point.h"
#include "src/settings/settings.h"

namespace bc100 {
namespace {

/// Two PWM steps a tick at most, so that the guards see a converter run away before it has.
constexpr int16_t kMaxRiseQ8 = 512;

/// Below the pack's voltage the inductor empties in every cycle, and a step is worth a few milliamps at most.
/// The margin is for the error of the two readings.
constexpr int16_t kKneeMarginMv = 160;
constexpr uint8_t kDiscontinuousDoublings = 4;

/// A millivolt moves the duty as far as this many milliamps, which suits a pack of a tenth of an ohm or more.
constexpr int16_t kMilliampsPerMillivolt = 4;

/// A larger error needs no gain, and its product would not fit a word.
constexpr uint16_t kMaxVoltageErrorMv = 4096;

int16_t DeadBand(int16_t error, uint8_t hysteresis) {
  return IsWithin(error, hysteresis) ? int16_t{0} : error;
}

int16_t CurrentError(const ChargeParameters& target, const Sensors& sensors) {
  return DeadBand(Excess(target.current_ma, sensors.current_ma()), settings::current_hysteresis_ma());
}

}  // namespace

/// In the milliamps that move the duty as far.
int16_t Regulator::VoltageError(const ChargeParameters& target, const Sensors& sensors) {
  const int16_t error_mv = Excess(target.voltage_mv, sensors.voltage_mv());
  if (error_mv <= 0) is_at_voltage_ = true;
  if (!IsWithin(error_mv, kMaxVoltageErrorMv)) return error_mv;
  return I16(DeadBand(error_mv, settings::voltage_hysteresis_mv()) * kMilliampsPerMillivolt);
}

/// An error of 256 moves the duty one step. The converter gives up to about 200 mA a step, so this is stable.
void Regulator::Hold(Loop loop, const ChargeParameters& target, const Sensors& sensors, Output& output) {
  int16_t error = CurrentError(target, sensors);
  if (feature::kConstantVoltage && loop == Loop::kVoltage) error = Min(VoltageError(target, sensors), error);

  overdrive_mv_ = Excess(output.IdealMv(sensors.supply().mv()), sensors.voltage_mv());
  if (!output.WasSteady() || !output.WillBeOn() || sensors.supply().IsSettling()) return;

  if (overdrive_mv_ < -kKneeMarginMv) {
    for (uint8_t left = kDiscontinuousDoublings; left != 0 && IsWithin(error, kMaxRiseQ8); --left) {
      error = Plus(error, error);
    }
  }
  output.Adjust(Min(error, kMaxRiseQ8));
}

}  // namespace bc100
