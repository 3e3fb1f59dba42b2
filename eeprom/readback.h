// The [readback] table: what a chip in use holds beside its settings, so that any image can be rebuilt.
#pragma once

#include <string>

#include "eeprom/image.h"
#include "eeprom/layers.h"

namespace bc100::eeprom {

/// Moves the copies of a fresh image to where the table says they are, and adds its other bytes.
void ApplyReadback(const Layers& keys, Image& image);

/// The table for an image with live settings, or "" if it is as a fresh one.
std::string ShowReadback(const Image& image);

}  // namespace bc100::eeprom
