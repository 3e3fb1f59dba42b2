#include "src/stage/peak_detectors.h"

#include "src/base/fixed_point.h"
#include "src/stage/cell_voltage.h"

namespace bc100 {
namespace {

constexpr uint8_t kLevelsPerQ12 = kLevelsPerVoltage / 4096;

/// Moves a running mean on, and returns its lag.
__attribute__((noinline)) int16_t Follow(int16_t input, int16_t& mean, uint8_t bits) {
  const int16_t lag = Minus(input, mean);
  mean = Plus(mean, lag >> bits);
  return lag;
}

/// How far the charge put in is from showing that the pack is full. Each voltage detector asks that much
/// more.
uint8_t Doubt(const BayStatus& bay, const PeakShape& shape) {
  const uint16_t evidence = MulDiv(bay.charge_mah, shape.evidence_per_capacity, bay.capacity_mah);
  return HighByte(evidence) != 0 ? 0 : Minus(kMostDoubt, evidence);
}

/// Read as unsigned, kNoTemperature is hotter than any, which saves a second comparison.
bool IsHotOrUnwatched(const BayStatus& bay, uint8_t halts, const PeakShape& shape) {
  return HasAny(halts, kHaltOnStall) || U16(bay.temp_dc) >= shape.hot_dc;
}

}  // namespace

void PeakDetectors::Start(const BayStatus& bay, const PeakRules& rules) {
  // With no limit or no cell count, zero wraps to a voltage that is never reached.
  if (Minus(PackMv(bay, rules.near_full_8mv), 1) < bay.rest_mv) SkipHoldOff();
}

__attribute__((noinline)) Reason PeakDetectors::Update(const BayStatus& bay, const PeakRules& rules,
                                                       uint8_t halts, uint16_t full_mv,
                                                       const PeakShape& shape) {
  const uint8_t margin_q8 = bay.temp_dc >= I16(shape.hot_dc) ? shape.hot_margin_q8 : shape.gassing_margin_q8;
  looks_full_ = bay.rest_mv >= Scale(full_mv, U8(-margin_q8), 8);
  // An empty pack's first rise, and a stored one's hump, level off like a peak.
  const bool settling = steps_ < U8(rules.hold_off_steps / shape.settle_divisor);
  if (heat_.CountSecond() && heat_.HeatsFast(bay.temp_dc, FastRiseDc(rules), halts)) {
    // Only a full pack heats so soon.
    if (settling || !MayHeatBeTheCurrents(rules, halts)) return Reason::kTemperatureRise;
    heat_was_checked_ = true;
    check_steps_ = shape.check_steps;
    heat_.Restart();
  }

  FollowReading(bay.rest_mv, settling, shape);
  if (!TakeStep(bay, shape)) return Reason::kNone;
  const Rises rises = FollowSlope(shape);
  if (in_doubt()) return CheckGently();
  NotePeak(bay.rest_mv, rules);
  if (settling) return Reason::kNone;

  uint8_t doubt = Doubt(bay, shape);
  const bool risen = RiseHasLasted(rises.far >= rules.steep_q15 + doubt, shape);
  if (!HasAny(halts, kHaltOnPeak)) {
    doubt = 0;  // Such a profile gets just the drop and flat limits that it names.
  } else if (risen && IsAtPeak(rises, doubt, shape)) {
    return Reason::kPeak;
  }
  if (HasAny(halts, kHaltOnDrop) && HasDropped(rules, doubt)) return Reason::kVoltageDrop;
  if (HasAny(halts, kHaltOnFlat) && IsFlat(rises, rules, doubt, shape)) return Reason::kFlatVoltage;

  // A stall that no detector believes may still be a worn or small pack's peak.
  if (doubt != 0 && HasStalled(rises, shape) && IsHotOrUnwatched(bay, halts, shape) && looks_full_) {
    check_steps_ = shape.check_steps;
  }
  return Reason::kNone;
}

/// A pack that is smaller than the profile's warms from the start, by the current alone. So in the hold-off
/// it must warm half as fast again, until its check is over.
uint8_t PeakDetectors::FastRiseDc(const PeakRules& rules) const {
  const bool is_lenient = steps_ < rules.hold_off_steps && (!heat_was_checked_ || in_doubt());
  return is_lenient ? Plus(rules.temp_rise_dc, rules.temp_rise_dc / 2) : rules.temp_rise_dc;
}

/// In a small pack, both early heat and a high voltage may go with the current. One check tells.
bool PeakDetectors::MayHeatBeTheCurrents(const PeakRules& rules, uint8_t halts) const {
  return steps_ < rules.hold_off_steps && looks_full_ && !heat_was_checked_ && HasAny(halts, kHaltOnPeak);
}

/// A sudden change comes from the wiring, not the cells. A spike is skipped. For a step the base moves, so
/// that the level goes on from where it was; that also finds the first base.
__attribute__((noinline)) void PeakDetectors::FollowReading(uint16_t rest_mv, bool settling,
                                                            const PeakShape& shape) {
  if (!settling) {
    const int16_t level = Excess(MulDiv(rest_mv, kLevelsPerVoltage, base_mv_), kLevelsPerVoltage);
    const int16_t change = Minus(level, now_);
    if (Plus(Plus(shape.max_fall, extra_fall_), change) < shape.max_fall + shape.max_leap) {
      Follow(level, now_, kShortMeanBits);
      sudden_s_ = 0;
      return;
    }
    if (++sudden_s_ < shape.spike_s) return;
    // After a step down the two limits swap. Its return is then cut out too, so that a flickering reading
    // cannot add up to a rise, and a voltage that goes on falling in steps is followed.
    extra_fall_ = change < 0 ? U8(shape.max_leap - shape.max_fall) : 0;
  }
  sudden_s_ = 0;
  base_mv_ = MulDiv(rest_mv, kLevelsPerVoltage, Plus(kLevelsPerVoltage, now_));
}

/// Counts this second's charge. True if it completes a step.
bool PeakDetectors::TakeStep(const BayStatus& bay, const PeakShape& shape) {
  charge_ = Plus(charge_, Scale(U16(bay.current_ma), shape.step_q8, 8));
  if (charge_ < bay.capacity_mah) return false;
  charge_ = Minus(charge_, bay.capacity_mah);
  if (steps_ != kMostSteps) ++steps_;
  ++flat_steps_;
  return true;
}

PeakDetectors::Rises PeakDetectors::FollowSlope(const PeakShape& shape) {
  const int16_t latest_rise = Follow(now_, recent_, kShortMeanBits);
  const int16_t earlier_rise = Follow(recent_, older_, kShortMeanBits);

  // Near its peak, a cell's slope only falls. If it has lately jumped up, the readings are noisy or coarse,
  // and a lull of that size means nothing. The jump that begins the first rise does not count.
  const int16_t jolt = Minus(latest_rise, earlier_rise);
  Follow(0, roughness_, shape.roughness_bits);
  if (plateau_seen_ && jolt > roughness_) roughness_ = jolt;

  return {Plus(latest_rise, 2 * earlier_rise), Follow(older_, oldest_, kLongMeanBits)};
}

/// One step of the check. Only gassing holds the voltage up at a gentle current. If it has sunk instead, the
/// full current will bring a new first rise, so the hold-off begins again.
Reason PeakDetectors::CheckGently() {
  steps_ = 0;
  owed_steps_ = 0;
  return --check_steps_ == 0 && looks_full_ ? Reason::kFlatVoltage : Reason::kNone;
}

/// Through the hold-off the peak goes down with the voltage as well as up.
void PeakDetectors::NotePeak(uint16_t rest_mv, const PeakRules& rules) {
  if (older_ <= peak_ && steps_ >= rules.hold_off_steps) return;
  peak_ = older_;
  peak_mv_ = rest_mv;
  flat_steps_ = 0;
}

/// The rise to a peak lasts, and a bump does not. So a rise must be steep for as long as the plateau before
/// it, up to a limit. A nearly full pack has no plateau, and owes nothing.
bool PeakDetectors::RiseHasLasted(bool steep, const PeakShape& shape) {
  if (!steep) {
    if (owed_steps_ == shape.rise_steps) {
      plateau_seen_ = true;
    } else {
      ++owed_steps_;
    }
    return false;
  }
  if (owed_steps_ != 0) {
    --owed_steps_;
    return false;
  }
  final_rise_seen_ = plateau_seen_;
  return true;
}

/// Both rises tell of the past, the far one of longer ago, so the line through them gives the slope of now.
/// That is near + lead * (near - far), each for one step, here arranged to need one multiplication.
bool PeakDetectors::IsAtPeak(Rises rises, uint8_t doubt, const PeakShape& shape) const {
  constexpr uint16_t kStepsRatioQ8 = 256 * kNearRiseSteps / kLongRiseSteps;
  const uint8_t share_q8 = U8(kStepsRatioQ8 * shape.lead_q4 / (16U + shape.lead_q4));
  const int16_t allowance = Plus(roughness_, shape.margin + doubt / 8);
  return Plus(rises.near, allowance) < I16(Scale(U16(rises.far), share_q8, 8));
}

/// The peak is that of a slower mean, which a spike hardly lifts. The hold-off shows no drop,
/// since each step of it counts as a new peak.
bool PeakDetectors::HasDropped(const PeakRules& rules, uint8_t doubt) const {
  return flat_steps_ != 0 && Minus(peak_, recent_) > rules.drop_q12 * kLevelsPerQ12 + 2 * doubt;
}

/// A worn or warm pack may creep up for ever, so once it has had its final rise, nearly level is enough.
bool PeakDetectors::IsFlat(Rises rises, const PeakRules& rules, uint8_t doubt, const PeakShape& shape) const {
  return flat_steps_ >= U16(rules.flat_steps + doubt) || (final_rise_seen_ && rises.far < shape.level_rise);
}

/// The slope is within the noise of zero, or has fallen to a sixth. It needs some steps to be known at all.
bool PeakDetectors::HasStalled(Rises rises, const PeakShape& shape) const {
  return owed_steps_ > kShortRiseSteps && rises.near < shape.margin + (rises.far >> 2);
}

}  // namespace bc100
