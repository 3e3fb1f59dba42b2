// The EEPROM, flash and CRC parts of src/hal.h, on avr-libc.
#include <avr/eeprom.h>
#include <avr/pgmspace.h>
#include <util/crc16.h>

#include "src/fixed_point.h"
#include "src/hal.h"

namespace bc100 {
namespace hal {

// NOLINTBEGIN(performance-no-int-to-ptr): avr-libc takes EEPROM addresses as pointers.
uint16_t ReadEeprom(uint16_t address) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(address);
  const uint8_t low = eeprom_read_byte(bytes);
  return U16(eeprom_read_byte(bytes + 1) << 8 | low);
}
void UpdateEeprom(uint16_t address, uint8_t value) {
  eeprom_update_byte(reinterpret_cast<uint8_t*>(address), value);
}
// NOLINTEND(performance-no-int-to-ptr)

bool EepromIsBusy() { return !eeprom_is_ready(); }

uint8_t ReadFlashByte(const uint8_t* address) { return pgm_read_byte(address); }
uintptr_t ReadFlashPointer(const void* address) { return pgm_read_word(address); }

uint8_t OneWireCrcUpdate(uint8_t crc, uint8_t byte) { return _crc_ibutton_update(crc, byte); }
uint16_t Crc16Update(uint16_t crc, uint8_t byte) { return _crc_ccitt_update(crc, byte); }

}  // namespace hal
}  // namespace bc100
