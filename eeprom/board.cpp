#include "eeprom/board.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "eeprom/needs.h"
#include "eeprom/pack.h"
#include "eeprom/quantity.h"

namespace bc100::eeprom {
namespace {

using formats::Toml;

struct Converter {
  std::string_view name;
  int max_ma;
  int max_mv;
};

constexpr std::array<Converter, 2> kConverters{
    {{"B", kConverterBMa, 30000}, {"C", kConverterCMa, kConverterCMv}}};
constexpr std::array kDividers{2, 4, 8, 12, 16};
constexpr int kUsualDivider = 4;

constexpr double kLoadedOverRest = 1.1;   // The range must also hold the pack under current.
constexpr double kPeakOverMeanMa = 1.25;  // The over-current guard must see past the set point.
constexpr int kLeastSpanMa = 2048;
constexpr int kMostSpanMa = 57200;
constexpr int kLeastSupplyMv = 3072;
constexpr int kLeastHeadroomMv = 750;
constexpr int kSmallDividerSupplyMv = 16127;  // The jumper check puts the supply on the divider.
constexpr int kMostVoltageHysteresisMv = 100;
constexpr int kLithiumHysteresisMvPerCell = 10;
constexpr int kNickelZincHysteresisMvPerCell = 4;

int NeededRangeMv(const Pack& pack) { return StepsUp(pack.profile.max_mv * kLoadedOverRest); }

/// 0 if there is none.
int SmallestDividerFor(int range_mv) {
  for (const int divider : kDividers) {
    if (divider >= kUsualDivider && divider * kNominalReferenceMv >= range_mv) return divider;
  }
  return 0;
}

int ReadDivider(const Layers& keys) {
  const Toml value = keys.Require("board.divider");
  if (value.IsString()) {
    return kDividers.at(value.AsChoice({"1/2", "1/4", "1/8", "1/12", "1/16"}));
  }
  const double divider = value.AsNumber(-1e9, 1e9);
  if (std::ranges::find(kDividers, divider) == kDividers.end()) {
    value.Fail("is not a jumper setting; use 2, 4, 8, 12 or 16");
  }
  return static_cast<int>(divider);
}

int PickDivider(std::span<const Pack> packs) {
  int range_mv = 0;
  for (const Pack& pack : packs) range_mv = std::max(range_mv, NeededRangeMv(pack));
  return SmallestDividerFor(range_mv);
}

uint16_t ReadSpanMa(const Layers& keys, int range_mv) {
  const double span_ma = SpanMa(range_mv, keys.Require("board.shunt_mohm").AsNumber(1, 10000));
  if (StepsDown(span_ma) < kLeastSpanMa || StepsUp(span_ma) > kMostSpanMa) {
    keys.Fail(
        {"board.shunt_mohm", "board.divider"},
        fmt::format(
            "is out of the firmware's range: with this divider the shunt must be {:.0f} to {:.0f} mohm",
            std::ceil(ShuntMohm(range_mv, kMostSpanMa)), std::floor(ShuntMohm(range_mv, kLeastSpanMa))));
  }
  return static_cast<uint16_t>(std::lround(span_ma));
}

uint16_t ReadMaxCurrentMa(const Layers& keys, const Converter& converter, int span_ma) {
  const int readable_ma = StepsDown(span_ma / 2.0 / kPeakOverMeanMa);
  const auto value = keys.Find("board.max_current_ma");
  if (!value) return static_cast<uint16_t>(std::min(converter.max_ma, readable_ma));
  const auto max_ma = value->AsInteger(1, UINT16_MAX);
  if (max_ma > converter.max_ma) {
    value->Fail(fmt::format("is above the {} mA that buck converter {} can supply", converter.max_ma,
                            converter.name));
  }
  if (max_ma > readable_ma)
    value->Fail(fmt::format("is above the {} mA that this shunt can measure", readable_ma));
  return static_cast<uint16_t>(max_ma);
}

/// A pack that must reach a set voltage is not started on a supply that cannot take it there. A nickel pack's
/// peak is not known ahead, and a master sets its own voltage.
int LeastSupplyMv(const Pack& pack) {
  const int to_start_mv = pack.profile.recharge_mv + kLeastHeadroomMv;
  if (pack.chemistry.family == Family::kNickel || pack.chemistry.family == Family::kSupply)
    return to_start_mv;
  return std::max(to_start_mv, SupplyToFinishMv(pack.profile, pack.spec ? pack.spec->current_ma : 0));
}

int ReadMinSupplyMv(const Layers& keys, std::span<const Pack> packs, const Converter& converter) {
  if (const auto value = keys.Find("board.min_supply_mv")) {
    return static_cast<int>(value->AsInteger(kLeastSupplyMv - kSupplyUnitMv, converter.max_mv));
  }
  int lowest_mv = converter.max_mv;
  for (const Pack& pack : packs) lowest_mv = std::min(lowest_mv, LeastSupplyMv(pack));
  return std::max(lowest_mv, kLeastSupplyMv);
}

int ReadMaxSupplyMv(const Layers& keys, const Converter& converter, int range_mv) {
  // The top of the step that holds the rating, so that a supply of just that voltage is good.
  const int rated_mv = converter.max_mv | (kSupplyUnitMv - 1);
  const auto value = keys.Find("board.max_supply_mv");
  if (!value) return range_mv > kUsualDivider * kNominalReferenceMv ? rated_mv : kSmallDividerSupplyMv;
  const auto max_mv = static_cast<int>(value->AsInteger(kLeastSupplyMv, UINT16_MAX));
  if (max_mv > rated_mv) {
    value->Fail(
        fmt::format("is above the {} mV that buck converter {} can take", converter.max_mv, converter.name));
  }
  return max_mv;
}

void ReadSupply(const Layers& keys, std::span<const Pack> packs, const Converter& converter,
                Settings& settings) {
  const int min_mv = ReadMinSupplyMv(keys, packs, converter);
  const int max_mv = ReadMaxSupplyMv(keys, converter, settings.range_mv);
  settings.min_supply = static_cast<uint8_t>((min_mv + kSupplyUnitMv - 1) / kSupplyUnitMv);
  settings.max_supply = static_cast<uint8_t>((max_mv + 1) / kSupplyUnitMv - 1);
  if (settings.min_supply > settings.max_supply) {
    keys.Fail({"board.min_supply_mv", "board.max_supply_mv", "board.converter"},
              fmt::format("leaves no good supply between {} and {} mV, in steps of {}", min_mv, max_mv,
                          kSupplyUnitMv));
  }
}

uint8_t ReadLookMask(const Layers& keys) {
  const Toml value = keys.Require("board.look_interval_s");
  const auto seconds = static_cast<unsigned>(value.AsInteger(8, 128));
  if (!std::has_single_bit(seconds)) value.Fail("must be 8, 16, 32, 64 or 128");
  return static_cast<uint8_t>(seconds - 1);
}

void CheckRange(const Pack& pack, int range_mv) {
  const int needed_mv = NeededRangeMv(pack);
  if (needed_mv <= range_mv) return;
  const int divider = SmallestDividerFor(needed_mv);
  pack.keys.Fail(
      {"cells", "max_cells", "limits.max_cell_mv", "board.divider"},
      fmt::format("needs a range of {} mV, above the {} mV of the 1/{} divider; move the jumper to 1/{} "
                  "and set divider = {} under [board]",
                  needed_mv, range_mv, range_mv / kNominalReferenceMv, divider, divider));
}

void CheckCurrent(const Pack& pack, const Converter& converter, int max_ma) {
  if (!pack.spec || pack.spec->current_ma <= max_ma) return;
  const int current_ma = pack.spec->current_ma;
  const std::string limit =
      max_ma == converter.max_ma
          ? fmt::format("the {} mA that buck converter {} can supply", max_ma, converter.name)
          : fmt::format("the {} mA that the board's shunt and max_current_ma allow", max_ma);
  if (pack.keys.Prefers("current_ma", "rate")) pack.keys.Require("current_ma").Fail("is above " + limit);
  pack.keys.Fail({"rate", "capacity_mah", "board.converter", "board.max_current_ma"},
                 fmt::format("leaves the current at {} mA, above {}; set current_ma", current_ma, limit));
}

void CheckFit(const Layers& keys, const Pack& pack, const Converter& converter, const Settings& settings) {
  CheckCurrent(pack, converter, settings.max_current_ma);
  const int max_supply_mv = DeclaredBoard(settings).max_supply_mv;
  if (pack.profile.recharge_mv + kLeastHeadroomMv > max_supply_mv) {
    keys.Fail(
        {"board.max_supply_mv", "board.converter", "cells"},
        fmt::format("allows no supply above {} mV, too little for {} cells", max_supply_mv, pack.most_cells));
  }
  const bool lithium = pack.chemistry.family == Family::kLithium;
  const int most_cell_mv = lithium ? kLithiumHysteresisMvPerCell : kNickelZincHysteresisMvPerCell;
  if (NeedsCalibration(pack.chemistry.family) &&
      settings.voltage_hysteresis_mv > most_cell_mv * pack.most_cells) {
    keys.Fail({"board.voltage_hysteresis_mv"},
              fmt::format("is unsafe for {}: at most {} mV a cell", lithium ? "lithium" : pack.chemistry.name,
                          most_cell_mv));
  }
}

/// Warns where the file asks for a supply that only one of Atmel's two notes allows.
void NoteDisputedSupply(const Layers& keys, std::span<const Pack> packs, const Converter& converter) {
  if (converter.max_mv <= kConverterBUndisputedMv) return;
  const std::string dispute = fmt::format(
      "a supply above {} mV. AVR463 rates buck converter B for 30 V, but AVR451 for 20 V: check its parts "
      "first",
      kConverterBUndisputedMv);
  for (const std::string_view key : {"board.min_supply_mv", "board.max_supply_mv"}) {
    const auto value = keys.Find(key);
    if (value && value->AsInteger(0, UINT16_MAX) > (kConverterBUndisputedMv | (kSupplyUnitMv - 1))) {
      keys.Warn({key}, "allows " + dispute);
    }
  }
  for (const Pack& pack : packs) {
    if (pack.profile.full_mv + kUsualHeadroomMv <= kConverterBUndisputedMv) continue;
    pack.keys.Warn({"cells", "max_cells"}, "usually needs " + dispute);
  }
}

}  // namespace

void ReadBoard(const Layers& keys, std::span<const Pack> packs, bool pick_divider, Settings& settings) {
  const Converter& converter = kConverters.at(keys.Require("board.converter").AsChoice(NamesOf(kConverters)));
  const int divider = pick_divider ? PickDivider(packs) : ReadDivider(keys);
  settings.range_mv = static_cast<uint16_t>(divider * kNominalReferenceMv);
  settings.span_ma = ReadSpanMa(keys, settings.range_mv);
  settings.max_current_ma = ReadMaxCurrentMa(keys, converter, settings.span_ma);
  for (const Pack& pack : packs) CheckRange(pack, settings.range_mv);
  ReadSupply(keys, packs, converter, settings);
  settings.current_hysteresis_ma =
      static_cast<uint8_t>(keys.Require("board.current_hysteresis_ma").AsInteger(0, UINT8_MAX));
  settings.voltage_hysteresis_mv = static_cast<uint8_t>(
      keys.Require("board.voltage_hysteresis_mv").AsInteger(0, kMostVoltageHysteresisMv));
  settings.look_mask = ReadLookMask(keys);
  for (const Pack& pack : packs) CheckFit(keys, pack, converter, settings);
  NoteDisputedSupply(keys, packs, converter);
}

}  // namespace bc100::eeprom
