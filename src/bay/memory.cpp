#include "src/bay/memory.h"

#include "src/base/hal.h"

namespace bc100 {
namespace {

__attribute__((noinline)) uint16_t SlotAddress(uint8_t bay, uint8_t slot) {
  uint8_t offset = slot % kProgressBytes;
  if (bay != 0) offset = Plus(offset, kProgressBytes);
  return Plus(kProgressAddress, offset);
}

/// Stored so, an erased byte means no progress.
uint8_t Inverted(uint8_t byte) { return U8(~byte); }

}  // namespace

void LongMemory::LoadProgress(uint8_t bay) {
  uint8_t lowest = kErased;
  for (uint8_t slot = kProgressBytes; slot != 0; --slot) {
    lowest = Min(lowest, LowByte(hal::ReadEeprom(SlotAddress(bay, slot))));
  }
  progress_ = Inverted(lowest);
}

// Progress n is stored in byte n mod 8, to spread the wear. A torn write then spoils only its own byte.
void LongMemory::SetProgress(uint8_t bay, uint8_t progress) {
  progress_ = progress;
  hal::UpdateEeprom(SlotAddress(bay, progress), Inverted(progress));
}

void LongMemory::EraseProgress(uint8_t bay) {
  progress_ = 0;
  for (uint8_t slot = kProgressBytes; slot != 0; --slot) hal::UpdateEeprom(SlotAddress(bay, slot), kErased);
}

}  // namespace bc100
