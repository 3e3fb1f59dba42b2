// The EEPROM and the USI.
#include "test/sim/mcu/avr/harness.h"

#include <avr/eeprom.h>

static INLINE void StartWrite(uint8_t mode) {
  EEAR = 5;
  EEDR = arguments[0];
  EECR = mode;
  EECR |= _BV(EEMPE);
  EECR |= _BV(EEPE);
}

CASE(WriteByte) {
  if (bit_is_set(MCUSR, EXTRF)) return;
  StartWrite(arguments[1]);
  Mark();
  EEAR = 6;  // Ignored while busy.
  eeprom_busy_wait();
  Mark();
  EECR |= _BV(EERE);
  Report(EEDR);
}

CASE(UseLibrary) {
  auto* last = reinterpret_cast<uint8_t*>(E2END);
  eeprom_write_byte(last, 0x42);
  eeprom_write_byte(last, 0x43);
  Report(eeprom_read_byte(last));
}

CASE(WriteTooLate) {
  EEAR = 5;
  EECR |= _BV(EEMPE);
  _delay_us(1);
  EECR |= _BV(EEPE);
  Report(EECR);
}

CASE(ReadWhileBusy) {
  StartWrite(0);
  EECR |= _BV(EERE);
}

CASE(TimeRead) {
  Mark();
  EECR |= _BV(EERE);
  Mark();
}

ISR(EE_RDY_vect) {
  Mark();
  EECR = 0;
}

CASE(InterruptWhenReady) {
  StartWrite(0);
  Mark();
  EECR |= _BV(EERIE);
}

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
