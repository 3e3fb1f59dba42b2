// The EEPROM.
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
