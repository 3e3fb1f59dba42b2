// Finds the end of a nickel charge, at the voltage's peak. docs/end-of-charge.md explains the method.
#pragma once

#include <stdint.h>

#include "bc100/eeprom_layout.h"
#include "bc100/status.h"
#include "src/stage/heat_watch.h"
#include "src/stage/peak_shape.h"

namespace bc100 {

/// The peak, drop, flat-voltage and temperature-rise detectors. DropDetectors is their small twin.
///
/// At the start of a stage, and after any break in the current, zero the object and call Start().
class PeakDetectors {
 public:
  /// `bay` holds the pack's last resting voltage. A pack that rests as high as a nearly full one gets no
  /// hold-off.
  void Start(const BayStatus& bay, const PeakRules& rules);

  bool skips_hold_off() const { return steps_ == kMostSteps; }
  void SkipHoldOff() { steps_ = kMostSteps; }

  /// Call once a second while charging. Returns kNone, or the reason of a detector that `halts` selects. The
  /// less charge `bay` has had, the more clearly the voltage must show its peak. `full_mv` is the profile's.
  Reason Update(const BayStatus& bay, const PeakRules& rules, uint8_t halts, uint16_t full_mv,
                const PeakShape& shape = kPeakShape);

  /// While this is true, charge at the stage's current over kGentleDivisor, and keep calling Update().
  bool in_doubt() const { return check_steps_ != 0; }
  static constexpr uint8_t kGentleDivisor = 4;

  /// The resting voltage at the highest point so far.
  uint16_t peak_mv() const { return peak_mv_; }

 private:
  static constexpr uint8_t kMostSteps = 255;

  /// The voltage's slope, measured twice.
  struct Rises {
    int16_t near;  ///< Over kNearRiseSteps, at the slope of about 2 % of the capacity ago.
    int16_t far;   ///< Over kLongRiseSteps, at the slope of about 5 % ago.
  };

  uint8_t FastRiseDc(const PeakRules& rules) const;
  bool MayHeatBeTheCurrents(const PeakRules& rules, uint8_t halts) const;
  void FollowReading(uint16_t rest_mv, bool settling, const PeakShape& shape);
  bool TakeStep(const BayStatus& bay, const PeakShape& shape);
  Rises FollowSlope(const PeakShape& shape);
  Reason CheckGently();
  void NotePeak(uint16_t rest_mv, const PeakRules& rules);
  bool RiseHasLasted(bool steep, const PeakShape& shape);

  bool IsAtPeak(Rises rises, uint8_t doubt, const PeakShape& shape) const;
  bool HasDropped(const PeakRules& rules, uint8_t doubt) const;
  bool IsFlat(Rises rises, const PeakRules& rules, uint8_t doubt, const PeakShape& shape) const;
  bool HasStalled(Rises rises, const PeakShape& shape) const;

  HeatWatch heat_;
  bool heat_was_checked_;  ///< At a gentle current, which is done only once.

  // The charge.
  uint16_t charge_;      ///< Towards the next step, which is due when this reaches the capacity.
  uint8_t steps_;        ///< Of the hold-off. Stops at 255.
  uint8_t check_steps_;  ///< What is left of the check at a gentle current.

  // The voltage, in levels above base_mv_. The first running mean follows the readings each second, and each
  // other follows the one before it each step.
  uint16_t base_mv_;
  int16_t now_;
  int16_t recent_;
  int16_t older_;
  int16_t oldest_;
  uint8_t sudden_s_;    ///< How long the readings have been far from now_.
  uint8_t extra_fall_;  ///< Moves the limits on a sudden change down, after a step down.

  // What the curve has shown.
  int16_t peak_;  ///< The highest that older_ has been.
  uint16_t peak_mv_;
  uint16_t flat_steps_;  ///< Since the last new peak.
  int16_t roughness_;    ///< The largest recent jolt of the slope.
  uint8_t owed_steps_;   ///< Of steep rise, before a peak counts.
  bool looks_full_;      ///< The last reading is as high as a gassing pack's.
  bool plateau_seen_;
  bool final_rise_seen_;  ///< A lasting rise has followed a plateau.
};

}  // namespace bc100
