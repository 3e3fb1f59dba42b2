// CRC-16/MCRF4XX (reflected 0x1021, from 0xFFFF), for frames and stored records.
#ifndef BC100_CRC16_H_
#define BC100_CRC16_H_

#include <stddef.h>
#include <stdint.h>

namespace bc100 {

constexpr uint16_t kCrc16Start = 0xFFFF;

inline uint16_t Crc16Update(uint16_t crc, uint8_t byte) {
  crc = static_cast<uint16_t>(crc ^ byte);
  for (uint8_t bit = 0; bit < 8; ++bit) {
    crc = static_cast<uint16_t>((crc & 1U) != 0 ? (crc >> 1) ^ 0x8408U : crc >> 1);
  }
  return crc;
}

/// Zero over bytes that end with their own CRC, low byte first.
inline uint16_t Crc16(const uint8_t* bytes, size_t count, uint16_t crc = kCrc16Start) {
  for (size_t i = 0; i < count; ++i) crc = Crc16Update(crc, bytes[i]);
  return crc;
}

}  // namespace bc100

#endif  // BC100_CRC16_H_
