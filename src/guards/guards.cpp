#include "src/guards/guards.h"

#include "src/base/fixed_point.h"
#include "src/settings/settings.h"

namespace bc100 {
namespace {

/// No pack's voltage rises this far in a tick, beyond the millivolt for each milliamp that an ohm would add.
/// With no pack the current stops, and the output leaps towards the supply.
constexpr int16_t kPulledJumpMv = 250;
/// The current may have been read before the pull, so a large one explains no more than this does.
constexpr int16_t kMostExplainedMa = 512;

/// Above the most at which a pack may rest: more than its resistance adds, and less than the supply's
/// headroom.
constexpr uint16_t kMostLiftMv = 1280;

/// Below this, half the resting voltage is too near the noise to show a short.
constexpr uint16_t kMinHalvedMv = 768;
constexpr uint16_t kLostCellMv = 600;

/// Above what a supply step too small for the feed-forward can add.
constexpr uint16_t kOverCurrentMa = 1200;

/// What the diode, the switch's dead time and the supply reading's error can account for.
constexpr int16_t kConverterLossMv = 800;

/// Current that the sensor misses still lifts the pack's voltage by this much.
constexpr uint16_t kLiftedMv = 50;

/// Long enough for a pulled pack, whose NTC opens too, to be seen as pulled.
constexpr uint8_t kNtcFaultTicks = 16;
constexpr uint8_t kTemperatureTicks = 64;
constexpr uint16_t kTenthsPerDegree = 10;

constexpr uint8_t kMaxSaggingS = 8;

bool HasCollapsed(uint16_t voltage_mv, uint16_t rest_mv) {
  return Level(rest_mv) >= Level(kMinHalvedMv) && voltage_mv < rest_mv / 2;
}

/// Cells that short during the pause would draw too much as soon as it ends.
bool HasLostCells(uint16_t voltage_mv, uint16_t rest_mv) {
  return feature::kFineRegulation && Plus(voltage_mv, kLostCellMv) < rest_mv;
}

bool HasLeapt(int16_t rise_mv, int16_t current_ma) {
  const int16_t excess_mv = Minus(rise_mv, kPulledJumpMv);
  return excess_mv > 0 && (HighByte(excess_mv) >= HighByte(kMostExplainedMa) || excess_mv > current_ma);
}

/// A pull during the duty's first climb brings no leap, but the output still ends up near the supply.
bool IsAboveAnyPack(uint16_t voltage_mv) {
  return Level(voltage_mv) > Plus(Level(profile::max_mv()), Level(kMostLiftMv));
}

/// The duty says what the converter should give. A gap that the current does not explain is a fault.
Reason GuardConverter(const Sensors& sensors, int16_t overdrive_mv, uint16_t rest_mv) {
  // Half a millivolt for each milliamp covers the converter's and the shunt's resistance.
  if (Minus(overdrive_mv, sensors.current_ma() >> 1) < kConverterLossMv) return Reason::kNone;
  if (sensors.IsFlat()) return Reason::kReversed;
  return sensors.voltage_mv() > Plus(rest_mv, kLiftedMv) ? Reason::kCurrentSensor : Reason::kPwmControl;
}

/// The small build's supply reading is not smoothed, so it takes no chances.
bool IsNearTarget(int16_t current_ma, uint16_t target_ma) {
  return feature::kFineRegulation && current_ma >= Excess(target_ma, target_ma / 8);
}

}  // namespace

__attribute__((noinline)) Reason GuardCharger(const Sensors& sensors, const Controls& controls) {
  const ByteRange good = settings::supply_levels();
  if (sensors.supply_level() < good.low()) return Reason::kSupplyLow;
  if (sensors.supply_level() > good.high()) return Reason::kSupplyHigh;
  if (sensors.IsBoardHot()) return Reason::kBoardHot;
  if (controls.AreDisabled(kBayADisabled | kBayBDisabled)) return Reason::kNoBayEnabled;
  return Reason::kNone;
}

Reason GuardTemperature(int16_t temp_dc, Stage stage) {
  if (temp_dc < 0) return Reason::kTooCold;
  const uint16_t temp_c = MulDiv(U16(temp_dc), 1, kTenthsPerDegree);
  if (temp_c < profile::min_c()) return Reason::kTooCold;
  return temp_c >= profile::max_c(stage) ? Reason::kTooHot : Reason::kNone;
}

Reason OutputGuard::Check(const Sensors& sensors, const Output& output, uint16_t rest_mv, uint16_t target_ma,
                          int16_t overdrive_mv) {
  const uint16_t voltage_mv = sensors.voltage_mv();
  if (HasCollapsed(voltage_mv, rest_mv)) {
    return output.IsConverting() && output.WasOn() ? Reason::kShort : Reason::kRemoved;
  }
  // At full duty, a supply that came back would be switched straight onto the cells.
  if (profile::is_lithium() && output.IsAtFullDuty()) return Reason::kLowHeadroom;
  if (sensors.supply().IsSettling()) return Reason::kNone;
  if (sensors.current_ma() > I16(target_ma + kOverCurrentMa)) return Reason::kOverCurrent;
  if (!output.IsConverting()) return Reason::kNone;
  if (!output.WasOn() && HasLostCells(voltage_mv, rest_mv)) {
    // An empty bay sinks through the bleed too, but a pulled pack takes its NTC along.
    if (sensors.thermistor().fault() != Reason::kNone) return Reason::kRemoved;
    return Reason::kOverCurrent;
  }

  const int16_t rise_mv = Excess(voltage_mv, driven_mv_);
  if (HasLeapt(rise_mv, sensors.current_ma()) || IsAboveAnyPack(voltage_mv)) return Reason::kRemoved;
  if (!output.WasSteady()) return Reason::kNone;
  driven_mv_ = voltage_mv;
  // The current is read first, so it is stale in the tick in which the voltage falls or the supply jumps.
  const Reason earlier_fault = converter_fault_;
  converter_fault_ = GuardConverter(sensors, overdrive_mv, rest_mv);
  return earlier_fault == Reason::kNone ? Reason::kNone : converter_fault_;
}

bool ThermistorGuard::IsDue(Reason ntc_fault, uint8_t tick) {
  if (fault_ == Reason::kNone) fault_ = ntc_fault;
  return fault_ != Reason::kNone ? ++fault_ticks_ == kNtcFaultTicks : tick % kTemperatureTicks == 0;
}

bool HeadroomGuard::IsSagging(const Output& output, int16_t current_ma, uint16_t target_ma) {
  if (!output.IsAtFullDuty() || IsNearTarget(current_ma, target_ma)) {
    sagging_s_ = 0;
    return false;
  }
  ++sagging_s_;
  return true;
}

Reason HeadroomGuard::reason() const {
  return sagging_s_ == kMaxSaggingS ? Reason::kLowHeadroom : Reason::kNone;
}

}  // namespace bc100
