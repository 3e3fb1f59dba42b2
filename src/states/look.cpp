#include "src/states/look.h"

#include "src/bay/identify.h"
#include "src/guards/guards.h"
#include "src/settings/settings.h"

namespace bc100 {
namespace {

/// With a margin for a fast clock, and for a reading of every channel.
constexpr uint8_t kRelaySettleTicks = Ticks(board::kRelaySettleMs * 11U / 10) + 8;
constexpr uint8_t kBounceTicks = Ticks(250);

/// For the current's zero to settle. It has further to go where the dividers' mismatch is not known.
constexpr uint16_t kZeroTicks = Ticks(feature::kFineRegulation ? 1000 : 2000);

constexpr int16_t kProbeMa = 100;

State Start(Charger& charger, Stage stage, State state) {
  charger.BeginStage(stage);
  charger.delay().Start(kZeroTicks);
  return state;
}

State StartPulse(Charger& charger) {
  charger.bay().BeginPulse();
  // The climb from no duty at all would take a fifth of a short pulse.
  charger.output().StartBelow(charger.bay().status().rest_mv, charger.sensors().supply().mv());
  return Start(charger, kMaintenanceStage, State::kTrickleCharge);
}

State StartCharge(Charger& charger) {
  Bay& bay = charger.bay();
  bay.BeginCharge();
  if (bay.OwesTopOff()) {
    const State next = Start(charger, kTopOffStage, State::kTrickleCharge);
    charger.stage().Resume(bay.TopOffDoneMin());
    return next;
  }
  if (bay.WantsDischarge()) {
    bay.BeginDischarge();
    return Start(charger, kFastStage, State::kDischarge);
  }
  bay.BeginPrequal();
  return Start(charger, kPrequalStage, State::kPrequal);
}

/// Gives the pack what it needs, or names what stands in the way. `obstacle` is what the look has found so
/// far.
State Assess(Charger& charger, Reason obstacle, uint16_t last_mv) {
  Bay& bay = charger.bay();
  const State state = charger.state();
  if (obstacle == Reason::kNone) {
    bay.Recognise(charger.sensors(), last_mv);
    obstacle = bay.FindObstacle(charger.sensors());
  } else {
    bay.Disown();
  }

  const Phase phase = bay.status().phase;
  if (phase == Phase::kRefused) return state;
  if (phase == Phase::kCharged) {
    if (obstacle != Reason::kNone) return state;
    if (!bay.OwesTopOff()) {
      const bool is_due = charger.schedule().IsPulseRound() && !charger.controls().IsInhibited();
      return is_due && bay.WantsPulse() ? StartPulse(charger) : state;
    }
  }
  // ERROR is entered once for each new obstacle. After that the pack waits in silence.
  if (obstacle != Reason::kNone) return obstacle == bay.status().reason ? state : charger.Stop(obstacle);

  // A charge starts only from BATCON, after the jumper check and a look at the other bay.
  if (state != State::kBatCon) return State::kBatCon;
  const bool is_first_look = charger.survey().looks_left() == kLooksBeforeCharge - 1;
  return is_first_look ? state : StartCharge(charger);
}

State FindEmpty(Charger& charger) {
  if (charger.bay().HasPack()) charger.schedule().Quicken();
  charger.bay().NoteEmpty();
  return charger.state();
}

/// No voltage and no NTC is an empty bay, unless packs with no NTC are expected: then only current can tell.
State LookAtSilentBay(Charger& charger) {
  const bool may_hide_pack = feature::kProbe &&
                             charger.bay().Identify(charger.sensors(), false) == Reason::kNone &&
                             profile::needs_probe();
  if (!may_hide_pack) return FindEmpty(charger);
  if (!IsHeld(charger.controls())) {
    charger.BeginStage(kPrequalStage);
    charger.stage().OverrideCurrent(kProbeMa);
    charger.survey().BeginProbe();
  }
  return charger.state();
}

State Probe(Charger& charger) {
  Bay& bay = charger.bay();
  charger.ConstantCurrent();
  const Reason reason = charger.stage().HaltTrial(bay, charger.sensors(), charger.output());
  if (reason == Reason::kNone) return charger.state();

  charger.StopWithNoReason();
  charger.survey().LeaveBay();
  const bool conducts =
      reason == Reason::kTimer ? bay.status().current_ma > kProbeMa / 4 : reason != Reason::kRemoved;
  return conducts ? Assess(charger, Reason::kNone, bay.status().rest_mv) : FindEmpty(charger);
}

State Look(Charger& charger) {
  const Sensors& sensors = charger.sensors();
  Bay& bay = charger.bay();
  const bool may_look_again = charger.survey().MayLookAgain();
  charger.survey().LeaveBay();

  const uint16_t last_mv = bay.status().rest_mv;
  bay.NoteLook(sensors.voltage_mv());
  ServePage(charger.controls(), charger.output().relays());
  Reason obstacle = Reason::kReversed;
  if (!sensors.IsReversed()) {
    if (sensors.IsFlat() && sensors.thermistor().fault() == Reason::kNtcOpen) return LookAtSilentBay(charger);
    // A new pack's contacts may still be bouncing.
    if (may_look_again && !bay.HasPack()) {
      charger.survey().BeginSecondLook();
      charger.delay().Start(kBounceTicks);
      return charger.state();
    }
    obstacle = bay.Identify(sensors, true);
  }
  return Assess(charger, obstacle, last_mv);
}

State GoToNextBay(Charger& charger) {
  Survey& survey = charger.survey();
  if (survey.looks_left() == 0) {
    charger.output().Disconnect();
    survey.End();
    return State::kSleep;
  }

  const Reason fault = PollDrain(charger);
  if (fault != Reason::kNone) return charger.Stop(fault);
  if (!charger.drain().IsDone() || !charger.IsPublished()) return charger.state();

  survey.SpendLook();
  charger.bay().SwitchToOther();
  const uint8_t bay_bit = BayBit(charger.bay().index());
  if (!charger.controls().AreDisabled(bay_bit)) {
    charger.output().Connect(bay_bit);
    charger.drain().SuspectRelays();
    charger.delay().Start(kRelaySettleTicks);
    survey.BeginLook();
  }
  return charger.state();
}

}  // namespace

Reason PollDrain(Charger& charger) {
  const Reason fault = charger.drain().Poll(charger.sensors(), charger.output(), charger.delay());
  return fault != Reason::kNone ? fault : GuardCharger(charger.sensors(), charger.controls());
}

State SurveyBays(Charger& charger) {
  if (charger.survey().IsLeavingBay()) return GoToNextBay(charger);
  return charger.survey().IsProbing() ? Probe(charger) : Look(charger);
}

}  // namespace bc100
