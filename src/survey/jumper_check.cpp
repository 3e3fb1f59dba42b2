#include "src/survey/jumper_check.h"

#include "src/base/fixed_point.h"

namespace bc100 {
namespace {

/// Half a second to full duty: slow enough not to ring the output filter.
constexpr int16_t kRampQ8 = 512;

/// This much shows as a voltage, after the diode's drop. If none shows, more might go into a short.
constexpr uint16_t kMostDriveWhileFlatMv = 1280;

/// Neighbouring jumper settings differ by a quarter or more, so a sixteenth of the supply is allowed.
constexpr uint8_t kMarginDivisor = 16;

bool IsSaturated(const Sensors& sensors) {
  return Plus(Level(sensors.voltage_mv()), 1) >= Level(sensors.scales().range_mv());
}

/// Two jumpers that differ drive the current reading off its scale; 1 % of mismatch is a tenth of it.
bool ShowsCurrent(const Sensors& sensors) {
  const uint8_t limit_256ma = Plus<uint8_t>(HighByte(sensors.scales().span_ma()) / 8, 1);
  return Plus(limit_256ma, HighByte(sensors.current_ma())) >= Plus(limit_256ma, limit_256ma);
}

}  // namespace

Reason JumperCheck::Raise(Sensors& sensors, Output& output) {
  const uint8_t supply_level = sensors.supply_level();
  const uint8_t level = Level(sensors.voltage_mv());
  const uint8_t margin = Plus<uint8_t>(supply_level / kMarginDivisor, 1);
  if (level > Plus(supply_level, margin)) return Reason::kJumperMismatch;

  // A supply beyond the range cannot be compared, and the pins must not be driven past it.
  if (!IsSaturated(sensors)) {
    if (ShowsCurrent(sensors)) return Reason::kJumperMismatch;
    if (sensors.IsFlat() && Level(output.IdealMv(sensors.supply().mv())) >= Level(kMostDriveWhileFlatMv))
      return Reason::kConverterDead;
    sensors.MeasureMismatch();
    if (!output.IsAtFullDuty()) {
      output.Adjust(kRampQ8);
      output.Drive();
      return Reason::kNone;
    }
    if (Plus(level, 2 * margin) < supply_level) return Reason::kJumperMismatch;
  }
  step_ = Step::kDone;
  return sensors.AdoptMismatch() ? Reason::kNone : Reason::kJumperMismatch;
}

}  // namespace bc100
