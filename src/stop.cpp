#include "src/stop.h"

#include "src/fixed_point.h"
#include "src/link.h"
#include "src/progress.h"

namespace bc100 {
namespace {

/// Many times what the inductor needs to empty, even into a short.
constexpr uint8_t kCurrentDecayTicks = Ticks(30);

/// A pack that trips the guards this often, with no good minute between, is not merely bouncing.
constexpr uint8_t kMaxTrips = 6;

}  // namespace

void CutOutput(Charger& charger) {
  charger.run.duty_q8 = 0;
  ClearBits(charger.drive_history, 1U);
  charger.wait_ticks = kCurrentDecayTicks;
}

State Stop(Charger& charger, Reason reason) {
  CutOutput(charger);
  charger.looks_left = 0;
  if (feature::kLookBackOff) charger.extras.look_mask = 0;

  BayStatus& bay = charger.bay;
  if (IsChargerFault(reason)) {
    charger.status.fault = reason;
    if (bay.phase == Phase::kNeedsCharge) bay.reason = reason;
    return State::kError;
  }

  if ((reason == Reason::kRemoved || reason == Reason::kOverCurrent) && ++charger.trips >= kMaxTrips) {
    charger.trips = 0;
    reason = reason == Reason::kRemoved ? Reason::kHighResistance : Reason::kPwmControl;
  }
  if (reason < Reason::kRemoved) {
    // The end of a top-off does not replace the reason that ended the fast charge.
    if (bay.phase == Phase::kCharged) return State::kEndCharge;
    bay.phase = Phase::kCharged;
    bay.reason = reason;
    SaveCharged(charger);
    return State::kEndCharge;
  }

  bay.reason = reason;
  if (reason >= Reason::kExhausted) bay.phase = Phase::kRefused;
  return reason < Reason::kTooHot ? State::kBatCon : State::kError;
}

void Enter(Charger& charger, State state) {
  if (state == charger.status.state) return;
  charger.status.state = state;
  charger.step = 0;
  charger.unpublished = true;
}

__attribute__((noinline)) BayStatus& PublishedBay(const Charger& charger) {
  return charger.status.active_bay != 0 ? bc100_status.bays[1] : bc100_status.bays[0];
}

}  // namespace bc100
