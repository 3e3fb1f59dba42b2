#include "src/stage/drop_detectors.h"

#include "src/base/fixed_point.h"
#include "src/stage/cell_voltage.h"

namespace bc100 {
namespace {

constexpr uint8_t kStepsPerInterval = kStepsPerCapacity * HeatWatch::kIntervalS / 3600;

/// Half an hour. At C/4 that is an eighth of the capacity, in which a sound cell's plateau climbs 10 mV or
/// more.
constexpr uint8_t kStallIntervals = 30 * 60 / HeatWatch::kIntervalS;

/// A pack that is smaller than the profile's warms from the start, by the current alone. So in the hold-off
/// it must warm this much faster, which a full pack still does.
constexpr uint8_t kExtraRiseDc = 4;

}  // namespace

Reason DropDetectors::Update(const BayStatus& bay, const PeakRules& rules, uint8_t halts,
                             uint16_t /*full_mv*/) {
  sum_mv_ = Plus(sum_mv_, bay.rest_mv);
  if (!heat_.CountSecond()) return Reason::kNone;

  // The sums are of 30 readings and not 32, so the drop comes out 7 % past its limit.
  const int16_t half_drop_mv = I16(Scale(bay.rest_mv, rules.drop_q12, 8));
  const int16_t fall_mv = Excess(peak_sum_mv_, sum_mv_);
  const bool is_held_off = steps_ <= rules.hold_off_steps;
  if (is_held_off) steps_ = Plus(steps_, kStepsPerInterval);
  // A worn pack creeps up for hours, so a new peak must pass the last by half a drop. A cell that stays below
  // nearly full while it charges is not full: its fall is the sag after a hump.
  if (is_held_off || Plus(fall_mv, half_drop_mv) < 0 || bay.rest_mv < PackMv(bay, rules.near_full_8mv)) {
    peak_sum_mv_ = sum_mv_;
    stalled_intervals_ = 0;
  } else if (++stalled_intervals_ == kStallIntervals && HasAny(halts, kHaltOnStall)) {
    return Reason::kFlatVoltage;
  } else if ((fall_mv >> 1) > half_drop_mv && HasAny(halts, kHaltOnDrop)) {
    return Reason::kVoltageDrop;
  }
  sum_mv_ = 0;
  const uint8_t fast_dc = is_held_off ? Plus(rules.temp_rise_dc, kExtraRiseDc) : rules.temp_rise_dc;
  return heat_.HeatsFast(bay.temp_dc, fast_dc, halts) ? Reason::kTemperatureRise : Reason::kNone;
}

}  // namespace bc100
