#include "src/sensors/sensors.h"

namespace bc100 {
namespace {

constexpr int16_t kReversedMa = 512;

/// A Sum is in 256ths, and each reading moves the zero by a 64th of its error.
constexpr int16_t kZeroWeight = 256 / 64;

uint8_t ToRidLevel(uint16_t counts) {
  if (!IsReadAgainstRail(AdcChannel::kRid)) return LowByte(counts / 4);
  const uint16_t level = RailToReferenceCounts(counts) / 4;
  return HighByte(level) != 0 ? 0xFF : LowByte(level);
}

}  // namespace

void Sensors::Convert(const RawReadings& raw) {
  voltage_mv_ = scales_.VoltageMv(raw[AdcChannel::kVoltage]);

  const uint16_t span_ma = scales_.span_ma();
  const int16_t apparent_ma =
      Excess(Scale(span_ma, raw[AdcChannel::kCurrent], kOversampledBits), span_ma / 2);
  current_ma_ = mismatch_.Correct(Minus(apparent_ma, zero_ma_.whole), voltage_mv_);

  supply_.Follow(Scale(scales_.supply_range_mv(), raw[AdcChannel::kSupply], kConversionBits));
  thermistor_.Follow(raw[AdcChannel::kNtc]);
  rid_level_ = ToRidLevel(raw[AdcChannel::kRid]);
  if (feature::kDieSensor) die_quarter_counts_ = LowByte(raw[AdcChannel::kDie] / 4);
}

void Sensors::FollowZero() { Accumulate(zero_ma_, I16(current_ma_ * kZeroWeight)); }

bool Sensors::IsReversed() const { return IsFlat() && HighByte(current_ma_) >= HighByte(kReversedMa); }

}  // namespace bc100
