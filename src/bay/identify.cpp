#include "src/bay/identify.h"

#include "bc100/crc16.h"
#include "src/base/hal.h"
#include "src/link/frames.h"
#include "src/sensors/ds2502.h"

namespace bc100 {

Reason ReadPackRecord(PackRecord& record) {
  auto* bytes = reinterpret_cast<uint8_t*>(&record);
  const ChipResult result = ReadDs2502(0, bytes, bytes, sizeof(record));
  if (result == ChipResult::kStuckLow) return Reason::kOneWireStuck;
  if (result == ChipResult::kBadCrc) return Reason::kBadPackData;
  if (result != ChipResult::kOk || record.magic != kPackRecordMagic) return Reason::kUnknownPack;

  uint16_t crc = kCrc16Start;
  for (uint8_t left = sizeof(record); left != 0; --left) crc = hal::Crc16Update(crc, *bytes++);
  return crc == 0 && record.version == kPackRecordVersion ? Reason::kNone : Reason::kBadPackData;
}

void ServePage(Controls& controls, uint8_t relays) {
  if (!controls.WantsPage(relays)) return;
  pack_page.result =
      ReadDs2502(controls.TakePageRequest(), pack_page.rom, pack_page.data, sizeof(pack_page.data));
}

}  // namespace bc100
