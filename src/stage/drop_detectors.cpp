#include "src/stage/drop_detectors.h"

#include "src/base/fixed_point.h"
#include "src/stage/cell_voltage.h"

namespace bc100 {
namespace {

constexpr uint8_t kStepsPerInterval = kStepsPerCapacity * HeatWatch::kIntervalS / 3600;

/// Half an hour. At C/4 that is an eighth of the capacity, in which a sound cell's plateau climbs 10 mV or
/// more.
constexpr uint8_t kStallIntervals = 30 * 60 / HeatWatch::kIntervalS;

}  // namespace

Reason DropDetectors::Update(const BayStatus& bay, const PeakRules& rules, uint8_t halts,
                             uint16_t /*full_mv*/) {
  sum_mv_ = Plus(sum_mv_, bay.rest_mv);
  if (!heat_.CountSecond()) return Reason::kNone;

  int16_t fall_mv = Excess(peak_sum_mv_, sum_mv_);
  if (steps_ <= rules.hold_off_steps) {
    steps_ = Plus(steps_, kStepsPerInterval);
    fall_mv = -1;
  }
  // A cell that stays this low while it charges is not full: its fall is the sag after a hump.
  if (fall_mv < 0 || bay.rest_mv < PackMv(bay, rules.near_full_8mv)) {
    peak_sum_mv_ = sum_mv_;
    stalled_intervals_ = 0;
  } else if (++stalled_intervals_ == kStallIntervals && HasAny(halts, kHaltOnStall)) {
    return Reason::kFlatVoltage;
  } else if (U16(fall_mv) / 2 > Scale(bay.rest_mv, rules.drop_q12, 8) && HasAny(halts, kHaltOnDrop)) {
    return Reason::kVoltageDrop;  // 7 % past the limit, since the sums are of 30 readings and not 32.
  }
  sum_mv_ = 0;
  return heat_.HeatsFast(bay.temp_dc, rules.temp_rise_dc, halts) ? Reason::kTemperatureRise : Reason::kNone;
}

}  // namespace bc100
