// Timer0, Timer1 and the watchdog.
#include "test/sim/mcu/avr/harness.h"

#include <avr/wdt.h>

ISR(TIMER0_OVF_vect) { Mark(); }
ISR(TIMER0_COMPA_vect, ISR_ALIASOF(TIMER0_OVF_vect));
ISR(TIMER0_COMPB_vect, ISR_ALIASOF(TIMER0_OVF_vect));
ISR(TIMER1_OVF_vect, ISR_ALIASOF(TIMER0_OVF_vect));
ISR(WDT_vect, ISR_ALIASOF(TIMER0_OVF_vect));

CASE(RunTimer0) {
  OCR0A = 99;
  OCR0B = 40;
  TCCR0A = arguments[0];
  TIMSK = arguments[2];
  PRR = arguments[3];
  TCCR0B = arguments[1];
}

CASE(CompareSixteenBits) {
  TCCR0A = _BV(TCW0);
  OCR0B = 0x12;
  OCR0A = 0x34;
  TCCR0B = _BV(CS01);
  loop_until_bit_is_set(TIFR, OCF0A);
  const uint8_t low = TCNT0L;
  _delay_us(500);  // The high byte was latched with the low.
  Report(static_cast<uint16_t>(TCNT0H << 8 | low));
}

CASE(WriteCountAtCompare) {
  OCR0A = 10;
  TCNT0L = arguments[0];
  TCCR0B = _BV(CS01);
  _delay_us(20);
  Report(TIFR & _BV(OCF0A));
}

CASE(MissCtcTop) {
  TCCR0A = _BV(CTC0);
  OCR0A = 10;
  TCNT0L = 200;
  TIMSK = _BV(OCIE0A);
  Mark();
  TCCR0B = _BV(PSR0) | _BV(CS01);
}

CASE(CountAcrossPowerDown) {
  WDTCR = _BV(WDIE);
  TCCR0B = _BV(CS02) | _BV(CS00);
  Sleep(arguments[0]);
  Report(TCNT0L);
}

static void StartPll(uint8_t mode) {
  PLLCSR = static_cast<uint8_t>(_BV(PLLE) | mode);
  _delay_us(100);
  loop_until_bit_is_set(PLLCSR, PLOCK);
  PLLCSR |= _BV(PCKE);
}

// Arguments: TCCR1A, TCCR1B, OCR1B and PLLCSR's LSM, or 1 for no PLL.
CASE(RunPwm) {
  if (arguments[3] != 1) StartPll(arguments[3]);
  OCR1B = arguments[2];
  TCCR1A = arguments[0];
  TCCR1B = arguments[1];
  DDRB |= _BV(PB2) | _BV(PB3);
}

CASE(PwmThenPowerDown) {
  RunPwm();
  SleepForEver(SLEEP_MODE_PWR_DOWN);
}

CASE(PwmThenClearShadow) {
  RunPwm();
  Report(TCCR1C);
  TCCR1C = 0;
  Report(TCCR1A);
}

CASE(TenBitPwm) {
  TC1H = 3;
  OCR1C = 0xFF;
  TC1H = 1;
  RunPwm();
  TC1H = 0;
  const uint8_t low = OCR1C;
  Report(static_cast<uint16_t>(TC1H << 8 | low));
}

CASE(TimePllLock) {
  PLLCSR = _BV(PLLE);
  Mark();
  loop_until_bit_is_set(PLLCSR, PLOCK);
  Mark();
}

CASE(UsePllTooSoon) {
  PLLCSR = _BV(PLLE);
  PLLCSR |= _BV(PCKE);
}

CASE(OverflowTimer1) {
  StartPll(0);
  OCR1C = 199;
  TIMSK = _BV(TOIE1);
  TCCR1B = 6;  // PCK / 32
}

static void StopWatchdog() {
  MCUSR = 0;
  wdt_disable();
}

CASE(SetWatchdog) {
  Report(MCUSR);
  StopWatchdog();
  if (result_count > 1) return;
  WDTCR = arguments[0];
  SleepForEver(SLEEP_MODE_PWR_DOWN);
}

CASE(KickWatchdog) {
  wdt_enable(WDTO_15MS);
  for (uint8_t i = 0; i < 5; ++i) {
    _delay_ms(10);
    wdt_reset();
  }
  wdt_disable();
}

CASE(ClearWdeWithoutSequence) {
  WDTCR = _BV(WDE);
  WDTCR = 0;
  Report(WDTCR);
  WDTCR = _BV(WDCE) | _BV(WDE);
  _delay_us(1);
  WDTCR = 0;
  Report(WDTCR);
  wdt_disable();
  Report(WDTCR);
}

CASE(LeaveWdrfSet) {
  wdt_disable();
  if (bit_is_clear(MCUSR, WDRF)) wdt_enable(WDTO_60MS);
}
