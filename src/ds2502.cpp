#include "src/ds2502.h"

#include "src/fixed_point.h"
#include "src/hal.h"

namespace bc100 {
namespace {

constexpr uint8_t kReadRom = 0x33;
constexpr uint8_t kSkipRom = 0xCC;
constexpr uint8_t kReadStatus = 0xAA;
constexpr uint8_t kReadData = 0xC3;

constexpr uint8_t kFamily = 0x09;  // 0x89 is the same chip.
constexpr uint8_t kRomBytes = 8;
constexpr uint8_t kStatusBytes = 8;
constexpr uint8_t kNotRedirected = 0xFF;

uint8_t Exchange(uint8_t crc, uint8_t byte) { return hal::OneWireCrcUpdate(crc, hal::OneWireExchange(byte)); }

/// Reads `total` bytes, the last a CRC, and keeps the first `count`. Zero if the CRC holds.
uint8_t Receive(uint8_t* to, uint8_t count, uint8_t total) {
  uint8_t crc = 0;
  for (uint8_t i = 0; i != total; ++i) {
    const uint8_t byte = hal::OneWireExchange(0xFF);
    if (i < count) *to++ = byte;
    crc = hal::OneWireCrcUpdate(crc, byte);
  }
  return crc;
}

/// Zero if the chip's CRC of the command and address holds.
uint8_t Address(uint8_t command, uint8_t address) {
  hal::OneWireReset();
  hal::OneWireExchange(kSkipRom);
  return Exchange(Exchange(Exchange(Exchange(0, command), address), 0), 0xFF);
}

}  // namespace

ChipResult ReadDs2502(uint8_t page, uint8_t* rom, uint8_t* data, uint8_t count) {
  if (!hal::OneWireReset()) return ChipResult::kStuckLow;
  // The presence pulse is too brief to sample under interrupts, and an empty bus reads as all ones anyway.
  hal::OneWireExchange(kReadRom);
  const uint8_t rom_crc = Receive(rom, kRomBytes, kRomBytes);
  if (rom[0] == 0xFF) return ChipResult::kNoChip;
  if (rom_crc != 0) return ChipResult::kBadCrc;
  if ((rom[0] & 0x7FU) != kFamily) return ChipResult::kNoChip;

  if (Address(kReadStatus, 0) != 0 || Receive(data, kStatusBytes, kStatusBytes + 1) != 0)
    return ChipResult::kBadCrc;
  for (uint8_t hops = 0; data[1 + page] != kNotRedirected; ++hops) {
    page = U8(~data[1 + page]);
    if (page >= kDs2502Pages || hops == kDs2502Pages) return ChipResult::kBadCrc;
  }

  if (Address(kReadData, U8(page * kDs2502PageBytes)) != 0 ||
      Receive(data, count, kDs2502PageBytes + 1) != 0) {
    return ChipResult::kBadCrc;
  }
  return ChipResult::kOk;
}

}  // namespace bc100
