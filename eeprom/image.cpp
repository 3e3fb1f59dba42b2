#include "eeprom/image.h"

#include <algorithm>
#include <cstring>
#include <span>

#include "bc100/calibration.h"
#include "bc100/crc16.h"
#include "bc100/settings_limits.h"
#include "eeprom/board.h"

namespace bc100::eeprom {
namespace {

constexpr ByteLimit kCalibrationLimits[] = {BC100_CALIBRATION_LIMITS};
constexpr ByteLimit kSettingsLimits[] = {BC100_SETTINGS_LIMITS};
constexpr ByteLimit kProfileLimits[] = {BC100_PROFILE_LIMITS};

template <typename Stored>
const uint8_t* BytesOf(const Stored& stored) {
  return reinterpret_cast<const uint8_t*>(&stored);
}

bool Within(const uint8_t* bytes, std::span<const ByteLimit> limits) {
  return std::ranges::all_of(limits, [bytes](const ByteLimit& limit) {
    return bytes[limit.offset] >= limit.min && bytes[limit.offset] <= limit.max;
  });
}

bool IsSane(const Calibration& calibration) { return Within(BytesOf(calibration), kCalibrationLimits); }

bool IsSane(const Settings& settings) {
  return Within(BytesOf(settings), kSettingsLimits) &&
         std::ranges::all_of(settings.profiles,
                             [](const Profile& profile) { return Within(BytesOf(profile), kProfileLimits); });
}

template <typename Stored>
Reason Judge(const Stored& copy) {
  if (copy.version == kErased) return Reason::kSettingsBlank;
  if (copy.version != kEepromVersion) return Reason::kSettingsVersion;
  if (Crc16(BytesOf(copy) + 1, sizeof(copy) - 1) != 0) return Reason::kSettingsCorrupt;
  return IsSane(copy) ? Reason::kNone : Reason::kSettingsAbsurd;
}

/// The copies that an image of this size has room for.
template <typename Stored>
std::vector<Stored> Copies(const Image& image, size_t address) {
  std::vector<Stored> copies;
  for (const size_t at : {address, address + kSecondCopyOffset}) {
    if (image.size() < (at == address ? address + sizeof(Stored) : kEepromBytes)) break;
    std::memcpy(&copies.emplace_back(), &image[at], sizeof(Stored));
  }
  return copies;
}

template <typename Stored>
std::optional<Stored> Live(const Image& image, size_t address) {
  for (const Stored& copy : Copies<Stored>(image, address)) {
    if (Judge(copy) == Reason::kNone) return copy;
  }
  return std::nullopt;
}

template <typename Stored>
void Store(Image& image, size_t address, const Stored& stored) {
  if (image.size() < ImageBytes(Mcu::kAttiny461)) image.resize(kEepromBytes, kErased);
  std::memcpy(&image[address], &stored, sizeof(stored));
  if (image.size() >= kEepromBytes) std::memset(&image[address + kSecondCopyOffset], kErased, sizeof(stored));
}

}  // namespace

std::optional<Settings> LiveSettings(const Image& image) { return Live<Settings>(image, kSettingsAddress); }

std::optional<Calibration> LiveCalibration(const Image& image) {
  return Live<Calibration>(image, kCalibrationAddress);
}

Reason SettingsFault(const Image& image) {
  Reason fault = Reason::kSettingsBlank;
  for (const Settings& copy : Copies<Settings>(image, kSettingsAddress)) {
    const Reason verdict = Judge(copy);
    if (verdict == Reason::kNone) return verdict;
    fault = std::max(fault, verdict);  // The copy that came nearest to passing says most.
  }
  return fault;
}

BoardFacts DeclaredBoard(const Settings& settings) {
  return {.divider = static_cast<double>(settings.range_mv) / kNominalReferenceMv,
          .shunt_mohm = ShuntMohm(settings.range_mv, settings.span_ma),
          .max_current_ma = settings.max_current_ma,
          .min_supply_mv = settings.min_supply * kSupplyUnitMv,
          .max_supply_mv = (settings.max_supply + 1) * kSupplyUnitMv - 1};
}

std::optional<Profile> FindProfile(const Settings& settings, uint8_t id) {
  for (const Profile& profile : settings.profiles) {
    if (id != kNoProfile && profile.id == id) return profile;
  }
  return std::nullopt;
}

void SetSettings(Image& image, Settings settings) {
  settings.version = kEepromVersion;
  settings.crc = Crc16(BytesOf(settings) + 1, offsetof(Settings, crc) - 1);
  Store(image, kSettingsAddress, settings);
}

void SetCalibration(Image& image, Calibration calibration) {
  Store(image, kCalibrationAddress, Sealed(calibration));
}

std::vector<uint8_t> PackRecordBytes(const PackSpec& pack) {
  PackRecord record{.magic = kPackRecordMagic, .version = kPackRecordVersion, .pack = pack, .crc = 0};
  record.crc = Crc16(BytesOf(record), offsetof(PackRecord, crc));
  return {BytesOf(record), BytesOf(record) + sizeof(record)};
}

}  // namespace bc100::eeprom
