// Sets the duty. One integrator serves both loops; its fraction dithers the PWM, so the mean is right even
// below the converter's smallest step.
#pragma once

#include "src/charger.h"

namespace bc100 {

/// The output is off from this tick to the end of each second. All but the pause's first reading are at rest.
constexpr uint8_t kPauseTick = 247;
constexpr uint8_t kRestTicks = 8;

/// Each tick, in every state: smooths the supply, and answers a step in it with the opposite step in duty.
void FollowSupply(Charger& charger, uint16_t supply_mv);

/// For three ticks from a supply step, the readings are not yet those of the new duty. A supply that keeps
/// stepping earns no more such ticks, or it would blind the guards.
inline bool IsRidingSupplyStep(const Charger& charger) {
  return feature::kFineRegulation && U8(charger.extras.supply_steps - 1) < 7;
}

/// Keeps the output on for the next tick, unless it is held or the pause is due.
void SwitchOutputOn(Charger& charger);

/// One tick at charge.current_ma.
void ConstantCurrent(Charger& charger);

/// One tick at charge.voltage_mv, with charge.current_ma as the limit.
void ConstantVoltage(Charger& charger);

/// Whether the master wants the current off and the timers stopped.
bool IsHeld(const Charger& charger);

/// Whether the readings were taken with the output on and settled.
inline bool WasDriven(const Charger& charger) { return (charger.drive_history & 6U) == 6U; }

}  // namespace bc100
