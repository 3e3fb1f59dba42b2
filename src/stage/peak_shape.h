// The constants of the peak detectors that no profile changes. `make bench-sweep` moves each of them.
//
// The curves of all packs and rates look alike when they are drawn as a share of the voltage against a share
// of the capacity. So voltages are in levels, and charges are in steps.
#pragma once

#include <stdint.h>

#include "bc100/eeprom_layout.h"

namespace bc100 {

/// A level is this fraction of the voltage, so one cell is measured as finely as twelve.
constexpr uint16_t kLevelsPerVoltage = 32768;

/// The levels in a change of so many millivolts a cell, for a cell near its peak.
constexpr uint16_t Levels(double cell_mv) {
  constexpr double kPeakCellMv = 1500;
  return static_cast<uint16_t>(cell_mv * kLevelsPerVoltage / kPeakCellMv);
}

/// The steps in so many per cent of the capacity.
constexpr uint8_t Steps(double percent) { return static_cast<uint8_t>(percent * kStepsPerCapacity / 100); }

/// A running mean moves by 1/8 or 1/16 of its lag. On a steady slope, the lag is the rise in 8 or 16 moves.
constexpr uint8_t kShortMeanBits = 3;
constexpr uint8_t kLongMeanBits = 4;
constexpr uint8_t kShortRiseSteps = 1 << kShortMeanBits;
static_assert(1 << kLongMeanBits == kLongRiseSteps, "the profile's steep rise is over the long mean");

/// The near rise is the sum of three short ones.
constexpr uint8_t kNearRiseSteps = 3 * kShortRiseSteps;

/// The levels that a slope of so many millivolts a cell, for each per cent of the capacity, gains in `steps`.
constexpr uint8_t Rise(double cell_mv_per_percent, uint8_t steps) {
  return static_cast<uint8_t>(Levels(cell_mv_per_percent * steps / Steps(1)));
}

/// Doubt is in levels. With no charge put in it is this, which is 12 mV a cell.
constexpr uint8_t kMostDoubt = 255;

struct PeakShape {
  /// The share of a step that a second at 1 C puts in, in 256ths and rounded up.
  uint8_t step_q8 = 256UL * kStepsPerCapacity / 3600 + 1;
  /// The voltage is not followed at all in the first part of the hold-off: one over this.
  uint8_t settle_divisor = 4;

  // What a cell can do within seconds. Anything more sudden comes from the wiring.
  uint16_t max_fall = Levels(5.15);
  uint16_t max_leap = Levels(13.2);
  uint8_t spike_s = 8;  ///< A change that lasts this long is a step, not a spike.

  // What counts as the peak.
  uint8_t lead_q4 = 24;  ///< How far the slope is carried forward, in 16ths of the gap between its measures.
  uint8_t margin = Rise(0.735, kNearRiseSteps);     ///< For noise.
  uint8_t roughness_bits = 5;                       ///< A jolt is remembered for 2^bits steps.
  uint8_t rise_steps = Steps(10);                   ///< After a plateau, a shorter rise is only a bump.
  uint8_t level_rise = Rise(0.35, kLongRiseSteps);  ///< After the final rise, less than this is flat.

  /// The doubt that a whole capacity of charge takes away: none is left at 85 %.
  uint16_t evidence_per_capacity = kMostDoubt * 100U / 85;

  // The check at a gentle current.
  uint8_t check_steps = Steps(3);  ///< Long enough for the polarisation to fade.
  uint8_t gassing_margin_q8 = 3;  ///< Only a gassing pack then stays this near to the profile's full voltage.
  uint8_t hot_margin_q8 = 7;      ///< A hot one gasses at a lower voltage.
  uint16_t hot_dc = 450;          ///< From here a thermistor no longer shows that waiting is harmless.
};

constexpr PeakShape kPeakShape{};

}  // namespace bc100
