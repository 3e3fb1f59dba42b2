// What a file may not ask for a pack, whatever the board.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "eeprom/pack.h"
#include "eeprom/profile_keys.h"

namespace bc100::eeprom {
namespace {

constexpr uint8_t kVoltageSlopes = kHaltOnPeak | kHaltOnDrop | kHaltOnFlat;
constexpr int kSlowDivisor = 8;  // At C/8 and below, nickel bears overcharge and shows no reliable peak.
constexpr int kMostFastChargeUnits = 46;
constexpr int kLeastRegulatedMa = 30;
constexpr int kHighestFloatCellMv = 2350;
constexpr int kLithiumMaxC = 50;
constexpr int kNickelZincMinC = 5;
constexpr int kNickelZincMaxC = 45;
constexpr int kAboveAnyNimhMv = 1600;
constexpr int kStorageLeewayPercent = 3;
constexpr int kLeastMaintenanceDivisor = 10;

struct StageKeys {
  Stage stage;
  std::string_view cell_mv;
  std::string_view halts;
};

constexpr std::array<StageKeys, 4> kStages{{
    {kPrequalStage, "prequal.cell_mv", "prequal.halts"},
    {kFastStage, "fast.cell_mv", "fast.halts"},
    {kTopOffStage, "top_off.cell_mv", "top_off.halts"},
    {kMaintenanceStage, "maintenance.cell_mv", "maintenance.halts"},
}};

bool Has(const Pack& pack, ProfileFlag flag) { return (pack.profile.flags & flag) != 0; }

bool Runs(const Profile& profile, Stage stage) {
  if (stage == kMaintenanceStage) return profile.maintenance != 0;
  return stage != kTopOffStage || profile.duration[kTopOffStage] != 0;
}

void CheckCeiling(const Pack& pack, std::string_view key, int pack_mv, int highest_cell_mv) {
  if (pack_mv <= highest_cell_mv * pack.most_cells) return;
  pack.keys.Fail({key, "limits.max_cell_mv"}, fmt::format("is unsafe: {} may be at most {} for {}", key,
                                                          highest_cell_mv, pack.chemistry.name));
}

void CheckOrder(const Pack& pack, std::string_view lower_key, int lower, std::string_view upper_key,
                int upper) {
  if (lower <= upper) return;
  pack.keys.Fail(
      {lower_key, upper_key, "limits.cell_safety_mv"},
      fmt::format("puts {} above {} ({} and {} mV for the pack)", lower_key, upper_key, lower, upper));
}

void CheckVoltages(const Pack& pack) {
  const Profile& profile = pack.profile;
  CheckCeiling(pack, "limits.max_cell_mv", profile.max_mv, pack.chemistry.highest_max_mv);
  if (profile.min_mv < pack.chemistry.lowest_min_mv * pack.fewest_cells) {
    pack.keys.Fail({"limits.min_cell_mv"}, fmt::format("is unsafe: {} that has been below {} mV is damaged",
                                                       pack.chemistry.name, pack.chemistry.lowest_min_mv));
  }
  for (const StageKeys& keys : kStages) {
    const bool has_voltage = Has(pack, kHoldsVoltage) || (profile.halts[keys.stage] & kHaltOnVoltage) != 0;
    if (!has_voltage || !Runs(profile, keys.stage)) continue;
    const bool floats = keys.stage == kMaintenanceStage && pack.chemistry.family == Family::kLeadAcid;
    const int stage_mv = profile.voltage_mv[keys.stage];
    CheckCeiling(pack, keys.cell_mv, stage_mv,
                 floats ? kHighestFloatCellMv : pack.chemistry.highest_charge_mv);
    CheckOrder(pack, keys.cell_mv, stage_mv, "limits.max_cell_mv", profile.max_mv);
  }
  CheckOrder(pack, "limits.min_cell_mv", profile.min_mv, "prequal.cell_mv",
             profile.voltage_mv[kPrequalStage]);
  CheckOrder(pack, "limits.min_cell_mv", profile.min_mv, "limits.recharge_cell_mv", profile.recharge_mv);
  CheckOrder(pack, "limits.recharge_cell_mv", profile.recharge_mv, "limits.full_cell_mv", profile.full_mv);
  CheckOrder(pack, "limits.full_cell_mv", profile.full_mv, "limits.max_cell_mv", profile.max_mv);
  if (Has(pack, kHoldsVoltage)) {
    // Otherwise every charge would end as a shorted cell.
    CheckOrder(pack, "limits.recharge_cell_mv", profile.recharge_mv, "fast.cell_mv",
               profile.voltage_mv[kFastStage]);
  }
}

void CheckTemperatures(const Pack& pack) {
  const Profile& profile = pack.profile;
  if (profile.min_c >= profile.start_max_c) {
    pack.keys.Fail({"limits.min_c", "limits.start_max_c"},
                   "leaves no temperature to start at: limits.min_c must be below limits.start_max_c");
  }
  if (profile.start_max_c > profile.max_c) {
    pack.keys.Fail({"limits.start_max_c", "limits.max_c"},
                   fmt::format("puts limits.start_max_c ({}) above limits.max_c ({}); set both",
                               profile.start_max_c, profile.max_c));
  }
}

void RefuseIf(const Pack& pack, bool asked, std::string_view key, std::string_view why) {
  const std::string_view kind = pack.chemistry.family == Family::kLithium ? "lithium" : pack.chemistry.name;
  if (asked) pack.keys.Fail({key}, fmt::format("is unsafe for {}: {}", kind, why));
}

/// What lithium and nickel-zinc have in common: neither bears overcharge.
void CheckSensitiveCell(const Pack& pack, int highest_c) {
  RefuseIf(pack, Has(pack, kNtcOptional), "ntc_optional", "it is never charged without a thermistor");
  RefuseIf(pack, Has(pack, kRecoversFlatPack), "recover_flat_pack",
           "a cell that has been flat can short inside");
  RefuseIf(pack, Has(pack, kTemperatureCompensated), "temperature_compensated",
           "it would overcharge a cold cell");
  RefuseIf(pack, Runs(pack.profile, kTopOffStage), "top_off.minutes", "it takes no trickle charge");
  RefuseIf(pack, Runs(pack.profile, kMaintenanceStage), "maintenance.hours", "it takes no trickle charge");
  RefuseIf(pack, pack.profile.divisor[kPrequalStage] < kLeastGentleDivisor,
           pack.keys.Prefers("prequal.current_ma", "prequal.rate") ? "prequal.current_ma" : "prequal.rate",
           fmt::format("a drained cell takes at most C/{}", kLeastGentleDivisor));
  RefuseIf(pack, pack.profile.max_c > highest_c, "limits.max_c", fmt::format("at most {} C", highest_c));
}

void CheckLithium(const Pack& pack) {
  RefuseIf(pack, pack.most_cells > 1 && !pack.keys.Flag("protected"), "cells",
           "the board cannot balance cells in series. If the pack has its own protection and balancing "
           "circuit, add protected = true");
  CheckSensitiveCell(pack, kLithiumMaxC);
}

void CheckNickelZinc(const Pack& pack) {
  const Profile& profile = pack.profile;
  CheckSensitiveCell(pack, kNickelZincMaxC);
  RefuseIf(pack, profile.min_c < kNickelZincMinC, "limits.min_c",
           fmt::format("at least {} C", kNickelZincMinC));

  const std::string keeps_nimh_out = fmt::format(
      "PREQUAL must refuse a cell that stays below {} mV, or a NiMH cell would be charged with no end",
      kAboveAnyNimhMv);
  const uint8_t prequal_halts = profile.halts[kPrequalStage];
  RefuseIf(pack, profile.voltage_mv[kPrequalStage] < kAboveAnyNimhMv * pack.most_cells, "prequal.cell_mv",
           keeps_nimh_out);
  RefuseIf(pack, (prequal_halts & ~kTimeoutIsFault) != kHaltOnVoltage, "prequal.halts", keeps_nimh_out);
  RefuseIf(pack, (prequal_halts & kTimeoutIsFault) == 0, "prequal.timeout_is_fault", keeps_nimh_out);

  constexpr std::string_view kNoFloat =
      "it takes no float charge, so the cut-off current must end the charge";
  RefuseIf(pack, (profile.halts[kFastStage] & kHaltOnCurrent) == 0, "fast.halts", kNoFloat);
  RefuseIf(pack, pack.spec && pack.spec->cutoff_ma == 0,
           pack.keys.Prefers("cutoff_ma", "cutoff_percent") ? "cutoff_ma" : "cutoff_percent", kNoFloat);
}

void CheckTopOff(const Pack& pack) {
  if (!Runs(pack.profile, kTopOffStage) || Has(pack, kHoldsVoltage)) return;
  if (pack.profile.divisor[kTopOffStage] < kLeastGentleDivisor) {
    pack.keys.Fail({"top_off.rate"},
                   fmt::format("is unsafe: a full cell's top-off is at most C/{}", kLeastGentleDivisor));
  }
}

void CheckMaintenance(const Pack& pack) {
  const Profile& profile = pack.profile;
  if (!Runs(profile, kMaintenanceStage)) return;
  const int pulse_s = std::min<int>(profile.duration[kMaintenanceStage], kMaintenancePeriodS);
  if (pulse_s == 0)
    pack.keys.Fail({"maintenance.pulse_s", "maintenance.hours"}, "asks for pulses of no length");

  const double mean_divisor = 1.0 * profile.divisor[kMaintenanceStage] * kMaintenancePeriodS / pulse_s;
  const Layers::Keys suspects = {"maintenance.mean_rate", "maintenance.pulse_s", "maintenance.rate"};
  if (pack.chemistry.family == Family::kNickel && mean_divisor < kLeastMaintenanceDivisor) {
    pack.keys.Fail(suspects,
                   fmt::format("is unsafe: it averages C/{:.3g}, and a full cell bears at most C/{}",
                               mean_divisor, kLeastMaintenanceDivisor));
  }
  if (pack.spec && !Has(pack, kHoldsVoltage) &&
      pack.spec->capacity_mah / profile.divisor[kMaintenanceStage] > pack.spec->current_ma) {
    pack.keys.Note({"maintenance.rate", "current_ma", "rate"},
                   "holds the maintenance pulses to the fast current, so their mean will be lower than set");
  }
}

/// A detector with a limit of zero would end every charge at once.
void CheckDetectors(const Pack& pack) {
  const PeakRules rules = pack.profile.peak;
  const auto require = [&pack](HaltFlag halt, uint8_t limit, std::string_view key) {
    for (const StageKeys& keys : kStages) {
      if (limit != 0 || (pack.profile.halts[keys.stage] & halt) == 0) continue;
      pack.keys.Fail({key, keys.halts},
                     fmt::format("needs {} above 0, or that halt out of {}", key, keys.halts));
    }
  };
  require(kHaltOnDrop, rules.drop_q12, "fast.drop_percent");
  require(kHaltOnFlat, rules.flat_steps, "fast.flat_percent");
  require(kHaltOnTemperatureRise, rules.temp_rise_dc, "fast.rise_c_per_min");
}

void CheckCurrent(const Pack& pack, const PackSpec& spec) {
  const Layers::Keys suspects = {"current_ma", "rate", "capacity_mah"};
  const double rate_c = 1.0 * spec.current_ma / spec.capacity_mah;
  if (rate_c > pack.chemistry.highest_rate_c) {
    pack.keys.Fail(suspects, fmt::format("is unsafe: that is {:.3g} C, and {} takes at most {} C", rate_c,
                                         pack.chemistry.name, pack.chemistry.highest_rate_c));
  }
  if (spec.cutoff_ma >= spec.current_ma) {
    pack.keys.Fail({"cutoff_ma", "cutoff_percent", "current_ma", "rate"},
                   fmt::format("puts the cut-off at or above the {} mA of the charge", int{spec.current_ma}));
  }
  if (spec.current_ma < kLeastRegulatedMa) {
    pack.keys.Note(suspects,
                   fmt::format("gives less than the {} mA that the board regulates well", kLeastRegulatedMa));
  }
  if (rate_c * kSlowDivisor < 1 && (pack.profile.halts[kFastStage] & kVoltageSlopes) != 0) {
    pack.keys.Note(suspects,
                   "is below C/8, where the peak is hard to see; consider based_on = \"nimh-overnight\"");
  }
}

/// A full nickel pack turns all of its current into heat, and a worn one may never show that it is full.
void CheckUnwatchedHeat(const Pack& pack, const PackSpec& spec) {
  if (pack.chemistry.family != Family::kNickel || !Has(pack, kNtcOptional) || Has(pack, kHoldsVoltage))
    return;
  constexpr double kSafeRateC = 0.25;
  constexpr double kSafeRateAt1AhC = 0.4;  // Larger cells have less surface for their capacity.
  const double safe_rate_c = std::min(kSafeRateC, kSafeRateAt1AhC / std::cbrt(spec.capacity_mah / 1000.0));
  const int safe_ma = static_cast<int>(safe_rate_c * spec.capacity_mah);
  if (spec.current_ma > safe_ma) {
    pack.keys.Warn(
        {"current_ma", "rate", "ntc_optional"},
        fmt::format("lets {} mA into a pack with no thermistor, which can heat a worn or smaller pack "
                    "past 55 C; set current_ma = {} or less, or remove ntc_optional",
                    int{spec.current_ma}, safe_ma));
  }
  if (pack.fewest_cells != pack.most_cells) {
    pack.keys.Warn(
        {"ntc_optional"},
        "with cells = \"any\" cannot tell a full pack by its voltage, so a smaller pack can pass 55 C; "
        "set the cell count");
  } else if (pack.most_cells > kMostCellsShowingAShort) {
    pack.keys.Warn({"ntc_optional"},
                   fmt::format("cannot see a shorted or missing cell among more than {}, and such a pack can "
                               "pass 55 C; check the pack yourself, or remove ntc_optional",
                               kMostCellsShowingAShort));
  }
}

void CheckChargeAndTime(const Pack& pack, const PackSpec& spec) {
  const Profile& profile = pack.profile;
  if (profile.charge_limit > kMostFastChargeUnits && spec.current_ma * kSlowDivisor > spec.capacity_mah) {
    pack.keys.Fail({"limits.charge_percent", "current_ma", "rate", "capacity_mah"},
                   fmt::format("is unsafe: above C/{}, limits.charge_percent may be at most {}", kSlowDivisor,
                               kMostFastChargeUnits * kPercentPerChargeUnit));
  }
  const double timed_percent = 100.0 * spec.current_ma * spec.time_limit_min / 60 / spec.capacity_mah;
  const Layers::Keys suspects = {"time_limit_min", "time_limit_percent", "fast.halts"};
  const bool timeout_is_fault = (profile.halts[kFastStage] & kTimeoutIsFault) != 0;
  if (timeout_is_fault && timed_percent < 100) {
    pack.keys.Note(suspects, fmt::format("leaves time for only {:.0f} % of the capacity", timed_percent));
  }
}

}  // namespace

void CheckPack(const Pack& pack) {
  if (pack.chemistry.family != Family::kNickel && !Has(pack, kHoldsVoltage)) {
    pack.keys.Fail({"hold_voltage"},
                   fmt::format("is unsafe: {} needs its voltage held", pack.chemistry.name));
  }
  if (pack.profile.charge_limit == 0) pack.keys.Fail({"limits.charge_percent"}, "allows no charge at all");
  if (pack.profile.duration[kPrequalStage] == 0) {
    pack.keys.Fail({"prequal.minutes"}, "leaves no time to test the pack; allow at least 1");
  }
  if (pack.chemistry.family == Family::kLithium) CheckLithium(pack);
  if (pack.chemistry.family == Family::kNickelZinc) CheckNickelZinc(pack);
  CheckVoltages(pack);
  CheckTemperatures(pack);
  CheckTopOff(pack);
  CheckMaintenance(pack);
  CheckDetectors(pack);
  if (!pack.spec) return;
  CheckCurrent(pack, *pack.spec);
  CheckUnwatchedHeat(pack, *pack.spec);
  CheckChargeAndTime(pack, *pack.spec);
}

void CheckStorage(const Pack& pack, const formats::Toml& defaults) {
  const Layers own{{defaults}, nullptr};
  const auto cell_mv = [&own](std::string_view key) { return own.Require(key).AsInteger(0, UINT16_MAX); };
  const auto highest_mv = cell_mv("fast.cell_mv") * (100 + kStorageLeewayPercent) / 100;
  if (pack.profile.voltage_mv[kFastStage] > highest_mv * pack.most_cells) {
    pack.keys.Fail({"fast.cell_mv"},
                   fmt::format("is no storage voltage: with storage = true it is at most {}; "
                               "remove one of them",
                               highest_mv));
  }
  const auto lowest_mv = cell_mv("limits.min_cell_mv");
  RefuseIf(pack, pack.profile.min_mv < lowest_mv * pack.fewest_cells, "limits.min_cell_mv",
           fmt::format("a storage charge has no pre-charge, so it needs at least {}", lowest_mv));
}

void CheckAttiny461(const Pack& pack) {
  const auto refuse_if = [&pack](bool asked, std::string_view key, std::string_view feature) {
    if (asked) pack.keys.Fail({key}, fmt::format("needs {}, which the ATtiny461's firmware lacks", feature));
  };
  refuse_if(pack.chemistry.family != Family::kNickel, "chemistry", "constant voltage");
  refuse_if(Has(pack, kHoldsVoltage), "hold_voltage", "constant voltage");
  refuse_if(Has(pack, kMasterControlled), "master_controlled", "the master's control");
  refuse_if(Has(pack, kTemperatureCompensated), "temperature_compensated", "temperature compensation");
  refuse_if(Has(pack, kDischargeFirst), "discharge_first", "DISCHARGE");
  refuse_if(Has(pack, kTopOffOnlyAfterHeat), "top_off.only_after_heat", "a conditional top-off");
  refuse_if(Runs(pack.profile, kMaintenanceStage), "maintenance.hours", "maintenance");
  for (const StageKeys& keys : kStages) {
    refuse_if((pack.profile.halts[keys.stage] & (kHaltOnPeak | kHaltOnFlat | kHaltOnCurrent)) != 0,
              keys.halts, "the peak, flat or current halt");
  }
}

}  // namespace bc100::eeprom
