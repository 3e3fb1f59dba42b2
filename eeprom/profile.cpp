// Reads a pack's method into its Profile. What the format cannot hold exactly is rounded to the safe side.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "eeprom/pack.h"
#include "eeprom/profile_keys.h"
#include "eeprom/quantity.h"
#include "formats/strings.h"

namespace bc100::eeprom {
namespace {

using formats::Toml;

constexpr int kMostPackMv = 30000;
constexpr double kPeakCellMv = 1500;  // What a drop in millivolts is taken as a fraction of.

uint8_t ToByte(const Pack& pack, std::string_view key, double wanted, const ProfileKey& form) {
  const int steps = form.unit == Unit::kByteUp ? StepsUp(wanted, form.step) : StepsDown(wanted, form.step);
  if (steps > form.most) {
    pack.keys.Fail({key}, fmt::format("is too large: {} is at most {:.4g}", form.key, form.most * form.step));
  }
  if (steps == 0 && wanted > 0) {
    pack.keys.Fail({key}, fmt::format("is too small: {} goes in steps of {:.3g}", form.key, form.step));
  }
  if (IsFar(wanted, steps * form.step)) {
    pack.keys.Note({key}, fmt::format("is stored as {} = {:.4g}", form.key, steps * form.step));
  }
  return static_cast<uint8_t>(steps);
}

uint8_t ToDivisor(const Pack& pack, std::string_view key, double rate_c) {
  const int divisor = std::max(1, StepsUp(1 / rate_c));
  if (divisor > UINT8_MAX)
    pack.keys.Fail({key}, "is below C/255; for less, pulse with maintenance.mean_rate");
  if (IsFar(rate_c, 1.0 / divisor)) {
    pack.keys.Note({key}, fmt::format("is stored as C/{}: the divisor is a whole number", divisor));
  }
  return static_cast<uint8_t>(divisor);
}

uint8_t ReadDivisor(const Pack& pack, std::string_view key) {
  if (key != "prequal.rate" || !pack.keys.Prefers("prequal.current_ma", key)) {
    return ToDivisor(pack, key, RateC(pack.keys.Require(key)));
  }
  const Toml current_ma = pack.keys.Require("prequal.current_ma");
  if (!pack.spec) current_ma.Fail("needs capacity_mah; add that, or give a rate");
  return ToDivisor(pack, "prequal.current_ma", current_ma.AsNumber(1, UINT16_MAX) / pack.spec->capacity_mah);
}

uint8_t ReadByte(const Pack& pack, const ProfileKey& form) {
  const Layers& keys = pack.keys;
  if (form.key == "fast.drop_percent" && keys.Prefers("fast.drop_cell_mv", form.key)) {
    const double drop_mv = keys.Require("fast.drop_cell_mv").AsNumber(0, kPeakCellMv);
    return ToByte(pack, "fast.drop_cell_mv", 100 * drop_mv / kPeakCellMv, form);
  }
  if (form.key == "maintenance.pulse_s" && keys.Prefers("maintenance.mean_rate", form.key)) {
    const double share =
        RateC(keys.Require("maintenance.mean_rate")) * pack.profile.divisor[kMaintenanceStage];
    if (StepsUp(share) > 1) keys.Fail({"maintenance.mean_rate"}, "is above the pulses' own maintenance.rate");
    return ToByte(pack, "maintenance.mean_rate", share * kMaintenancePeriodS, form);
  }
  return ToByte(pack, form.key, keys.Require(form.key).AsNumber(0, UINT16_MAX), form);
}

uint8_t ReadMaintenance(const Pack& pack, const ProfileKey& form) {
  const Toml hours = pack.keys.Require(form.key);
  if (!hours.IsString()) return ReadByte(pack, form);
  if (formats::Lower(hours.AsString()) != "forever") hours.Fail(R"(must be a number, or "forever")");
  return kEndless;
}

uint8_t ReadHalts(const Toml& list) {
  uint8_t halts = 0;
  for (const Toml& name : list.AsArray()) halts |= kHaltNames.at(name.AsChoice(NamesOf(kHaltNames))).bit;
  return halts;
}

uint16_t ReadPackMv(const Pack& pack, const ProfileKey& form) {
  if (form.unit == Unit::kStageCellMv && !pack.keys.Find(form.key)) return pack.profile.max_mv;
  const Toml value = pack.keys.Require(form.key);
  const double cell_mv = value.AsNumber(0, kMostPackMv);
  if (cell_mv > 0 && cell_mv < 100) value.Fail("is in millivolts: 1.2 V is written 1200");

  const int cells = form.unit == Unit::kLowCellMv ? pack.fewest_cells : pack.most_cells;
  double pack_mv = cell_mv * cells;
  if (form.key == "limits.max_cell_mv") {
    pack_mv -= (cells - 1) * pack.keys.Require("limits.cell_safety_mv").AsNumber(0, cell_mv);
  }
  if (pack_mv > kMostPackMv) {
    pack.keys.Fail({"cells", "max_cells", form.key},
                   fmt::format("takes the pack to {:.0f} mV, above the board's {} mV", pack_mv, kMostPackMv));
  }
  return static_cast<uint16_t>(std::lround(pack_mv));
}

void ReadKey(Pack& pack, const ProfileKey& form) {
  uint8_t* stored = reinterpret_cast<uint8_t*>(&pack.profile) + form.offset;
  switch (form.unit) {
    case Unit::kFlag:
      if (pack.keys.Flag(form.key)) *stored |= form.bit;
      break;
    case Unit::kHalts: *stored |= ReadHalts(pack.keys.Require(form.key)); break;
    case Unit::kRate: *stored = ReadDivisor(pack, form.key); break;
    case Unit::kByteDown:
    case Unit::kByteUp: *stored = ReadByte(pack, form); break;
    case Unit::kMaintenanceHours: *stored = ReadMaintenance(pack, form); break;
    case Unit::kLowCellMv:
    case Unit::kHighCellMv:
    case Unit::kStageCellMv: {
      const uint16_t pack_mv = ReadPackMv(pack, form);
      std::memcpy(stored, &pack_mv, sizeof(pack_mv));
      break;
    }
  }
}

/// Nickel's default limit follows the size closely, since an alkaline cell of each size lies just above it.
double NickelSizeFactor(double capacity_ah) {
  constexpr double kTinyCellPower = -0.3;
  constexpr double kSmallCellPower = -0.1;
  constexpr double kLargeCellPower = -0.6;
  constexpr double kLeastAaAh = 0.3;  // From here a holder may take AA cells, the alkaline ones included.
  constexpr double kLargeCellAh = 2;
  if (capacity_ah < kLeastAaAh) return std::pow(capacity_ah, kTinyCellPower);
  if (capacity_ah < 1) return std::pow(capacity_ah, kSmallCellPower);
  return std::pow(std::max(capacity_ah / kLargeCellAh, 1.0), kLargeCellPower);
}

/// One or two nickel cells have fewer contacts, and the full allowance would let an alkaline AA through.
double ReadWiringMohm(const Pack& pack) {
  constexpr int kCellsForFullWiring = 3;
  const double mohm = pack.keys.Require("limits.wiring_mohm").AsNumber(0, UINT16_MAX);
  if (pack.chemistry.family != Family::kNickel || pack.given.Find("limits.wiring_mohm")) return mohm;
  return mohm * std::min(pack.most_cells, kCellsForFullWiring) / kCellsForFullWiring;
}

/// Smaller cells have more resistance. Larger ones keep the 1 Ah limit, since contacts then outweigh them.
double ReadCellMohm(const Pack& pack) {
  if (!HasScaledResistance(pack)) return pack.keys.Require("limits.cell_mohm").AsNumber(0, UINT16_MAX);
  const double capacity_ah = pack.spec ? pack.spec->capacity_mah / 1000.0 : 1;
  const double mohm_at_1ah = pack.keys.Require("limits.cell_mohm_at_1ah").AsNumber(0, UINT16_MAX);
  if (pack.given.Find("limits.cell_mohm_at_1ah")) return mohm_at_1ah / std::min(capacity_ah, 1.0);
  if (pack.chemistry.family == Family::kNickel) return mohm_at_1ah * NickelSizeFactor(capacity_ah);
  // The other defaults are wide enough for this size, and any wider would let alkaline AA cells through.
  constexpr double kLeastUnscaledAh = 0.4;
  return mohm_at_1ah * std::max(kLeastUnscaledAh / capacity_ah, 1.0);
}

uint8_t ReadResistance(const Pack& pack) {
  double mohm = pack.most_cells * ReadCellMohm(pack) + ReadWiringMohm(pack);
  if (HasScaledResistance(pack)) mohm = std::min<double>(mohm, UINT8_MAX * kResistanceUnitMohm);
  const int units = StepsDown(mohm, kResistanceUnitMohm);
  if (units < 1 || units > UINT8_MAX) {
    pack.keys.Fail({"limits.cell_mohm", "limits.cell_mohm_at_1ah", "limits.wiring_mohm", "cells"},
                   fmt::format("allows the pack {:.0f} mohm; the limit must lie from {} to {}", mohm,
                               kResistanceUnitMohm, UINT8_MAX * kResistanceUnitMohm));
  }
  if (!HasScaledResistance(pack) && IsFar(mohm, units * kResistanceUnitMohm)) {
    pack.keys.Note(
        {"limits.cell_mohm", "limits.wiring_mohm"},
        fmt::format("is stored as {} mohm for the pack and its wiring", units * kResistanceUnitMohm));
  }
  return static_cast<uint8_t>(units);
}

}  // namespace

bool HasScaledResistance(const Pack& pack) {
  return pack.keys.Prefers("limits.cell_mohm_at_1ah", "limits.cell_mohm");
}

void ReadProfile(Pack& pack) {
  if (NeedsCalibration(pack.chemistry.family)) pack.profile.flags |= kLithium;
  for (const ProfileKey& form : kProfileKeys) ReadKey(pack, form);
  pack.profile.max_resistance = ReadResistance(pack);
}

}  // namespace bc100::eeprom
