#include "src/settings/storage.h"

#include "bc100/crc16.h"
#include "bc100/settings_limits.h"
#include "src/base/fixed_point.h"
#include "src/base/hal.h"
#include "src/features.h"

namespace bc100 {
namespace {

constexpr uint8_t kFirstProfile = offsetof(Settings, profiles);
constexpr uint8_t kPastProfiles = kFirstProfile + kProfileSlots * sizeof(Profile);

constexpr ByteLimit kCalibrationLimits[] = {BC100_CALIBRATION_LIMITS};
constexpr ByteLimit kSettingsLimits[] = {BC100_SETTINGS_LIMITS};
constexpr ByteLimit kProfileLimits[] = {BC100_PROFILE_LIMITS};
constexpr uint8_t kCalibrationLimitBytes = feature::kCalibration ? sizeof(kCalibrationLimits) : 0;

/// Offset, minimum and width of each limit, in the order that one pass over a copy meets them: the
/// calibration's, which the settings' first offset ends, then the settings', then the first profile's.
struct LimitTable {
  uint8_t bytes[kCalibrationLimitBytes + sizeof(kSettingsLimits) + sizeof(kProfileLimits)];
};

template <size_t kCount>
constexpr size_t Append(LimitTable& table, size_t at, const ByteLimit (&limits)[kCount], size_t base) {
  for (size_t i = 0; i < kCount; ++i) {
    table.bytes[at++] = U8(base + limits[i].offset);
    table.bytes[at++] = limits[i].min;
    table.bytes[at++] = U8(limits[i].max - limits[i].min);
  }
  return at;
}

constexpr LimitTable MakeLimitTable() {
  LimitTable table{};
  size_t at = feature::kCalibration ? Append(table, 0, kCalibrationLimits, 0) : 0;
  at = Append(table, at, kSettingsLimits, 0);
  Append(table, at, kProfileLimits, kFirstProfile);
  return table;
}
static_assert(kSettingsLimits[0].offset <= kCalibrationLimits[1].offset, "the calibration's list must end");

static_assert(kPastProfiles + kProfileLimits[0].offset >= sizeof(Settings), "no limit past the last profile");

constexpr LimitTable kLimits BC100_IN_FLASH = MakeLimitTable();

bool IsCalibration(Area area) { return feature::kCalibration && area == Area::kCalibration; }

uint8_t SizeOf(Area area) { return U8(IsCalibration(area) ? sizeof(Calibration) : sizeof(Settings)); }

__attribute__((noinline)) uint16_t OtherCopy(uint16_t address) {
  // Both first copies, and neither second one, start below the offset.
  return address < kSecondCopyOffset ? Plus(address, kSecondCopyOffset) : Minus(address, kSecondCopyOffset);
}

/// Judges all but the version byte.
Reason CheckBody(Area area, uint16_t address) {
  uint8_t next_limit = IsCalibration(area) ? uint8_t{0} : kCalibrationLimitBytes;
  const uint8_t size = SizeOf(area);
  uint16_t crc = kCrc16Start;
  Reason fault = Reason::kNone;
  uint8_t slot_shift = 0;
  for (uint8_t offset = 1; offset != size; ++offset) {
    const uint8_t value = LowByte(ReadCopy(address, offset));
    const uint8_t* limit = &kLimits.bytes[next_limit];
    if (Plus(hal::ReadFlashByte(limit), slot_shift) == offset) {
      const uint8_t above_min = Minus(value, hal::ReadFlashByte(++limit));
      if (above_min > hal::ReadFlashByte(++limit)) fault = Reason::kSettingsAbsurd;
      next_limit = Plus(next_limit, sizeof(ByteLimit));
      if (next_limit == sizeof(kLimits)) {
        next_limit = sizeof(kLimits) - sizeof(kProfileLimits);  // The same limits serve the next slot.
        slot_shift = Plus(slot_shift, sizeof(Profile));
      }
    }
    crc = hal::Crc16Update(crc, value);
  }
  return crc != 0 ? Reason::kSettingsCorrupt : fault;
}

uint16_t SpareCopy(Area area) { return OtherCopy(FindLiveCopy(area).address); }

}  // namespace

__attribute__((noinline)) uint16_t ReadCopy(uint16_t address, uint8_t offset) {
  const bool has_one_copy = !feature::kFullLink && !feature::kCalibration;
  return hal::ReadEeprom(Plus(has_one_copy ? kSettingsAddress : address, offset));
}

Copy FindLiveCopy(Area area) {
  Copy copy{Reason::kSettingsBlank, IsCalibration(area) ? kCalibrationAddress : kSettingsAddress};
  for (;;) {
    const uint8_t version = LowByte(ReadCopy(copy.address, 0));
    if (version != kErased) {
      copy.fault = version == kEepromVersion ? CheckBody(area, copy.address) : Reason::kSettingsVersion;
    }
    if (!feature::kFullLink || copy.fault == Reason::kNone || copy.address >= kSecondCopyOffset) break;
    copy.address = Plus(copy.address, kSecondCopyOffset);
  }
  return copy;
}

bool StageByte(Area area, uint8_t offset, uint8_t value) {
  if (offset == 0 || offset >= SizeOf(area)) return false;
  const uint16_t spare = SpareCopy(area);
  // A damaged copy may still have its version, and must not go live early.
  hal::UpdateEeprom(spare, kErased);
  hal::UpdateEeprom(Plus(spare, offset), value);
  return true;
}

Reason Commit(Area area) {
  const uint16_t spare = SpareCopy(area);
  const Reason fault = CheckBody(area, spare);
  if (fault != Reason::kNone) return fault;

  hal::UpdateEeprom(spare, kEepromVersion);
  uint16_t retired = OtherCopy(spare);
  hal::UpdateEeprom(retired, kErased);
  // Spoil its CRC too, or a second commit would bring it back.
  ++retired;
  hal::UpdateEeprom(retired, U8(~hal::ReadEeprom(retired)));
  return Reason::kNone;
}

}  // namespace bc100
