// The measuring circuits, as far as the stored settings depend on them.
#pragma once

namespace bc100::eeprom {

constexpr double kCurrentAmplifierGain = 20;

/// The bipolar ADC spans twice the reference, and the shunt's voltage passes the same divider as the pack's.
constexpr double SpanMa(double range_mv, double shunt_mohm) {
  return 2 * range_mv / kCurrentAmplifierGain / shunt_mohm * 1000;
}

constexpr double ShuntMohm(double range_mv, double span_ma) { return SpanMa(range_mv, 1) / span_ma; }

}  // namespace bc100::eeprom
