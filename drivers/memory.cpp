// The EEPROM, flash and CRC parts of src/hal.h, on avr-libc.
#include <avr/eeprom.h>
#include <avr/pgmspace.h>
#include <util/crc16.h>

#include "src/hal.h"

namespace bc100 {
namespace hal {

// NOLINTBEGIN(performance-no-int-to-ptr): avr-libc takes EEPROM addresses as pointers.
uint16_t ReadEeprom(uint16_t address) { return eeprom_read_word(reinterpret_cast<const uint16_t*>(address)); }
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
