#include "drivers/watchdog.h"

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <avr/wdt.h>

#include "drivers/adc.h"
#include "drivers/usi.h"
#include "src/features.h"

namespace bc100 {
namespace {

constexpr uint8_t kResetMode = _BV(WDE) | WDTO_120MS;

}  // namespace

bool WatchdogInit() {
  const uint8_t cause = MCUSR;
  MCUSR = 0;
  // The timed sequence. Interrupts are off, so wdt_enable()'s care for them would only cost bytes.
  WDTCR = _BV(WDCE) | _BV(WDE);
  WDTCR = kResetMode;
  return (cause & _BV(WDRF)) != 0;
}

void WatchdogFeed() { wdt_reset(); }

bool PowerDownOnce() {
  cli();
  if (!UsiPrepareForPowerDown()) {
    sei();
    return false;
  }
  AdcStop();
  // WDE stays set: the interrupt clears WDIE, and the period after that ends in a reset again.
  wdt_reset();
  WDTCR = kResetMode | _BV(WDIE);
  MCUCR = _BV(SE) | SLEEP_MODE_PWR_DOWN;
  sei();
  sleep_cpu();
  wdt_reset();  // A master may have woken the chip with the period all but over.
  const bool woken_by_master = bit_is_set(WDTCR, WDIE);
  UsiWake(woken_by_master);
  WDTCR = kResetMode;
  AdcResume();
  return !woken_by_master;
}

void Idle() {
  MCUCR = _BV(SE) | SLEEP_MODE_IDLE;
  sleep_cpu();
}

#if BC100_FLASH_KB >= 8
EMPTY_INTERRUPT(WDT_vect)
#else
static_assert(!feature::kPowerDown, "waking from power-down needs the handler");
#endif

}  // namespace bc100
