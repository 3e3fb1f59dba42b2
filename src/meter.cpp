#include "src/meter.h"

#include "src/bytes.h"
#include "src/features.h"
#include "src/fixed_point.h"
#include "src/regulator.h"

namespace bc100 {
namespace {

/// The tick is 3.92 ms, so 256 of them are a little over a second.
constexpr uint16_t kSecondsPerHour = 3587;

/// With less, the voltage that the current adds is lost in the noise.
constexpr int16_t kMinResistanceMa = 20;

}  // namespace

bool Measure(Charger& charger) {
  SecondSums& sums = charger.run.sums;
  Accumulate(sums.voltage_mv, I16(charger.now.voltage_mv));
  Accumulate(sums.current_ma, charger.now.current_ma);
  const uint16_t voltage_mv = charger.now.voltage_mv;
  if (charger.run.tick >= U8(-kRestTicks))
    sums.rest_mv = U16(sums.rest_mv + (feature::kFineReadings ? voltage_mv : voltage_mv / kRestTicks));
  if (charger.run.tick != 0xFF) return false;

  BayStatus& bay = charger.bay;
  bay.loaded_mv = sums.voltage_mv.whole;
  bay.current_ma = I16(sums.current_ma.whole);
  // Eight whole voltages overflow a word, but the last is near enough to their mean to supply the lost bits.
  bay.rest_mv = feature::kFineReadings
                    ? U16(voltage_mv + U16(I16(sums.rest_mv - voltage_mv * kRestTicks) >> 3))
                    : sums.rest_mv;
  Clear(sums);

  // A maintenance pulse may be too short to settle, and would spoil the charge's own reading.
  if ((!feature::kMaintenance || charger.stage != kMaintenanceStage) && bay.current_ma >= kMinResistanceMa &&
      !WasDriven(charger) && bay.loaded_mv >= bay.rest_mv) {
    bay.resistance_mohm = MulDiv(U16(bay.loaded_mv - bay.rest_mv), 1000, U16(bay.current_ma));
  }
  charger.unpublished = true;
  return true;
}

void CountCharge(Charger& charger, int16_t current_ma, uint16_t& charge_mah) {
  if (current_ma < 0) return;
  uint16_t remainder_mas = U16(charger.charge_remainder_mas + U16(current_ma));
  if (remainder_mas >= kSecondsPerHour) {  // No converter gives more than 1 mAh in a second.
    remainder_mas = U16(remainder_mas - kSecondsPerHour);
    ++charge_mah;
  }
  charger.charge_remainder_mas = remainder_mas;
}

void CountTime(Charger& charger) {
  // A maintenance pulse is timed in seconds alone.
  if (++charger.status.stage_s != 60 || (feature::kMaintenance && charger.stage == kMaintenanceStage)) return;
  charger.status.stage_s = 0;
  ++charger.status.stage_min;
  charger.trips = 0;
  if (charger.stage == kFastStage) ++charger.bay.elapsed_min;
}

}  // namespace bc100
