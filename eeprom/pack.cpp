#include "eeprom/pack.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "eeprom/quantity.h"
#include "eeprom/shipped.h"
#include "formats/strings.h"

namespace bc100::eeprom {
namespace {

using formats::Toml;

constexpr int kLeastCapacityMah = 10;
constexpr int kMostCapacityMah = 40000;  // 51/32 of it still fits the firmware's 16-bit charge count.
constexpr int kMostMinutes = UINT16_MAX;

Chemistry ReadChemistry(const Layers& keys) {
  const Toml value = keys.Require("chemistry");
  const Chemistry& chemistry = kChemistries.at(value.AsChoice(NamesOf(kChemistries)));
  if (const auto base = keys.Find("based_on")) {
    const std::optional<std::string> inherited = LoadShipped(*base).String("chemistry");
    if (inherited && *inherited != chemistry.name) {
      value.Fail(
          fmt::format("differs from the {} of the profile in based_on; remove one of them", *inherited));
    }
  }
  return chemistry;
}

Toml StorageDefaults(const Layers& keys, const Chemistry& chemistry) {
  if (chemistry.family != Family::kLithium) {
    keys.Fail({"storage"}, fmt::format("is only for li-ion and lifepo4, not {}", chemistry.name));
  }
  return LoadDefaults(fmt::format("{}-storage", chemistry.name));
}

/// Returns nothing for `cells = "any"`.
std::optional<int> FixedCellCount(const Layers& keys) {
  const Toml cells = keys.Require("cells");
  if (cells.IsString()) return std::nullopt;
  return static_cast<int>(cells.AsInteger(1, kMostCells));
}

bool HasFewCells(const Layers& keys) {
  constexpr int kFewCells = 4;
  return FixedCellCount(keys).value_or(kMostCells) <= kFewCells;
}

bool EndsOnATimer(const Layers& keys) {
  const auto is_fault = keys.Find("fast.timeout_is_fault");
  return is_fault && !is_fault->AsBoolean();
}

void AddNoNtcDefaults(Layers& keys, Mcu mcu) {
  const int cells = FixedCellCount(keys).value_or(0);
  if (cells > kMostCellsShowingAShort && mcu == Mcu::kAttiny461) {
    keys.AddBase(LoadDefaults("no-ntc-many-cells-attiny461"));
  } else if (cells > kMostCellsShowingAShort) {
    if (cells == 5) keys.AddBase(LoadDefaults("no-ntc-five-cells"));
    keys.AddBase(LoadDefaults("no-ntc-many-cells"));
  }
  keys.AddBase(LoadDefaults("no-ntc"));
}

/// Returns the count for the profile's id.
int ReadCells(Pack& pack) {
  if (const std::optional<int> count = FixedCellCount(pack.keys)) {
    pack.fewest_cells = pack.most_cells = *count;
    return *count;
  }
  const Toml cells = pack.keys.Require("cells");
  if (formats::Lower(cells.AsString()) != "any") cells.Fail(R"(must be a number without quotes, or "any")");
  if (pack.chemistry.family != Family::kNickel) {
    cells.Fail(fmt::format("is only for nickel (nimh and nicd): the voltage for {} depends on the count",
                           pack.chemistry.name));
  }
  pack.fewest_cells = 1;
  pack.most_cells = static_cast<int>(pack.keys.Require("max_cells").AsInteger(1, kMostCells));
  return 0;
}

size_t ReadMethod(const Pack& pack) {
  const Toml value = pack.keys.Require("method");
  const size_t index = value.AsChoice(NamesOf(kMethods));
  const std::string_view meant_for = kMethods.at(index).chemistry;
  if (!meant_for.empty() && meant_for != pack.chemistry.name) {
    value.Fail(fmt::format("is a method for {}, not {}", meant_for, pack.chemistry.name));
  }
  return index;
}

uint16_t ReadCurrentMa(const Layers& keys, int capacity_mah) {
  if (keys.Prefers("current_ma", "rate")) {
    return static_cast<uint16_t>(keys.Require("current_ma").AsInteger(1, UINT16_MAX));
  }
  const int current_ma = StepsDown(RateC(keys.Require("rate")) * capacity_mah);
  if (current_ma < 1 || current_ma > UINT16_MAX) {
    keys.Fail({"rate", "capacity_mah"},
              fmt::format("gives {} mA, which no converter can supply", current_ma));
  }
  return static_cast<uint16_t>(current_ma);
}

uint16_t ReadTimeLimitMin(const Layers& keys, const PackSpec& spec) {
  if (keys.Prefers("time_limit_min", "time_limit_percent")) {
    return static_cast<uint16_t>(keys.Require("time_limit_min").AsInteger(1, kMostMinutes));
  }
  const double nominal_min = 60.0 * spec.capacity_mah / spec.current_ma;
  const int limit_min = StepsDown(nominal_min * keys.Require("time_limit_percent").AsNumber(10, 1000) / 100) +
                        static_cast<int>(keys.Require("taper_min").AsInteger(0, kMostMinutes));
  if (limit_min < 1 || limit_min > kMostMinutes) {
    keys.Fail({"time_limit_percent", "taper_min", "current_ma", "rate", "capacity_mah"},
              fmt::format("gives a time limit of {} min, outside 1 to {}", limit_min, kMostMinutes));
  }
  return static_cast<uint16_t>(limit_min);
}

uint16_t ReadCutoffMa(const Layers& keys, uint16_t current_ma) {
  if (keys.Prefers("cutoff_ma", "cutoff_percent")) {
    return static_cast<uint16_t>(keys.Require("cutoff_ma").AsInteger(0, UINT16_MAX));
  }
  return static_cast<uint16_t>(StepsUp(current_ma * keys.Require("cutoff_percent").AsNumber(0, 100) / 100));
}

PackSpec ReadSpec(const Layers& keys, uint8_t profile_id) {
  PackSpec spec{};
  spec.profile_id = profile_id;
  spec.capacity_mah =
      static_cast<uint16_t>(keys.Require("capacity_mah").AsInteger(kLeastCapacityMah, kMostCapacityMah));
  spec.current_ma = ReadCurrentMa(keys, spec.capacity_mah);
  spec.time_limit_min = ReadTimeLimitMin(keys, spec);
  spec.cutoff_ma = ReadCutoffMa(keys, spec.current_ma);
  return spec;
}

}  // namespace

Pack ReadPack(Layers keys, Mcu mcu, bool needs_size) {
  const Chemistry chemistry = ReadChemistry(keys);
  Layers given = keys;
  if (mcu == Mcu::kAttiny461) keys.AddBase(LoadDefaults("attiny461"));
  if (keys.Flag("storage")) keys.AddBase(StorageDefaults(keys, chemistry));
  if (keys.Flag("ntc_optional") && chemistry.family == Family::kNickel) AddNoNtcDefaults(keys, mcu);
  if (chemistry.name == "nicd" && HasFewCells(keys)) keys.AddBase(LoadDefaults("nicd-few-cells"));
  if (chemistry.name == "nimh" && EndsOnATimer(keys)) keys.AddBase(LoadDefaults("nimh-timed"));
  keys.AddBase(LoadDefaults(chemistry.name));
  keys.AddBase(LoadDefaults("common"));

  Pack pack{.keys = std::move(keys), .given = std::move(given), .chemistry = chemistry};
  const int cells = ReadCells(pack);
  pack.profile.id = ProfileId(ReadMethod(pack), cells);
  if (needs_size || pack.keys.Find("capacity_mah")) pack.spec = ReadSpec(pack.keys, pack.profile.id);
  ReadProfile(pack);
  if (mcu == Mcu::kAttiny461) CheckAttiny461(pack);
  CheckPack(pack);
  GuardAgainstMissingCell(pack);
  GuardAgainstAlkalineCell(pack);
  GuardAgainstLithiumCell(pack);
  AdaptToNickelRate(pack, mcu);
  if (pack.keys.Flag("storage")) CheckStorage(pack, StorageDefaults(pack.keys, chemistry));
  return pack;
}

}  // namespace bc100::eeprom
