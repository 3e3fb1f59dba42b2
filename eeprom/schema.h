// The keys that a settings file may hold.
#pragma once

#include <string>
#include <vector>

#include "formats/toml.h"

namespace bc100::eeprom {

constexpr int kSettingsFileVersion = 1;

/// Those that describe a pack, at the top of the file or in a [[pack]]; and those only for the top.
std::vector<std::string> PackKeys();
std::vector<std::string> ChargerKeys();

/// Throws formats::InputError on a newer version or an unknown key.
void CheckSchema(const formats::Toml& document);

}  // namespace bc100::eeprom
