#include "src/progress.h"

#include "src/features.h"
#include "src/fixed_point.h"
#include "src/hal.h"

namespace bc100 {
namespace {

uint16_t SlotAddress(const Charger& charger, uint8_t slot) {
  return U16(kProgressAddress + U8(charger.status.active_bay * kProgressBytes + slot % kProgressBytes));
}

// Successive values go to successive bytes, which spreads the wear. A torn write spoils only its own byte.
void Save(const Charger& charger, uint8_t progress) {
  if (feature::kResume) hal::UpdateEeprom(SlotAddress(charger, progress), U8(~progress));
}

}  // namespace

void SaveProgress(const Charger& charger) {
  if (!feature::kResume) return;
  Save(charger, U8(MulDiv(charger.bay.charge_mah, kChargeUnitsPerCapacity, charger.bay.capacity_mah) + 1));
}

void SaveCharged(const Charger& charger) { Save(charger, kProgressCharged); }

void EraseProgress(const Charger& charger) {
  if (!feature::kResume) return;
  for (uint8_t slot = 0; slot != kProgressBytes; ++slot)
    hal::UpdateEeprom(SlotAddress(charger, slot), kErased);
}

void RestoreProgress(Charger& charger) {
  if (!feature::kResume) return;
  uint8_t inverted = kErased;
  for (uint8_t slot = 0; slot != kProgressBytes; ++slot) {
    inverted = Min(inverted, U8(hal::ReadEeprom(SlotAddress(charger, slot))));
  }
  const uint8_t progress = U8(~inverted);

  BayStatus& bay = charger.bay;
  if (progress == kProgressCharged) {
    bay.phase = Phase::kCharged;
    bay.reason = Reason::kAlreadyFull;
    return;
  }
  bay.charge_mah = MulDiv(bay.capacity_mah, progress, kChargeUnitsPerCapacity);
  bay.elapsed_min = MulDiv(bay.charge_mah, 60, charger.record.pack.current_ma);
}

}  // namespace bc100
