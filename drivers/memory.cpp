// The EEPROM, flash and CRC parts of src/hal.h.
#include <avr/io.h>
#include <avr/pgmspace.h>
#include <util/atomic.h>
#include <util/crc16.h>

#include "src/fixed_point.h"
#include "src/hal.h"

namespace bc100 {
namespace hal {

bool EepromIsBusy() { return bit_is_set(EECR, EEPE); }

namespace {

// Not avr-libc's: with no call to outside code, shrink can spare the interrupts their pushes.
__attribute__((noinline)) uint8_t ReadEepromByte(uint16_t address) {
  while (EepromIsBusy()) continue;
  if (E2END > 0xFF) EEARH = U8(address >> 8);
  EEARL = U8(address);
  EECR |= _BV(EERE);
  return EEDR;
}

}  // namespace

uint16_t ReadEeprom(uint16_t address) {
  const uint8_t low = ReadEepromByte(address);
  return U16(ReadEepromByte(U16(address + 1)) << 8 | low);
}

__attribute__((noinline)) void UpdateEeprom(uint16_t address, uint8_t value) {
  if (ReadEepromByte(address) == value) return;
  EECR = 0;  // Erase and write in one operation.
  EEDR = value;
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
    EECR |= _BV(EEMPE);
    EECR |= _BV(EEPE);
  }
}

uint8_t ReadFlashByte(const uint8_t* address) { return pgm_read_byte(address); }
uintptr_t ReadFlashPointer(const void* address) { return pgm_read_word(address); }

uint8_t OneWireCrcUpdate(uint8_t crc, uint8_t byte) { return _crc_ibutton_update(crc, byte); }
uint16_t Crc16Update(uint16_t crc, uint8_t byte) { return _crc_ccitt_update(crc, byte); }

}  // namespace hal
}  // namespace bc100
