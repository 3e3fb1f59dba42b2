#include "eeprom/readback.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

namespace bc100::eeprom {
namespace {

using formats::Toml;

struct Part {
  std::string_view key;
  size_t address;
  size_t bytes;
  bool (*is_live)(const Image&);
};

constexpr std::array<Part, 2> kParts{{
    {"calibration_copy", kCalibrationAddress, sizeof(Calibration),
     [](const Image& image) { return LiveCalibration(image).has_value(); }},
    {"settings_copy", kSettingsAddress, sizeof(Settings),
     [](const Image& image) { return LiveSettings(image).has_value(); }},
}};

/// Of the live copy, or of the first if neither is.
size_t LiveAddress(const Image& image, const Part& part) {
  const Image first_copies(image.begin(), image.begin() + kSecondCopyOffset);
  return part.address + (!part.is_live(first_copies) && part.is_live(image) ? kSecondCopyOffset : 0);
}

std::vector<bool> LiveBytes(const Image& image) {
  std::vector<bool> live(image.size());
  for (const Part& part : kParts) {
    for (size_t i = 0; i < part.bytes; ++i) live[LiveAddress(image, part) + i] = true;
  }
  return live;
}

void MoveCopies(const Layers& keys, Image& image) {
  for (const Part& part : kParts) {
    const auto copy = keys.Find(fmt::format("readback.{}", part.key));
    if (!copy || copy->AsInteger(1, 2) == 1) continue;
    if (image.size() < kEepromBytes) copy->Fail("is not there on an ATtiny461; delete [readback]");
    std::swap_ranges(&image[part.address], &image[part.address + part.bytes],
                     &image[part.address + kSecondCopyOffset]);
  }
}

}  // namespace

void ApplyReadback(const Layers& keys, Image& image) {
  MoveCopies(keys, image);
  const auto runs = keys.Find("readback.bytes");
  if (!runs) return;
  const std::vector<bool> live = LiveBytes(image);
  for (const Toml& run : runs->AsArray()) {
    const std::vector<Toml> values = run.AsArray();
    if (values.size() < 2) run.Fail("must hold lists of an address and the bytes from there");
    auto address = static_cast<size_t>(values[0].AsInteger(0, kEepromBytes - 1));
    for (size_t i = 1; i < values.size(); ++i, ++address) {
      if (address >= image.size() || live[address]) {
        values[0].Fail("reaches into a live copy or past the EEPROM's end; delete [readback]");
      }
      image[address] = static_cast<uint8_t>(values[i].AsInteger(0, UINT8_MAX));
    }
  }
  if (LiveBytes(image) != live) runs->Fail("would override this file's settings; delete [readback]");
}

std::string ShowReadback(const Image& image) {
  constexpr size_t kBytesPerLine = 16;
  std::string text;
  for (const Part& part : kParts) {
    if (LiveAddress(image, part) != part.address) text += fmt::format("{} = 2\n", part.key);
  }
  const std::vector<bool> live = LiveBytes(image);
  const auto is_extra = [&](size_t at) { return at < image.size() && !live[at] && image[at] != kErased; };
  std::string runs;
  for (size_t at = 0; at < image.size();) {
    if (!is_extra(at)) {
      ++at;
      continue;
    }
    runs += fmt::format("  [{}", at);
    for (size_t count = 0; count < kBytesPerLine && is_extra(at); ++count)
      runs += fmt::format(", {:#04x}", image[at++]);
    runs += "],\n";
  }
  if (!runs.empty()) text += "bytes = [\n" + runs + "]\n";
  if (text.empty()) return text;
  return "\n# Left by the chip's use: older copies and a charge's progress. Delete it for a fresh "
         "image.\n[readback]\n" +
         text;
}

}  // namespace bc100::eeprom
