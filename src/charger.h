// The charger's whole state, and the calls that drive it.
#pragma once

#include <stdint.h>

#include "bc100/eeprom_layout.h"
#include "bc100/status.h"
#include "src/end_of_charge.h"
#include "src/features.h"
#include "src/fixed_point.h"

namespace bc100 {

constexpr uint16_t kTicksPerSecond = 256;
constexpr uint8_t kTicksPerNap = 32;

constexpr uint16_t Ticks(uint32_t ms) { return U16((ms * kTicksPerSecond + 999) / 1000); }

/// One tick's conversions, by AdcChannel.
struct RawReadings {
  uint16_t counts[kAdcChannelCount - (feature::kDieSensor ? 0 : 1)];

  uint16_t operator[](AdcChannel channel) const { return counts[U8(channel)]; }
};

struct Readings {
  uint16_t voltage_mv;
  int16_t current_ma;
  uint16_t ntc_counts;  ///< In quarters where the build smooths it.
  Reason ntc_fault;
  uint8_t rid_level;     ///< A quarter of its counts.
  uint8_t supply_level;  ///< In kSupplyUnitMv.
};

/// What the regulator aims for.
struct ChargeParameters {
  uint16_t current_ma;  ///< While the output is on, so a little above the mean.
  uint16_t voltage_mv;
};

/// What ends the stage. Its time and voltages are read from the profile when they are needed.
struct HaltParameters {
  uint8_t flags;  ///< HaltFlag bits.
  PeakRules peak;
};

/// Sums over the second under way.
struct SecondSums {
  Sum voltage_mv;
  Sum current_ma;
  uint16_t rest_mv;  ///< Modulo 65536.
};

/// What each stage starts afresh.
struct StageRun {
  uint16_t duty_q8;
  uint8_t tick;  ///< Within the second.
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

/// What only the ATtiny861's features need.
struct Extras {
  uint16_t range_mv;  ///< This and the next three are calibrated.
  uint16_t span_ma;
  uint16_t supply_range_mv;
  int8_t offset_mv;
  uint16_t mismatch_q12;  ///< Apparent mA for each mV of pack voltage, plus one half.

  uint16_t zero_readings;
  uint16_t check_sum;  ///< Of the jumper check's readings in this step.
  uint8_t check_readings;
  uint8_t current_hysteresis_ma;
  uint8_t voltage_hysteresis_mv;
  uint8_t supply_steps;  ///< A bit for each of the last eight ticks, the newest lowest.
  bool board_hot;

  uint16_t clock_ticks;  ///< Free-running.
  uint8_t look_mask;  ///< SLEEP's time between looks, in seconds, less one. It grows while nothing changes.
  bool maintenance_due;
  bool maintenance_round;

  uint8_t page_request;  ///< 0, or the bay's relay bit in the high half and the page in the low.
  uint8_t output_timeout_s;
  uint16_t master_ma;
  uint16_t master_mv;
};

/// All zeros is the state after a reset.
struct CoreState {
  ChargerStatus status;
  BayStatus bay;  ///< The active bay's. The other's rests in the published snapshot.
  Readings now;

  uint8_t step;         ///< Progress within the state.
  uint16_t wait_ticks;  ///< The state is not called until these have passed.
  uint8_t stage;
  uint8_t profile_flags;
  uint8_t
      drive_history;  ///< Bit 0: the output is on for the next tick. Bit 1: it was for the last, and so on.
  uint8_t relays;     ///< Bit 0 closes bay A's, bit 1 bay B's.
  bool unpublished;   ///< The snapshot is behind.
  uint8_t looks_left;
  uint8_t requests;    ///< The active bay's.
  uint16_t driven_mv;  ///< The last voltage with the output on.
  ChargeParameters charge;
  StageRun run;
  HaltParameters halt;

  uint8_t other_requests;
  uint8_t trips;  ///< Interruptions with no good minute between them.
  uint8_t drain_polls;
  int16_t overdrive_mv;  ///< What the duty would give with no losses, less the voltage that there is.
  Sum zero;              ///< What no current reads as.
  uint16_t charge_remainder_mas;
  PackRecord record;  ///< Its `pack` describes the active bay's, whatever the source.
};

template <bool kHasExtras>
struct ChargerState : CoreState {
  Extras extras;
};

/// The ATtiny461 has no RAM for the extras. They are never defined there, so a stray use does not link.
template <>
struct ChargerState<false> : CoreState {
  static Extras extras;
};

using Charger = ChargerState<feature::kRoomy>;

}  // namespace bc100

/// The one charger. Its first byte is the live state, which the image also names `bc100_state`.
extern "C" bc100::Charger bc100_charger;

namespace bc100 {

/// One control tick, 256 a second: readings, guards, the state's function and any command. It blocks only
/// with the current off, for 1-Wire and EEPROM work, and then for under 100 ms.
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
  return IsDriving(charger) ? U8(charger.run.duty_q8 >> 8) : uint8_t{0};
}

}  // namespace bc100
