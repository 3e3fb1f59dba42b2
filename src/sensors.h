// ADC counts to millivolts, milliamps and degrees.
#pragma once

#include <stdint.h>

#include "bc100/codes.h"
#include "bc100/status.h"

namespace bc100 {

/// One tick's conversions, by AdcChannel.
struct RawReadings {
  uint16_t counts[kAdcChannelCount];

  uint16_t operator[](AdcChannel channel) const { return counts[static_cast<uint8_t>(channel)]; }
};

struct Readings {
  uint16_t voltage_mv;
  int16_t current_ma;
  uint16_t supply_mv;
};

/// The scale factors, and the slow channels as last read.
struct Sensors {
  uint16_t range_mv;
  uint16_t span_ma;
  uint16_t supply_range_mv;
  int8_t offset_mv;
  uint16_t mismatch_q12;  ///< Apparent mA for each mV of pack voltage, plus one half.
  uint32_t zero_ma_q8;    ///< What no current reads as, from the bottom of the span.
  uint16_t ntc_counts_q2;
  Reason ntc_fault;
  uint16_t rid_counts;
  uint16_t die_counts;
};

/// Sums over the second under way.
struct SecondSums {
  uint32_t voltage_mv;
  uint32_t rest_mv;
  int32_t current_ma;
};

/// Below this, no pack's voltage is seen.
constexpr uint16_t kFlatMv = 400;

/// Takes the scale factors from the live settings and calibration. False if the board was never calibrated.
bool LoadScales(Sensors& sensors, uint16_t calibration_address);

/// `at_rest` says that no current flows, so that what is read is the zero.
void Convert(Sensors& sensors, const RawReadings& raw, bool at_rest, Readings& readings);

/// Learns how the two dividers differ, from a reading with voltage and no current. False if it is too far.
bool LearnMismatch(Sensors& sensors, const Readings& readings);

/// Tenths of a degree, or kNoTemperature.
int16_t Temperature(const Sensors& sensors);

/// The RID's reading, as the RID table has it.
uint8_t RidLevel(const Sensors& sensors);

}  // namespace bc100
