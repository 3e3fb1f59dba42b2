// ADC counts to millivolts, milliamps and degrees.
#pragma once

#include <stdint.h>

#include "src/base/fixed_point.h"
#include "src/features.h"
#include "src/sensors/mismatch.h"
#include "src/sensors/raw_readings.h"
#include "src/sensors/scales.h"
#include "src/sensors/supply.h"
#include "src/sensors/thermistor.h"

namespace bc100 {

/// A voltage in steps of 256 mV. Where that is fine enough, it halves the cost of a comparison.
constexpr uint8_t Level(uint16_t voltage_mv) { return HighByte(voltage_mv); }
static_assert(kSupplyUnitMv == 256, "the supply's stored limits are levels");

class Sensors {
 public:
  /// Call once the settings are loaded, and before each jumper check. Says if the calibration is bad.
  Reason LoadScales() {
    mismatch_.Forget();
    return scales_.Load();
  }

  /// Call once a tick. All the readings below are then that tick's.
  void Convert(const RawReadings& raw);

  /// Call in each tick in which no current can flow. The zero is the mean of about the last 64.
  void FollowZero();

  // The jumper check teaches it the dividers' mismatch: see LearntMismatch.
  void MeasureMismatch() { mismatch_.Measure(current_ma_, voltage_mv_); }
  bool AdoptMismatch() { return mismatch_.Adopt(); }

  uint16_t voltage_mv() const { return voltage_mv_; }
  int16_t current_ma() const { return current_ma_; }
  const Supply& supply() const { return supply_; }
  uint8_t supply_level() const { return Level(supply_.mv()); }
  const Thermistor& thermistor() const { return thermistor_; }
  const Scales& scales() const { return scales_; }

  /// A quarter of the RID's counts, as the RID table has them.
  uint8_t RidLevel() const { return rid_level_; }

  bool IsBoardHot() const { return feature::kDieSensor && die_quarter_counts_ >= kHotDieCounts / 4; }

  /// Whether no pack's voltage is seen.
  bool IsFlat() const { return Level(voltage_mv_) < Level(kFlatMv); }

  /// With a bay connected and the output off: a reversed pack shows no voltage, and draws current through the
  /// converter's diode.
  bool IsReversed() const;

  /// Whether a voltage is right to about 1 %. The chip's own reference may be 10 % off until it is
  /// calibrated.
  bool IsAccurate() const { return !board::kInternalReference || scales_.is_calibrated(); }

 private:
  static constexpr uint16_t kFlatMv = 512;
  /// About 77 C on a typical chip. docs/safety.md gives the spread between chips.
  static constexpr uint16_t kHotDieCounts = 360;

  uint8_t die_quarter_counts_;
  uint8_t rid_level_;
  int16_t current_ma_;
  Supply supply_;
  Thermistor thermistor_;
  Mismatch mismatch_;
  Sum zero_ma_;  ///< What no current reads as.
  Scales scales_;
  uint16_t voltage_mv_;
};

}  // namespace bc100
