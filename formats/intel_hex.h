// Intel HEX, the format of avrdude's .hex and .eep files.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace bc100::formats {

constexpr std::size_t kMaxHexBytes = std::size_t{1} << 20;

/// The memory from address 0 to the last byte that the text sets. Gaps read 0xFF, as erased memory does.
/// Throws InputError on a damaged record, a missing end record, or data at or beyond `memory_bytes`.
std::vector<uint8_t> ParseIntelHex(std::string_view text, const std::string& file, std::size_t memory_bytes);

std::vector<uint8_t> ReadIntelHex(const std::string& path, std::size_t memory_bytes);

/// Records that put `bytes` at `address`, and the end record. All of it must lie in the first 64 KiB.
std::string FormatIntelHex(std::span<const uint8_t> bytes, std::size_t address = 0);

}  // namespace bc100::formats
