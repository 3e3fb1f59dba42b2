#include "src/assess.h"

#include "src/bytes.h"
#include "src/features.h"
#include "src/fixed_point.h"
#include "src/guards.h"
#include "src/progress.h"
#include "src/sensors.h"
#include "src/settings.h"
#include "src/stages.h"
#include "src/stop.h"

namespace bc100 {
namespace {

/// For the current's zero to settle. It has further to go where the dividers' mismatch is not known.
constexpr uint16_t kZeroTicks = Ticks(feature::kFineRegulation ? 1000 : 2000);

/// Below this, 2 % of the current is near the zero's own error, so the zero is given longer.
constexpr uint16_t kSmallCurrentMa = 256;

void ClearFrom(BayStatus& bay, uint8_t offset) {
  ClearBytes(reinterpret_cast<uint8_t*>(&bay) + offset, U8(sizeof(bay) - offset));
}

Reason CheckPack(Charger& charger) {
  BayStatus& bay = charger.bay;
  const Reason thermal = GuardTemperature(charger, offsetof(Profile, start_max_c));
  if (bay.rest_mv > MaxMv()) return Reason::kWrongCellCount;
  if ((charger.profile_flags & kRecoversFlatPack) == 0 &&
      bay.rest_mv < ProfileWord(offsetof(Profile, min_mv))) {
    return Reason::kExhausted;
  }
  // An NTC that has been seen, and then opened, is broken, not absent.
  const bool has_none = thermal == Reason::kNtcOpen && bay.reason != Reason::kNtcOpen;
  return has_none && (charger.profile_flags & kNtcOptional) != 0 ? Reason::kNone : thermal;
}

bool WantsMaintenance(const Charger& charger) {
  if (!feature::kMaintenance || !charger.extras.maintenance_round || (charger.status.flags & kInhibited) != 0)
    return false;
  const uint8_t units = ProfileByte(offsetof(Profile, maintenance));
  return units == kEndless || charger.bay.pulses < U16(units * kPulsesPerUnit);
}

/// Moves the bay's phase on, from what has been seen and what the master has asked.
void UpdatePhase(Charger& charger, uint8_t& requests) {
  BayStatus& bay = charger.bay;
  if (bay.phase <= Phase::kEmpty) {
    const bool after_reset = bay.phase == Phase::kUnseen;
    bay.phase = Phase::kNeedsCharge;
    bay.reason = Reason::kNone;
    if (after_reset) RestoreProgress(charger);
    const bool fresh = bay.charge_mah == 0 && bay.phase == Phase::kNeedsCharge;
    if (feature::kDischarge && fresh && (charger.profile_flags & kDischargeFirst) != 0)
      requests |= kDischargeRequest;
  }

  if (bay.phase == Phase::kCharged && bay.rest_mv < ProfileWord(offsetof(Profile, recharge_mv))) {
    ResetCounters(charger);
    bay.phase = Phase::kNeedsCharge;
    requests |= kRecharging;
  }
  if (!feature::kFullLink) return;
  if ((requests & (bay.phase == Phase::kRefused ? kClearRequest : kStartRequest | kDischargeRequest)) != 0) {
    bay.phase = Phase::kNeedsCharge;
  }
  ClearBits(requests, kStartRequest | kClearRequest);
}

State StartStage(Charger& charger, Stage stage, State state) {
  Begin(charger, stage);
  charger.wait_ticks = kZeroTicks;
  RetakeZero(charger);
  if (feature::kFineRegulation) {
    if (stage == kMaintenanceStage) {
      // Start just below the knee: the climb from nothing would take a fifth of a short pulse.
      charger.run.duty_q8 = MulDiv(charger.bay.rest_mv, 0xFC00, charger.status.supply_mv);
    } else if (charger.record.pack.current_ma < kSmallCurrentMa) {
      charger.wait_ticks = 4 * kZeroTicks;
    }
  }
  return state;
}

}  // namespace

void ResetCounters(Charger& charger) {
  ClearFrom(charger.bay, offsetof(BayStatus, loaded_mv));
  EraseProgress(charger);
}

void NoteEmpty(Charger& charger) {
  BayStatus& bay = charger.bay;
  if (bay.phase > Phase::kEmpty) {
    bay.reason = Reason::kRemoved;
    if (feature::kLookBackOff) charger.extras.look_mask = 0;
    charger.trips = 0;
  }
  bay.phase = Phase::kEmpty;
  ClearFrom(bay, offsetof(BayStatus, source));
  bay.temp_dc = kNoTemperature;
  charger.requests = 0;
  EraseProgress(charger);
}

State Assess(Charger& charger, Reason obstacle) {
  BayStatus& bay = charger.bay;
  const State state = charger.status.state;
  uint8_t& requests = charger.requests;

  if (obstacle == Reason::kNone) {
    UpdatePhase(charger, requests);
    obstacle = CheckPack(charger);
  }
  if (bay.phase == Phase::kRefused) return state;
  if (bay.phase == Phase::kCharged) {
    if (obstacle != Reason::kNone || !WantsMaintenance(charger)) return state;
    ++bay.pulses;
    return StartStage(charger, kMaintenanceStage, State::kTrickleCharge);
  }
  // ERROR is entered once for each new obstacle. After that the pack waits in silence.
  if (obstacle != Reason::kNone) return obstacle == bay.reason ? state : Stop(charger, obstacle);

  // A charge starts only from BATCON, after the jumper check and a look at the other bay.
  if (state != State::kBatCon) return State::kBatCon;
  if (charger.looks_left == kBayCount) return state;

  bay.reason = Reason::kNone;
  // With no cell count there is no telling how low is safe.
  if (feature::kDischarge && (requests & kDischargeRequest) != 0 && (bay.profile_id & 0x0FU) != 0) {
    charger.status.discharged_mah = 0;
    bay.elapsed_min = 0;
    return StartStage(charger, kFastStage, State::kDischarge);
  }
  if (feature::kDischarge) ClearBits(requests, kDischargeRequest);
  return StartStage(charger, kPrequalStage, State::kPrequal);
}

}  // namespace bc100
