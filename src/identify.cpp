#include "src/identify.h"

#include "bc100/crc16.h"
#include "src/ds2502.h"
#include "src/features.h"
#include "src/fixed_point.h"
#include "src/hal.h"
#include "src/link.h"
#include "src/sensors.h"
#include "src/settings.h"

namespace bc100 {
namespace {

/// kNone with a good record, kUnknownPack if the chip has nothing to say, else why it cannot be trusted.
Reason ReadRecord(PackRecord& record) {
  auto* bytes = reinterpret_cast<uint8_t*>(&record);
  const ChipResult result = ReadDs2502(0, bytes, bytes, sizeof(record));
  if (result == ChipResult::kStuckLow) return Reason::kOneWireStuck;
  if (result == ChipResult::kBadCrc) return Reason::kBadPackData;
  if (result != ChipResult::kOk || record.magic != kPackRecordMagic) return Reason::kUnknownPack;

  uint16_t crc = kCrc16Start;
  for (uint8_t i = 0; i != sizeof(record); ++i) crc = hal::Crc16Update(crc, bytes[i]);
  return crc == 0 && record.version == kPackRecordVersion ? Reason::kNone : Reason::kBadPackData;
}

Source ReadRidRow(uint8_t level, PackSpec& pack) {
  uint8_t source = U8(Source::kRid0);
  uint8_t row = offsetof(Settings, rows);
  for (; source != U8(Source::kDefault); ++source, row = U8(row + sizeof(RidRow))) {
    const uint16_t window = SettingWord(row);
    if (level >= U8(window) && level <= U8(window >> 8)) break;
  }
  ReadSettings(U8(row + offsetof(RidRow, pack)), &pack, sizeof(pack));
  return static_cast<Source>(source);
}

}  // namespace

Reason Identify(Charger& charger, bool ask_chip) {
  PackSpec& pack = charger.record.pack;
  BayStatus& bay = charger.bay;

  bay.source = Source::kDs2502;
  const Reason chip = ask_chip ? ReadRecord(charger.record) : Reason::kUnknownPack;
  if (chip == Reason::kUnknownPack) {
    bay.source = ReadRidRow(RidLevel(charger), pack);
  } else if (chip != Reason::kNone) {
    return chip;
  }

  bay.profile_id = pack.profile_id;
  bay.capacity_mah = pack.capacity_mah;
  if (!SelectProfile(pack.profile_id)) return Reason::kUnknownPack;
  pack.current_ma = Min(pack.current_ma, SettingWord(offsetof(Settings, max_current_ma)));

  charger.profile_flags = ProfileByte(offsetof(Profile, flags));

  // A build with no voltage loop must not run such a profile at constant current.
  if (!feature::kConstantVoltage) {
    return (charger.profile_flags & (kHoldsVoltage | kLithium | kMasterControlled)) != 0
               ? Reason::kUnknownPack
               : Reason::kNone;
  }
  if ((charger.profile_flags & kLithium) != 0) {
    ClearBits(charger.profile_flags, kNtcOptional | kRecoversFlatPack);
    if ((charger.status.flags & kCalibrated) == 0) return Reason::kNotCalibrated;
  }
  return Reason::kNone;
}

bool PageIsWanted(const Charger& charger) {
  return feature::kFullLink && (U8(charger.extras.page_request >> 4) & charger.relays) != 0;
}

void ServePage(Charger& charger) {
  if (!PageIsWanted(charger)) return;
  const ChipResult result = ReadDs2502(charger.extras.page_request % kDs2502Pages, pack_page.rom,
                                       pack_page.data, sizeof(pack_page.data));
  pack_page.result = result;
  charger.extras.page_request = 0;
}

}  // namespace bc100
