#include "drivers/chip.h"

#include <avr/interrupt.h>

#include "drivers/adc.h"
#include "drivers/pins.h"
#include "drivers/pwm.h"
#include "drivers/usi.h"
#include "drivers/watchdog.h"
#include "src/led.h"

namespace bc100 {
namespace {

void ShowStatus() {
  if (feature::kLed) SetLed(LedIsOn(bc100_charger));
}

}  // namespace

void ChipInit() {
  if (WatchdogInit()) bc100_charger.status.flags = kWatchdogReset;
  PinsInit();
  PwmInit();
  UsiInit();
  AdcInit();
  sei();
}

bool ChipStep() {
  Charger& charger = bc100_charger;
  const bool due = AdcTickIsReady();
  if (due) {
    Step(AdcReadings());
    PwmSet(Duty(charger));
    if (feature::kDischarge) SetLoad(LoadIsOn(charger));
    SetRelays(charger.relays);
    ShowStatus();
    UsiTick();
    AdcTickDone();
    WatchdogFeed();
  }
  Publish(charger);
  return due;
}

void ChipSleep() {
  while (MayNap(bc100_charger) && PowerDownOnce()) {
    Nap(bc100_charger);
    ShowStatus();
  }
  Idle();
}

}  // namespace bc100
