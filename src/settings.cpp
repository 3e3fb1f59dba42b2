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

// Each list ends at offset 0, which has no limit. One table lets a byte index them all.
constexpr ByteLimit kCalibrationLimits[] = {BC100_CALIBRATION_LIMITS, {}};
constexpr ByteLimit kSettingsLimits[] = {BC100_SETTINGS_LIMITS, {}};
const ByteLimit kLimits[] BC100_IN_FLASH = {BC100_CALIBRATION_LIMITS, {}, BC100_SETTINGS_LIMITS, {},
                                            BC100_PROFILE_LIMITS,     {}};
constexpr uint8_t kSettingsLimitsAt = sizeof(kCalibrationLimits);
constexpr uint8_t kProfileLimitsAt = kSettingsLimitsAt + sizeof(kSettingsLimits);

constexpr uint8_t kFirstProfile = offsetof(Settings, profiles);
constexpr uint8_t kPastProfiles = kFirstProfile + kProfileSlots * sizeof(Profile);

uint8_t SizeOf(Area area) { return U8(area == Area::kCalibration ? sizeof(Calibration) : sizeof(Settings)); }

uint16_t OtherCopy(uint16_t address) {
  // Both first copies, and neither second one, start below the offset.
  return U16(address < kSecondCopyOffset ? address + kSecondCopyOffset : address - kSecondCopyOffset);
}

bool IsSane(uint16_t address, uint8_t limits_at) {
  const uint8_t* limit = &kLimits[0].offset + limits_at;
  while (const uint8_t offset = hal::ReadFlashByte(limit++)) {
    const uint8_t value = hal::ReadEeprom(U16(address + offset));
    if (value < hal::ReadFlashByte(limit++)) return false;
    if (value > hal::ReadFlashByte(limit++)) return false;
  }
  return true;
}

/// Judges all but the version byte.
Reason CheckBody(Area area, uint16_t address) {
  uint16_t crc = kCrc16Start;
  for (uint8_t offset = 1; offset != SizeOf(area); ++offset) {
    crc = hal::Crc16Update(crc, hal::ReadEeprom(U16(address + offset)));
  }
  if (crc != 0) return Reason::kSettingsCorrupt;

  if (!IsSane(address, area == Area::kCalibration ? 0 : kSettingsLimitsAt)) return Reason::kSettingsAbsurd;
  for (uint8_t offset = kFirstProfile; offset != kPastProfiles && area != Area::kCalibration;
       offset = U8(offset + sizeof(Profile))) {
    if (!IsSane(U16(address + offset), kProfileLimitsAt)) return Reason::kSettingsAbsurd;
  }
  return Reason::kNone;
}

uint16_t SpareCopy(Area area) { return OtherCopy(FindLiveCopy(area).address); }

}  // namespace

Copy FindLiveCopy(Area area) {
  Copy copy{Reason::kSettingsBlank, area == Area::kCalibration ? kCalibrationAddress : kSettingsAddress};
  for (;;) {
    const uint8_t version = hal::ReadEeprom(copy.address);
    if (version != kErased) {
      copy.fault = version == kEepromVersion ? CheckBody(area, copy.address) : Reason::kSettingsVersion;
    }
    if (!feature::kFullLink || copy.fault == Reason::kNone || copy.address >= kSecondCopyOffset) break;
    copy.address = U16(copy.address + kSecondCopyOffset);
  }
  if (feature::kFullLink && area != Area::kCalibration) settings_address = copy.address;
  return copy;
}

bool StageByte(Area area, uint8_t offset, uint8_t value) {
  if (offset == 0 || offset >= SizeOf(area)) return false;
  const uint16_t spare = SpareCopy(area);
  hal::UpdateEeprom(spare,
                    kErased);  // A damaged copy may still have its version, and must not go live early.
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

uint16_t ReadWord(uint16_t address) {
  const uint8_t low = hal::ReadEeprom(address);
  return U16(U16(hal::ReadEeprom(U16(address + 1))) << 8 | low);
}

uint16_t SettingWord(uint8_t offset) {
  return ReadWord(U16((feature::kFullLink ? settings_address : kSettingsAddress) + offset));
}

uint8_t Setting(uint8_t offset) { return U8(SettingWord(offset)); }

bool SelectProfile(uint8_t id) {
  for (uint8_t offset = kFirstProfile; offset != kPastProfiles; offset = U8(offset + sizeof(Profile))) {
    profile_offset = offset;
    if (Setting(offset) == id) return id != kNoProfile;
  }
  return false;
}

uint16_t ProfileWord(uint8_t offset) { return SettingWord(U8(profile_offset + offset)); }

uint8_t ProfileByte(uint8_t offset) { return U8(ProfileWord(offset)); }

void ReadSettings(uint8_t offset, void* to, uint8_t count) {
  auto* out = static_cast<uint8_t*>(to);
  do {
    *out++ = Setting(offset++);
  } while (--count != 0);
}

void ReadProfile(uint8_t offset, void* to, uint8_t count) {
  ReadSettings(U8(profile_offset + offset), to, count);
}

}  // namespace bc100
