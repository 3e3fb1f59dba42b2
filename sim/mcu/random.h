#pragma once

#include <cstdint>
#include <functional>

namespace bc100::sim::mcu {

/// Gives the chip's next seeded random byte.
using RandomByte = std::function<uint8_t()>;

}  // namespace bc100::sim::mcu
