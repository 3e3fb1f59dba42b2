// What the ADC's driver hands to the charger in each tick.
#pragma once

#include <stdint.h>

#include "bc100/status.h"
#include "src/base/fixed_point.h"
#include "src/features.h"

namespace bc100 {

constexpr uint8_t kScannedChannels = kAdcChannelCount - (feature::kDieSensor ? 0 : 1);

constexpr uint8_t kConversionBits = 10;
constexpr uint8_t kOversampledBits = 12;  ///< The current and the voltage are sums of four conversions.

/// By AdcChannel.
struct RawReadings {
  uint16_t counts[kScannedChannels];

  uint16_t operator[](AdcChannel channel) const { return counts[U8(channel)]; }
};

/// A pin that the rail pulls up is converted against the rail, where the reference would spoil its reading.
/// That is too low for a cold NTC, and the chip's own is too loose for the RID.
constexpr bool IsReadAgainstRail(AdcChannel channel) {
  return channel == AdcChannel::kNtc || (board::kInternalReference && channel == AdcChannel::kRid);
}

}  // namespace bc100
