// The USI.
#include "test/sim/mcu/avr/harness.h"

// Answers each byte with its complement.
ISR(USI_OVF_vect) {
  const uint8_t received = USIBR;
  USIDR = static_cast<uint8_t>(~received);
  USISR = _BV(USIOIF);
  Report(received);
}

ISR(USI_START_vect) {
  USICR &= static_cast<uint8_t>(~_BV(USISIE));
  Mark();
}

// Arguments: more bits for USICR, and the sleep mode.
CASE(Slave) {
  DDRB |= _BV(PB1);
  USIDR = 0xA5;
  USICR = static_cast<uint8_t>(_BV(USIWM0) | _BV(USICS1) | _BV(USIOIE) | arguments[0]);
  SleepForEver(arguments[1]);
}

// The data sheet's master, with DO wired back to DI through an inverter.
CASE(Master) {
  DDRB |= _BV(PB1) | _BV(PB2);
  USIDR = 0x6C;
  uint8_t strobes = 0;
  for (; bit_is_clear(USISR, USIOIF); ++strobes) USICR = _BV(USIWM0) | _BV(USICS1) | _BV(USICLK) | _BV(USITC);
  Report(strobes);
  Report(USIDR);
}
