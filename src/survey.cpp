#include "src/survey.h"

#include "src/assess.h"
#include "src/bytes.h"
#include "src/features.h"
#include "src/fixed_point.h"
#include "src/guards.h"
#include "src/identify.h"
#include "src/meter.h"
#include "src/regulator.h"
#include "src/sensors.h"
#include "src/stages.h"
#include "src/stop.h"

namespace bc100 {
namespace {

constexpr uint16_t kDrainedMv = 256;
constexpr uint8_t kDrainPollTicks = 101;  // Three naps and a waking.
constexpr uint8_t kMaxDrainPolls = 40;

/// With a margin for a fast clock, and for a reading of every channel.
constexpr uint8_t kRelaySettleTicks = Ticks(board::kRelaySettleMs * 11U / 10) + 8;

constexpr uint8_t kBounceTicks = Ticks(250);
constexpr uint16_t kProbeMa = 100;

State NextBay(Charger& charger) {
  const State state = charger.status.state;
  if (charger.looks_left == 0) {
    charger.relays = 0;
    charger.step = 0;
    return State::kSleep;
  }

  const Reason fault = Drain(charger);
  if (fault != Reason::kNone) return Stop(charger, fault);
  // The bay that is being left must reach the snapshot first.
  if (!IsDrained(charger) || charger.unpublished) return state;

  --charger.looks_left;
  charger.status.active_bay ^= 1U;
  CopyObject(charger.bay, PublishedBay(charger));
  const uint8_t requests = charger.other_requests;
  charger.other_requests = charger.requests;
  charger.requests = requests;
  const uint8_t bay_bit = U8(charger.status.active_bay + 1);
  if (feature::kFullLink && (charger.status.flags & bay_bit) != 0) return state;

  charger.relays = bay_bit;
  charger.wait_ticks = kRelaySettleTicks;
  charger.step = kLook;
  return state;
}

State Look(Charger& charger) {
  const bool silent = IsFlat(charger.now) && charger.now.ntc_fault == Reason::kNtcOpen;
  const bool reversed = IsReversed(charger);
  // A new pack's contacts may still be bouncing.
  if (feature::kSecondLook && charger.step == kLook && charger.bay.phase <= Phase::kEmpty && !silent &&
      !reversed) {
    charger.step = kLookAgain;
    charger.wait_ticks = kBounceTicks;
    return charger.status.state;
  }
  charger.step = kNextBay;
  charger.unpublished = true;
  charger.bay.rest_mv = charger.now.voltage_mv;
  charger.bay.current_ma = 0;
  ServePage(charger);

  if (reversed || !silent) return Assess(charger, reversed ? Reason::kReversed : Identify(charger, true));

  // No voltage and no NTC is an empty bay, unless packs with no NTC are expected: then only current can tell.
  constexpr uint8_t kProbeFlags = kNtcOptional | kRecoversFlatPack;
  if (feature::kProbe && Identify(charger, false) == Reason::kNone &&
      (charger.profile_flags & kProbeFlags) == kProbeFlags) {
    if (IsHeld(charger)) return charger.status.state;
    Begin(charger, kPrequalStage);
    charger.charge.current_ma = kProbeMa;
    charger.step = kProbe;
  } else {
    NoteEmpty(charger);
  }
  return charger.status.state;
}

State Probe(Charger& charger) {
  ConstantCurrent(charger);
  const Reason trip = GuardOutput(charger);
  const bool over = Measure(charger);
  ++charger.run.tick;
  if (trip == Reason::kNone && !over) return charger.status.state;

  CutOutput(charger);
  charger.step = kNextBay;
  charger.unpublished = true;
  const bool conducts =
      trip == Reason::kNone ? charger.bay.current_ma > I16(kProbeMa / 4) : trip != Reason::kRemoved;
  if (conducts) return Assess(charger, Reason::kNone);
  NoteEmpty(charger);
  return charger.status.state;
}

}  // namespace

Reason Drain(Charger& charger) {
  // One reading with the relays open is needed before the voltage means anything.
  const uint8_t relays = charger.relays;
  const uint8_t polls = U8(charger.drain_polls + 1);
  charger.relays = 0;
  charger.drain_polls = 0;
  if (relays != 0 || Level(charger.now.voltage_mv) >= Level(kDrainedMv)) {
    if (polls == kMaxDrainPolls) return Reason::kRelayStuck;
    charger.drain_polls = polls;
    charger.wait_ticks = kDrainPollTicks;
  }
  return GuardCharger(charger);
}

State Survey(Charger& charger) {
  if (charger.step == kNextBay) return NextBay(charger);
  return feature::kProbe && charger.step == kProbe ? Probe(charger) : Look(charger);
}

}  // namespace bc100
