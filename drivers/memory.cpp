// The EEPROM, flash and CRC parts of src/base/hal.h.
#include <avr/io.h>
#include <avr/pgmspace.h>
#include <util/atomic.h>

#include "src/base/fixed_point.h"
#include "src/base/hal.h"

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

constexpr uint16_t kOneWirePolynomial = 0x8C;
constexpr uint16_t kCrc16Polynomial = 0x8408;

/// Both CRCs are reflected, so one loop serves them, in half the flash of avr-libc's two.
__attribute__((noinline)) uint16_t UpdateCrc(uint16_t crc, uint8_t byte, uint16_t polynomial) {
  crc ^= byte;
  for (uint8_t bits = 8; bits != 0; --bits) {
    // C++ cannot test the bit that a shift drops.
    __asm__("lsr %B0\n ror %A0\n brcc 1f\n eor %A0, %A1\n eor %B0, %B1\n1:\n" : "+&r"(crc) : "r"(polynomial));
  }
  return crc;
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

uint8_t OneWireCrcUpdate(uint8_t crc, uint8_t byte) {
  return LowByte(UpdateCrc(crc, byte, kOneWirePolynomial));
}
uint16_t Crc16Update(uint16_t crc, uint8_t byte) { return UpdateCrc(crc, byte, kCrc16Polynomial); }

}  // namespace hal
}  // namespace bc100
