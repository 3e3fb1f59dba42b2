#include "src/end_of_charge.h"

#include "src/fixed_point.h"

namespace bc100 {

Reason DetectEndOfCharge(EndOfCharge& state, const BayStatus& bay, const PeakRules& rules, uint8_t halts) {
  if (state.minutes <= rules.hold_off_min) state.peak_mv = bay.rest_mv;
  state.excess_mv = I16(U16(state.excess_mv) + bay.rest_mv - state.peak_mv);
  if (++state.seconds < 60) return Reason::kNone;
  state.seconds = 0;
  if (state.minutes != 255) ++state.minutes;

  const int16_t excess_mv = I16(state.excess_mv >> 6);
  state.excess_mv = 0;
  if (excess_mv >= 0) {
    state.peak_mv = U16(state.peak_mv + U16(excess_mv));
  } else if ((halts & kHaltOnDrop) != 0 && U16(-excess_mv) > Scale(state.peak_mv, rules.drop_q12, 12)) {
    return Reason::kVoltageDrop;
  }
  const int16_t heat_dc = I16((bay.temp_dc < 250 ? 250 : bay.temp_dc) - 1024);
  const bool rising = heat_dc - state.heat_dc >= rules.temp_rise_dc;
  state.heat_dc = heat_dc;
  return rising && (halts & kHaltOnTemperatureRise) != 0 ? Reason::kTemperatureRise : Reason::kNone;
}

}  // namespace bc100
