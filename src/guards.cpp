#include "src/guards.h"

#include "src/features.h"
#include "src/fixed_point.h"
#include "src/regulator.h"
#include "src/sensors.h"
#include "src/settings.h"

namespace bc100 {
namespace {

/// No pack's voltage rises this far in a tick, beyond the millivolt for each milliamp that an ohm would add.
/// With no pack the current stops, and the output leaps towards the supply.
constexpr int16_t kPulledJumpMv = 250;

/// Below this, half the resting voltage is too near the noise to show a short.
constexpr uint16_t kMinHalvedMv = 768;
constexpr int16_t kSuddenFallMv = 256;
constexpr uint16_t kLostCellMv = 600;

/// Above what a supply step too small for the feed-forward can add.
constexpr uint16_t kOverCurrentMa = 1200;

/// What the diode, the switch's dead time and the supply reading's error can account for.
constexpr int16_t kConverterLossMv = 800;

/// Long enough for a pulled pack, whose NTC opens too, to be seen as pulled.
constexpr uint8_t kNtcFaultTicks = 16;
constexpr uint8_t kTemperatureTicks = 64;

/// The duty says what the converter should give. A gap that the current does not explain is a fault.
Reason GuardConverter(const Charger& charger) {
  const Readings& now = charger.now;
  // Half a millivolt for each milliamp covers the converter's and the shunt's resistance.
  if (I16(charger.overdrive_mv - (now.current_ma >> 1)) < kConverterLossMv) return Reason::kNone;
  if (IsFlat(now)) return Reason::kReversed;
  // Current that the sensor misses still lifts the pack's voltage.
  return now.voltage_mv > U16(charger.bay.rest_mv + 50) ? Reason::kCurrentSensor : Reason::kPwmControl;
}

}  // namespace

__attribute__((noinline)) Reason GuardCharger(const Charger& charger) {
  const uint16_t limits = SettingWord(offsetof(Settings, min_supply));
  if (charger.now.supply_level < U8(limits)) return Reason::kSupplyLow;
  if (charger.now.supply_level > U8(limits >> 8)) return Reason::kSupplyHigh;
  if (feature::kDieSensor && charger.extras.board_hot) return Reason::kBoardHot;
  constexpr uint8_t kBothDisabled = kBayADisabled | kBayBDisabled;
  if (feature::kFullLink && (charger.status.flags & kBothDisabled) == kBothDisabled)
    return Reason::kNoBayEnabled;
  return Reason::kNone;
}

Reason GuardOutput(Charger& charger) {
  const Readings& now = charger.now;
  const bool converting = charger.run.duty_q8 != 0;
  const bool was_on = (charger.drive_history & 2U) != 0;
  if (Level(charger.bay.rest_mv) >= Level(kMinHalvedMv) && now.voltage_mv < charger.bay.rest_mv / 2) {
    return converting && was_on ? Reason::kShort : Reason::kRemoved;
  }
  if (IsRidingSupplyStep(charger)) return Reason::kNone;
  if (now.current_ma > I16(charger.charge.current_ma + kOverCurrentMa)) return Reason::kOverCurrent;
  if (!converting) return Reason::kNone;
  // Cells that short during the pause would draw too much as soon as it ends.
  if (feature::kFineRegulation && !was_on && U16(now.voltage_mv + kLostCellMv) < charger.bay.rest_mv)
    return Reason::kOverCurrent;

  const uint8_t max_level = Level(MaxMv());
  const int16_t rise_mv = I16(now.voltage_mv - charger.driven_mv);
  if (rise_mv > I16(kPulledJumpMv + (now.current_ma < 0 ? 0 : now.current_ma)) ||
      Level(now.voltage_mv) > U8(max_level + max_level / 4 + 1)) {
    return Reason::kRemoved;
  }
  if (!WasDriven(charger)) return Reason::kNone;
  charger.driven_mv = now.voltage_mv;
  // The current is read before the voltage, so after a sudden fall it is stale until the next tick.
  return rise_mv < -kSuddenFallMv ? Reason::kNone : GuardConverter(charger);
}

__attribute__((noinline)) Reason GuardTemperature(Charger& charger, uint8_t max_c_offset) {
  charger.bay.temp_dc = kNoTemperature;
  if (charger.now.ntc_fault != Reason::kNone) return charger.now.ntc_fault;
  const int16_t temp_dc = Temperature(charger);
  charger.bay.temp_dc = temp_dc;
  if (temp_dc < 0) return Reason::kTooCold;
  const uint16_t temp_c = MulDiv(U16(temp_dc), 1, 10);
  if (temp_c < ProfileByte(offsetof(Profile, min_c))) return Reason::kTooCold;
  return temp_c >= ProfileByte(max_c_offset) ? Reason::kTooHot : Reason::kNone;
}

Reason GuardThermistor(Charger& charger) {
  // A pack that was accepted with no NTC has no temperature to lose, until one shows itself.
  if (U8(charger.bay.temp_dc >> 8) == U8(kNoTemperature >> 8) && charger.now.ntc_fault != Reason::kNone)
    return Reason::kNone;

  // One bad reading is enough, even if the next is good.
  if (charger.run.ntc_fault == Reason::kNone) charger.run.ntc_fault = charger.now.ntc_fault;
  charger.now.ntc_fault = charger.run.ntc_fault;
  const bool due = charger.run.ntc_fault != Reason::kNone ? ++charger.run.ntc_fault_ticks == kNtcFaultTicks
                                                          : charger.run.tick % kTemperatureTicks == 0;
  if (!due) return Reason::kNone;
  const uint8_t limit =
      charger.stage == kPrequalStage ? offsetof(Profile, start_max_c) : offsetof(Profile, max_c);
  return GuardTemperature(charger, limit);
}

}  // namespace bc100
