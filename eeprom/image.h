// The bytes of an EEPROM: reading them as the firmware does, and replacing their parts.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "bc100/codes.h"
#include "bc100/eeprom_layout.h"

namespace bc100::eeprom {

/// A whole EEPROM: 512 bytes, or the ATtiny461's 256.
using Image = std::vector<uint8_t>;

enum class Mcu { kAttiny861, kAttiny461 };

constexpr uint16_t ImageBytes(Mcu mcu) { return mcu == Mcu::kAttiny461 ? kEepromBytes / 2 : kEepromBytes; }

/// The board that the settings declare. The defaults are the BC100's.
struct BoardFacts {
  double divider = 4;  ///< The jumper: 4 means 1/4.
  double shunt_mohm = 70;
  int max_current_ma = 2500;  ///< 1000 is buck converter C; 2500 is B.
  int min_supply_mv = 0;
  int max_supply_mv = 0;
};

/// The live copy, if there is one.
std::optional<Settings> LiveSettings(const Image& image);
std::optional<Calibration> LiveCalibration(const Image& image);

/// Why no copy of the settings is live: kSettingsBlank, -Version, -Corrupt or -Absurd. Else kNone.
Reason SettingsFault(const Image& image);

BoardFacts DeclaredBoard(const Settings& settings);

/// The pack assumed when nothing identifies one. Its profile_id may be kNoProfile.
inline PackSpec DefaultPack(const Settings& settings) { return settings.rows[kRidRows].pack; }
std::optional<Profile> FindProfile(const Settings& settings, uint8_t id);

/// These give the value its version and CRC, store it as the first copy and erase the second.
/// They check no range, so a test can make an absurd image.
void SetSettings(Image& image, Settings settings);
void SetCalibration(Image& image, Calibration calibration);

/// The bytes for the start of a DS2502's page 0.
std::vector<uint8_t> PackRecordBytes(const PackSpec& pack);

}  // namespace bc100::eeprom
