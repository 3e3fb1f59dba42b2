// The states in which no pack is charged.
#include "src/features.h"
#include "src/fixed_point.h"
#include "src/guards.h"
#include "src/jumper_check.h"
#include "src/sensors.h"
#include "src/settings.h"
#include "src/states.h"
#include "src/stop.h"
#include "src/survey.h"

namespace bc100 {
namespace {

constexpr uint16_t kErrorTicks = Ticks(8000);
constexpr uint8_t kQuickestLookMask = 7;

/// Enough for readings made with the new scale factors.
constexpr uint8_t kFreshReadingTicks = 4;

Reason LoadSettings(Charger& charger) {
  const Reason fault = FindLiveCopy(Area::kSettings).fault;
  if (!feature::kCalibration || fault != Reason::kNone) return fault;
  const Copy calibration = FindLiveCopy(Area::kCalibration);
  if (calibration.fault != Reason::kNone) return Reason::kBadCalibration;

  LoadScales(charger, calibration.address);
  const uint16_t hysteresis = SettingWord(offsetof(Settings, current_hysteresis_ma));
  charger.extras.current_hysteresis_ma = U8(hysteresis);
  charger.extras.voltage_hysteresis_mv = U8(hysteresis >> 8);
  return Reason::kNone;
}

/// To the next whole multiple of the time between looks.
uint16_t TicksToNextLook(Charger& charger) {
  uint8_t mask = Setting(offsetof(Settings, look_mask));
  if (!feature::kLookBackOff) return U16(mask * kTicksPerSecond);
  mask = U8((mask & charger.extras.look_mask) | kQuickestLookMask);
  charger.extras.look_mask = mask;
  return U16(~charger.extras.clock_ticks & U16(mask * kTicksPerSecond | 0xFFU));
}

State BeginSurvey(Charger& charger) {
  charger.looks_left = kBayCount;
  charger.step = kNextBay;
  return charger.status.state;
}

}  // namespace

/// Finds the settings, or stays away from the packs.
State Initialize(Charger& charger) {
  charger.relays = 0;
  const Reason fault = LoadSettings(charger);
  if (fault != Reason::kNone) return Stop(charger, fault);
  charger.wait_ticks = kFreshReadingTicks;
  return State::kBatCon;
}

/// Checks the jumpers, looks at both bays, and starts on a pack that needs a charge.
State BatteryControl(Charger& charger) {
  if (charger.step >= kNextBay) {
    charger.status.fault = Reason::kNone;
    return Survey(charger);
  }
  Reason fault = Reason::kNone;
  if (charger.step == 0) {
    // The settings are read in place, and may have stood for weeks: prove them again.
    fault = LoadSettings(charger);
    charger.step = kDrainOutput;
    charger.looks_left = kBayCount + 1;  // The first look only reports, so the last bay used keeps its turn.
    if (feature::kMaintenance) charger.extras.maintenance_round = false;
  } else {
    fault = JumperCheck(charger);
  }
  return fault == Reason::kNone ? State::kBatCon : Stop(charger, fault);
}

/// Goes on to the other bay, or to SLEEP.
State EndCharge(Charger& charger) { return charger.step == 0 ? BeginSurvey(charger) : Survey(charger); }

/// Opens the relays, waits, and starts again once the charger itself is sound.
State Error(Charger& charger) {
  charger.relays = 0;
  if (charger.step == 0) {
    charger.wait_ticks = kErrorTicks;
    charger.step = 1;
    return State::kError;
  }
  if (!feature::kSteadyError) return State::kInit;
  Reason fault = LoadSettings(charger);
  if (fault == Reason::kNone) fault = GuardCharger(charger);
  if (fault == Reason::kNone) return State::kInit;
  charger.status.fault = fault;
  charger.unpublished = true;
  charger.wait_ticks = kErrorTicks;
  return State::kError;
}

/// Looks at both bays now and then, and less often while nothing changes, to spare the relays.
State Sleep(Charger& charger) {
  if (charger.step >= kNextBay) return Survey(charger);
  if (feature::kMaintenance && charger.looks_left != 0) {  // Back from a maintenance pulse.
    charger.step = kNextBay;
    return State::kSleep;
  }
  charger.relays = 0;
  if (charger.step == 0 && !(feature::kMaintenance && charger.extras.maintenance_due)) {
    charger.step = kAwaitLook;
    charger.wait_ticks = TicksToNextLook(charger);
    return State::kSleep;
  }
  if (feature::kMaintenance) {
    charger.extras.maintenance_round = charger.extras.maintenance_due;
    charger.extras.maintenance_due = false;
  }
  return BeginSurvey(charger);
}

}  // namespace bc100
