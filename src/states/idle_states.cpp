// The states in which no pack is charged.
#include "src/guards/guards.h"
#include "src/settings/settings.h"
#include "src/states/look.h"
#include "src/states/states.h"

namespace bc100 {
namespace {

constexpr uint16_t kErrorTicks = Ticks(8000);

/// For the current's zero to settle on the empty output, or its error would be learnt as a mismatch.
constexpr uint8_t kEmptyZeroTicks = feature::kFineRegulation ? Ticks(500) : 0;

Reason LoadSettings(Charger& charger) {
  const Reason fault = settings::Load();
  return fault != Reason::kNone ? fault : charger.sensors().LoadScales();
}

State CheckJumpers(Charger& charger) {
  JumperCheck& check = charger.jumper_check();
  Reason fault = Reason::kNone;
  if (check.AwaitsDrain()) {
    fault = PollDrain(charger);
    if (charger.drain().IsDone()) {
      check.NoteDrained();
      if (kEmptyZeroTicks != 0) charger.delay().Start(kEmptyZeroTicks);
    }
  } else {
    fault = check.Raise(charger.sensors(), charger.output());
  }
  if (fault == Reason::kNone) {
    if (check.IsRunning()) return State::kBatCon;
    charger.drain().ExpectVoltage();
  }
  return charger.Stop(fault);
}

}  // namespace

/// Finds the settings, or stays away from the packs.
State Initialize(Charger& charger) {
  charger.output().Disconnect();
  const Reason fault = LoadSettings(charger);
  return fault != Reason::kNone ? charger.Stop(fault) : State::kBatCon;
}

/// Checks the jumpers, looks at both bays, and starts on a pack that needs a charge.
State BatteryControl(Charger& charger) {
  if (charger.IsEntering()) {
    charger.jumper_check().Start();
    charger.survey().Start(kLooksBeforeCharge);
    charger.schedule().SkipPulses();
    // The settings are read in place, and may have stood for weeks: prove them again. The stop's wait also
    // brings readings that are made with their scales.
    return charger.Stop(LoadSettings(charger));
  }
  if (charger.jumper_check().IsRunning()) return CheckJumpers(charger);
  charger.ClearFault();
  return SurveyBays(charger);
}

/// Goes on to the other bay, or to SLEEP.
State EndCharge(Charger& charger) {
  if (charger.IsEntering()) charger.survey().Start(kBayCount);
  return SurveyBays(charger);
}

/// Opens the relays, waits, and starts again once the charger itself is sound.
State Error(Charger& charger) {
  charger.output().Disconnect();
  if (!charger.IsEntering()) {
    if (!feature::kSteadyError) return State::kInit;
    Reason fault = LoadSettings(charger);
    if (fault == Reason::kNone) fault = GuardCharger(charger.sensors(), charger.controls());
    if (fault == Reason::kNone) return State::kInit;
    charger.Stop(fault);
  }
  charger.delay().Start(kErrorTicks);
  return State::kError;
}

/// Looks at both bays now and then, and gives a finished pack its maintenance pulses.
State Sleep(Charger& charger) {
  Survey& survey = charger.survey();
  if (!survey.IsRunning()) {
    charger.delay().Start(charger.schedule().PlanRound());
    survey.Start(kBayCount);
    return State::kSleep;
  }
  if (survey.looks_left() == kBayCount) charger.schedule().BeginRound();
  return SurveyBays(charger);
}

}  // namespace bc100
