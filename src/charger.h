// The charger's whole state, and the two calls that an application makes.
#pragma once

#include <stdint.h>

#include "bc100/eeprom_layout.h"
#include "bc100/status.h"
#include "src/end_of_charge.h"
#include "src/sensors.h"

namespace bc100 {

constexpr uint16_t kTicksPerSecond = 256;
constexpr uint8_t kTicksPerNap = 32;

constexpr uint16_t Ticks(uint32_t ms) { return static_cast<uint16_t>((ms * kTicksPerSecond + 999) / 1000); }

/// What the regulator aims for.
struct ChargeParameters {
  uint16_t current_ma;
  uint16_t voltage_mv;
};

/// What ends the stage.
struct HaltParameters {
  uint8_t flags;    ///< HaltFlag bits.
  uint16_t max_mv;  ///< The profile's, at hand for every tick.
  PeakRules peak;
};

/// The settings that every tick needs, in their stored order.
struct BoardLimits {
  uint8_t min_supply;
  uint8_t max_supply;
  uint8_t current_hysteresis_ma;
  uint8_t voltage_hysteresis_mv;
  uint8_t look_mask;
};

/// What each stage starts afresh.
struct StageRun {
  bool holding;  ///< The voltage, not the current, has been the limit in this second.
  Reason ntc_fault;
  uint8_t ntc_fault_ticks;
  uint8_t sagging_s;
  SecondSums sums;
  EndOfCharge detector;
};

/// Bits of Charger::requests: what a bay is to do when it is next looked at.
enum BayRequest : uint8_t {
  kStartRequest = 1 << 0,
  kClearRequest = 1 << 1,
  kDischargeRequest = 1 << 2,
  kRecharging = 1 << 3,  ///< It was full once, and has since fallen below its recharge voltage.
};

/// All zeros is the state after a reset. The chip reaches the first 64 bytes with its shortest
/// instructions, so the most used come first.
struct Charger {
  ChargerStatus status;
  BayStatus bay;  ///< The active bay's. The other's rests in the published snapshot.
  Readings now;

  uint8_t step;         ///< Progress within the state.
  uint16_t wait_ticks;  ///< The state is not called until these have passed.
  uint8_t tick;         ///< Within the stage's second.
  uint8_t stage;
  uint8_t profile_flags;
  ChargeParameters charge;
  HaltParameters halt;

  uint16_t duty_q8;
  uint8_t
      drive_history;  ///< Bit 0: the output is on for the next tick. Bit 1: it was for the last, and so on.
  uint8_t relays;     ///< Bit 0 closes bay A's, bit 1 bay B's.
  bool unpublished;   ///< The snapshot is behind.

  int16_t overdrive_mv;  ///< What the duty would give with no losses, less the voltage that there is.
  uint16_t driven_mv;    ///< The last voltage with the output on.
  uint16_t supply_mv;    ///< Smoothed, and the one that duty_q8 is meant for.
  bool supply_stepped;
  uint8_t trips;  ///< Interruptions with no good minute between them.
  uint8_t looks_left;
  uint8_t drain_polls;
  BoardLimits limits;

  Sensors sensors;
  StageRun run;
  uint16_t charge_remainder_mas;
  PackRecord record;  ///< Its `pack` describes the active bay's, whatever the source.

  uint16_t clock_ticks;  ///< Free-running.
  uint8_t look_mask;  ///< SLEEP's time between looks, in seconds, less one. It grows while nothing changes.
  bool maintenance_due;
  bool maintenance_round;
  uint8_t requests[kBayCount];
  uint8_t page_request;  ///< 0, or the bay's relay bit in the high half and the page in the low.
  uint8_t output_timeout_s;
  uint16_t master_ma;
  uint16_t master_mv;
};

inline uint8_t& Requests(Charger& charger) { return charger.requests[charger.status.active_bay]; }

}  // namespace bc100

/// The one charger. Its first byte is the live state, which the image also names `bc100_state`.
extern "C" bc100::Charger bc100_charger;

namespace bc100 {

/// One control tick, 256 a second: readings, guards, the state's function and any command. It blocks only
/// with the current off, for 1-Wire and EEPROM work, and then for under 60 ms.
void Step(const RawReadings& raw);

/// Brings the link's snapshot up to date, unless a master is reading it. Call at every wake-up.
void Publish(Charger& charger);

/// Whether the next kTicksPerNap ticks can be slept through, and told to Nap() in place of Step().
bool MayNap(const Charger& charger);
void Nap(Charger& charger);

// The outputs, to apply after each Step().
inline bool IsDriving(const Charger& charger) { return (charger.drive_history & 1U) != 0; }
inline bool LoadIsOn(const Charger& charger) {
  return IsDriving(charger) && charger.status.state == State::kDischarge;
}
inline uint8_t Duty(const Charger& charger) {
  return IsDriving(charger) ? static_cast<uint8_t>(charger.duty_q8 >> 8) : uint8_t{0};
}

}  // namespace bc100
