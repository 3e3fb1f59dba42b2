// Finds the end of a nickel charge. docs/end-of-charge.md explains the method.
//
// At the start of a stage, and after an inhibit, zero the state and call NoteRestingStart().
#pragma once

#include <stdint.h>

#include "bc100/eeprom_layout.h"
#include "bc100/status.h"
#include "src/features.h"

namespace bc100 {

struct TemperatureWatch {
  uint8_t seconds;
  uint8_t last_dc;   ///< Half a minute ago, modulo 256.
  uint8_t was_fast;  ///< The halts, if the last half minute's rise reached the limit.
};

/// Voltage drop and temperature rise only, for the ATtiny461.
struct DropDetectors {
  TemperatureWatch temperature;
  uint8_t steps;    ///< Of the hold-off, counted as if at 1 C.
  uint16_t sum_mv;  ///< Of this half minute's readings. It wraps, which a difference of two sums survives.
  uint16_t peak_sum_mv;
  uint16_t peak_mv;
};

/// All four detectors. Levels are in 32768ths of base_mv above it, so one cell is as fine as twelve.
struct PeakDetectors {
  TemperatureWatch temperature;
  uint8_t steps;       ///< Stops at 255.
  uint8_t flat_steps;  ///< Since the last new peak.
  uint8_t owed_steps;  ///< Of steep rise, before a peak counts.
  uint8_t sudden_s;    ///< How long the readings have been far from their mean.
  bool final_rise;     ///< Has been seen.
  uint16_t base_mv;
  uint16_t charge;   ///< Towards the next step, which is due at the capacity.
  int16_t peak;      ///< The highest that `older` has been.
  uint16_t peak_mv;  ///< The reading at that time.

  // Running means. The first follows the readings each second, and each other follows the one before, each
  // step.
  int16_t now;
  int16_t recent;
  int16_t older;
  int16_t oldest;
};

/// The constants that no profile changes. `make bench-sweep` moves each of them.
struct PeakShape {
  uint8_t step_q8;     ///< Of a step in a second at 1 C.
  uint8_t settle_q8;   ///< The share of the hold-off in which the voltage is not followed at all.
  uint8_t lead_q4;     ///< How far the slope is carried forward, in distances between its two measures.
  uint8_t margin;      ///< How far below zero that slope must be, for noise. In levels per 8 steps.
  uint8_t rise_steps;  ///< After a plateau, a steep rise that is shorter than this is only a bump.
  uint8_t level_rise;  ///< After the final rise, a long rise below this is flat.
  uint8_t sudden_s;    ///< A change that lasts this long is no spike.
  uint16_t fall;       ///< No cell's level falls this far within seconds,
  uint16_t leap;       ///< or rises this far.
};
constexpr PeakShape kPeakShape{43, 64, 27, 40, 60, 20, 5, 112, 288};

/// Waives the hold-off if the pack, before any fast current, rests as high as a nearly full one.
void NoteRestingStart(PeakDetectors& state, const BayStatus& bay, const PeakRules& rules);
inline void NoteRestingStart(DropDetectors& /*state*/, const BayStatus& /*bay*/, const PeakRules& /*rules*/) {
}

/// Call once a second while charging. Returns kNone, or the reason of a detector that `halts` selects.
Reason DetectEndOfCharge(DropDetectors& state, const BayStatus& bay, const PeakRules& rules, uint8_t halts);
Reason DetectEndOfCharge(PeakDetectors& state, const BayStatus& bay, const PeakRules& rules, uint8_t halts,
                         const PeakShape& shape = kPeakShape);

template <bool kAllFour>
struct DetectorsFor {
  using Type = PeakDetectors;
};
template <>
struct DetectorsFor<false> {
  using Type = DropDetectors;
};
using EndOfCharge = DetectorsFor<feature::kPeakDetectors>::Type;

inline uint16_t PeakMv(const EndOfCharge& state) { return state.peak_mv; }

}  // namespace bc100
