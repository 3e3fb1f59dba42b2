// Turns an EEPROM image back into settings.
#pragma once

#include <string>

#include "eeprom/image.h"

namespace bc100::eeprom {

/// A .eep file, as built or as avrdude read it. Bytes that it leaves out count as erased.
Image ReadImage(const std::string& path);

/// TOML that builds the same bytes. If no TOML can, since another tool wrote the image, a comment at the top
/// says why. Throws formats::InputError, naming `source_name`, if the image has no live settings.
std::string ShowImage(const Image& image, const std::string& source_name);

}  // namespace bc100::eeprom
