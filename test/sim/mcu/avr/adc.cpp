// The ADC.
#include "test/sim/mcu/avr/harness.h"

constexpr uint8_t kEnabled = _BV(ADEN) | _BV(ADPS2) | _BV(ADPS1);  // 125 kHz

ISR(ADC_vect) {
  Mark();
  TIFR = arguments[1];
}

static uint16_t Convert() {
  ADCSRA = kEnabled | _BV(ADSC);
  loop_until_bit_is_clear(ADCSRA, ADSC);
  return ADC;
}

static void Select() {
  ADMUX = arguments[0];
  ADCSRB = arguments[1];
}

CASE(ConvertOnce) {
  Select();
  Report(Convert());
}

CASE(TimeConversions) {
  Mark();
  Convert();
  Mark();
  Convert();
  Mark();
}

CASE(TimeNewReference) {
  Convert();
  Select();
  TimeConversions();
}

// From ADC0 against VCC. The third argument switches the ADC off and on again.
CASE(SwitchAndConvertTwice) {
  Convert();
  Select();
  if (arguments[2] != 0) ADCSRA = 0;
  Report(Convert());
  Report(Convert());
}

CASE(ChangeChannelMidway) {
  ADCSRA = kEnabled | _BV(ADSC);
  _delay_us(20);
  ADMUX = 1;
  loop_until_bit_is_clear(ADCSRA, ADSC);
  Report(ADC);
}

CASE(ReadLowByteAndWait) {
  Convert();
  const uint8_t low = ADCL;
  ADMUX = 1;
  ADCSRA |= _BV(ADSC);
  loop_until_bit_is_clear(ADCSRA, ADSC);
  Report(static_cast<uint16_t>(ADCH << 8 | low));
}

// Arguments: ADTS, and what the interrupt writes to TIFR.
CASE(AutoTrigger) {
  ADCSRB = arguments[0];
  ADCSRA = kEnabled | _BV(ADATE) | _BV(ADIE);
  if (arguments[0] == 0) ADCSRA |= _BV(ADSC);
  TCCR0A = _BV(CTC0);
  OCR0A = 49;
  TCCR0B = _BV(CS01) | _BV(CS00);
}

CASE(ConvertBySleeping) {
  ADCSRA = kEnabled | _BV(ADIE);
  Sleep(arguments[0]);
  Report(ADC);
  ADCSRA = 0;
}

CASE(AbortConversion) {
  ADCSRA = kEnabled | _BV(ADSC);
  _delay_us(150);
  ADCSRA = 0;
  _delay_us(300);
  Report(ADCSRA);
}

CASE(ConvertTooFast) { ADCSRA = _BV(ADEN) | _BV(ADSC) | _BV(ADPS2); }
