#include "src/settings.h"

#include "bc100/crc16.h"
#include "bc100/settings_limits.h"
#include "src/features.h"
#include "src/fixed_point.h"
#include "src/hal.h"

namespace bc100 {
namespace {

// A profile is read where it is stored: a copy would take 40 bytes of RAM.
uint16_t settings_address;
uint8_t profile_offset;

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

uint16_t OtherCopy(uint16_t address) {
  // Both first copies, and neither second one, start below the offset.
  return U16(address < kSecondCopyOffset ? address + kSecondCopyOffset : address - kSecondCopyOffset);
}

__attribute__((noinline)) uint16_t CopyWord(uint16_t address, uint8_t offset) {
  return hal::ReadEeprom(U16((feature::kFullLink ? address : kSettingsAddress) + offset));
}

/// Judges all but the version byte.
Reason CheckBody(Area area, uint16_t address) {
  const uint8_t* limit = &kLimits.bytes[IsCalibration(area) ? 0 : kCalibrationLimitBytes];
  const uint8_t size = SizeOf(area);
  uint16_t crc = kCrc16Start;
  Reason fault = Reason::kNone;
  uint8_t slot_shift = 0;
  for (uint8_t offset = 1; offset != size; ++offset) {
    const uint8_t value = U8(CopyWord(address, offset));
    if (U8(hal::ReadFlashByte(limit) + slot_shift) == offset) {
      const uint8_t above_min = U8(value - hal::ReadFlashByte(++limit));
      if (above_min > hal::ReadFlashByte(++limit)) fault = Reason::kSettingsAbsurd;
      ++limit;
      if (U8(reinterpret_cast<uintptr_t>(limit)) == U8(reinterpret_cast<uintptr_t>(&kLimits + 1))) {
        limit -= sizeof(kProfileLimits);  // The same limits serve the next slot.
        slot_shift = U8(slot_shift + sizeof(Profile));
      }
    }
    crc = hal::Crc16Update(crc, value);
  }
  return crc != 0 ? Reason::kSettingsCorrupt : fault;
}

uint16_t SpareCopy(Area area) { return OtherCopy(FindLiveCopy(area).address); }

}  // namespace

Copy FindLiveCopy(Area area) {
  Copy copy{Reason::kSettingsBlank, IsCalibration(area) ? kCalibrationAddress : kSettingsAddress};
  for (;;) {
    const uint8_t version = U8(CopyWord(copy.address, 0));
    if (version != kErased) {
      copy.fault = version == kEepromVersion ? CheckBody(area, copy.address) : Reason::kSettingsVersion;
    }
    if (!feature::kFullLink || copy.fault == Reason::kNone || copy.address >= kSecondCopyOffset) break;
    copy.address = U16(copy.address + kSecondCopyOffset);
  }
  if (feature::kFullLink && !IsCalibration(area)) settings_address = copy.address;
  return copy;
}

bool StageByte(Area area, uint8_t offset, uint8_t value) {
  if (offset == 0 || offset >= SizeOf(area)) return false;
  const uint16_t spare = SpareCopy(area);
  // A damaged copy may still have its version, and must not go live early.
  hal::UpdateEeprom(spare, kErased);
  hal::UpdateEeprom(U16(spare + offset), value);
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

__attribute__((noinline)) uint16_t SettingWord(uint8_t offset) {
  return CopyWord(feature::kFullLink ? settings_address : kSettingsAddress, offset);
}

uint8_t Setting(uint8_t offset) { return U8(SettingWord(offset)); }

bool SelectProfile(uint8_t id) {
  for (profile_offset = kFirstProfile; ProfileByte(offsetof(Profile, id)) != id;
       profile_offset = U8(profile_offset + sizeof(Profile))) {
    if (profile_offset == kPastProfiles - sizeof(Profile)) return false;
  }
  return id != kNoProfile;
}

uint16_t ProfileWord(uint8_t offset) { return SettingWord(U8(profile_offset + offset)); }

uint8_t ProfileByte(uint8_t offset) { return U8(ProfileWord(offset)); }

__attribute__((noinline)) void ReadSettings(uint8_t offset, void* to, uint8_t count) {
  auto* out = static_cast<uint8_t*>(to);
  do {
    *out++ = Setting(offset++);
  } while (--count != 0);
}

void ReadProfile(uint8_t offset, void* to, uint8_t count) {
  ReadSettings(U8(profile_offset + offset), to, count);
}

}  // namespace bc100
