#include "eeprom/rid.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "eeprom/board.h"

namespace bc100::eeprom {
namespace {

constexpr double kMostOhm = 1e7;
constexpr int kOpenStep = UINT8_MAX;
// What the board may add to the resistor's own tolerance: reference, rail and pull-up; offset and noise.
constexpr double kBoardGainError = 0.015;
constexpr double kBoardErrorCounts = 5;

const Layers::Keys kRidKeys = {"rid_ohm", "rid_min_ohm", "rid_max_ohm"};

struct Window {
  double low_counts;
  double high_counts;
};

Window AroundNominal(const Layers& keys, double pull_up_ohm) {
  const double ohm = keys.Require("rid_ohm").AsNumber(0, kMostOhm);
  const double tolerance = keys.Require("rid_tolerance_percent").AsNumber(0, 50) / 100;
  return {PulledUpCounts(ohm * (1 - tolerance), pull_up_ohm) * (1 - kBoardGainError) - kBoardErrorCounts,
          PulledUpCounts(ohm * (1 + tolerance), pull_up_ohm) * (1 + kBoardGainError) + kBoardErrorCounts};
}

Window BetweenLimits(const Layers& keys, double pull_up_ohm) {
  const double min_ohm = keys.Require("rid_min_ohm").AsNumber(0, kMostOhm);
  const double max_ohm = keys.Require("rid_max_ohm").AsNumber(0, kMostOhm);
  if (max_ohm < min_ohm) keys.Fail({"rid_max_ohm"}, "is below rid_min_ohm");
  return {PulledUpCounts(min_ohm, pull_up_ohm), PulledUpCounts(max_ohm, pull_up_ohm)};
}

RidRow ReadRow(const Pack& pack, double pull_up_ohm) {
  const bool nominal =
      pack.keys.Prefers("rid_ohm", "rid_min_ohm") && pack.keys.Prefers("rid_ohm", "rid_max_ohm");
  const Window window =
      nominal ? AroundNominal(pack.keys, pull_up_ohm) : BetweenLimits(pack.keys, pull_up_ohm);
  if (window.high_counts >= kOpenStep * kCountsPerRidStep) {
    pack.keys.Fail({"rid_ohm", "rid_max_ohm"},
                   fmt::format("saturates the ADC: its window reaches {:.0f} ohm, from where a pack reads as "
                               "having no RID; use a smaller resistor",
                               PulledUpOhm(kOpenStep * kCountsPerRidStep, pull_up_ohm)));
  }
  return {.low = static_cast<uint8_t>(std::max(window.low_counts, 0.0) / kCountsPerRidStep),
          .high = static_cast<uint8_t>(window.high_counts / kCountsPerRidStep),
          .pack = pack.spec.value_or(PackSpec{})};
}

[[noreturn]] void RefuseOverlap(const Pack& pack, const Pack& other, const RidRow& other_row,
                                double pull_up_ohm) {
  const formats::Toml place = other.keys.Require(other.keys.Find("rid_ohm") ? "rid_ohm" : "rid_min_ohm");
  pack.keys.Fail(kRidKeys,
                 fmt::format("overlaps the window of line {}, which is {:.0f} to {:.0f} ohm; choose "
                             "resistors further apart, or tighter tolerances",
                             place.line(), PulledUpOhm(other_row.low * kCountsPerRidStep, pull_up_ohm),
                             PulledUpOhm((other_row.high + 1) * kCountsPerRidStep, pull_up_ohm)));
}

}  // namespace

bool HasRid(const Layers& pack_keys) {
  return std::ranges::any_of(kRidKeys, [&](std::string_view key) { return pack_keys.Find(key).has_value(); });
}

void ReadRidRows(const Layers& board_keys, std::span<const Pack> packs, Settings& settings) {
  const double pull_up_ohm = board_keys.Require("board.rid_pull_up_ohm").AsNumber(100, kMostOhm);
  for (size_t row = 0; row < kRidRows; ++row) settings.rows[row] = kUnusedRow;

  std::vector<const Pack*> owners;
  for (const Pack& pack : packs) {
    if (!HasRid(pack.keys)) continue;
    if (owners.size() == kRidRows) {
      pack.keys.Fail(kRidKeys, fmt::format("is one too many: the RID table has {} rows", kRidRows));
    }
    const RidRow row = ReadRow(pack, pull_up_ohm);
    for (size_t other = 0; other < owners.size(); ++other) {
      const RidRow& taken = settings.rows[other];
      if (row.low <= taken.high && taken.low <= row.high)
        RefuseOverlap(pack, *owners[other], taken, pull_up_ohm);
    }
    settings.rows[owners.size()] = row;
    owners.push_back(&pack);
  }
}

}  // namespace bc100::eeprom
