// Where each key of a pack's method is stored in its Profile. Reading and showing share these tables.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "bc100/eeprom_layout.h"

namespace bc100::eeprom {

enum class Unit {
  kFlag,         ///< The bit `bit`.
  kHalts,        ///< A list of kHaltNames.
  kRate,         ///< A divisor of the capacity.
  kByteDown,     ///< A count of `step`s, for which less is the safe side.
  kByteUp,       ///< Likewise, but more is.
  kLowCellMv,    ///< A word, for the fewest cells that the pack may have.
  kHighCellMv,   ///< A word, for the most.
  kStageCellMv,  ///< Likewise; left out, it is the pack's maximum.
  kMaintenanceHours,
};

struct ProfileKey {
  std::string_view key;
  size_t offset;
  Unit unit;
  double step = 1;
  uint8_t most = UINT8_MAX;
  uint8_t bit = 0;
};

struct HaltName {
  std::string_view name;
  HaltFlag bit;
};

constexpr std::array<HaltName, 7> kHaltNames{{
    {"peak", kHaltOnPeak},
    {"drop", kHaltOnDrop},
    {"flat", kHaltOnFlat},
    {"temperature_rise", kHaltOnTemperatureRise},
    {"voltage", kHaltOnVoltage},
    {"current", kHaltOnCurrent},
    {"stall", kHaltOnStall},
}};

constexpr double kPercentPerQ12 = 100.0 / 4096;
constexpr double kPercentPerStep = 100.0 / kStepsPerCapacity;
/// The key gives the rise over a tenth of the capacity.
constexpr double kSteepPercentPerQ15 = 100.0 / 32768 * kStepsPerCapacity / 10 / kLongRiseSteps;
constexpr double kPercentPerChargeUnit = 100.0 / kChargeUnitsPerCapacity;
constexpr double kHoursPerMaintenanceUnit = kPulsesPerUnit * kMaintenancePeriodS / 3600.0;

namespace profile_keys_detail {

constexpr ProfileKey Flag(std::string_view key, ProfileFlag bit) {
  return {.key = key, .offset = offsetof(Profile, flags), .unit = Unit::kFlag, .bit = bit};
}
constexpr ProfileKey Rate(std::string_view key, Stage stage) {
  return {key, offsetof(Profile, divisor) + stage, Unit::kRate};
}
constexpr ProfileKey Duration(std::string_view key, Stage stage) {
  return {key, offsetof(Profile, duration) + stage, Unit::kByteDown};
}
constexpr ProfileKey Voltage(std::string_view key, Stage stage) {
  return {key, offsetof(Profile, voltage_mv) + sizeof(uint16_t) * stage,
          stage == kPrequalStage ? Unit::kLowCellMv : Unit::kStageCellMv};
}
constexpr ProfileKey Halts(std::string_view key, Stage stage) {
  return {key, offsetof(Profile, halts) + stage, Unit::kHalts};
}
constexpr ProfileKey Timeout(std::string_view key, Stage stage) {
  return {
      .key = key, .offset = offsetof(Profile, halts) + stage, .unit = Unit::kFlag, .bit = kTimeoutIsFault};
}
constexpr ProfileKey Peak(std::string_view key, size_t offset, double step = 1) {
  return {key, offsetof(Profile, peak) + offset, Unit::kByteDown, step};
}

/// In the order in which they are shown.
constexpr std::array kAll{
    Flag("ntc_optional", kNtcOptional),
    Flag("recover_flat_pack", kRecoversFlatPack),
    Flag("discharge_first", kDischargeFirst),
    Flag("hold_voltage", kHoldsVoltage),
    Flag("temperature_compensated", kTemperatureCompensated),
    Flag("master_controlled", kMasterControlled),

    ProfileKey{"limits.min_cell_mv", offsetof(Profile, min_mv), Unit::kLowCellMv},
    ProfileKey{"limits.recharge_cell_mv", offsetof(Profile, recharge_mv), Unit::kLowCellMv},
    ProfileKey{"limits.full_cell_mv", offsetof(Profile, full_mv), Unit::kHighCellMv},
    ProfileKey{"limits.max_cell_mv", offsetof(Profile, max_mv), Unit::kHighCellMv},
    ProfileKey{"limits.min_c", offsetof(Profile, min_c), Unit::kByteUp, 1, 50},
    ProfileKey{"limits.start_max_c", offsetof(Profile, start_max_c), Unit::kByteDown, 1, 50},
    ProfileKey{"limits.max_c", offsetof(Profile, max_c), Unit::kByteDown, 1, 55},
    ProfileKey{"limits.charge_percent", offsetof(Profile, charge_limit), Unit::kByteDown,
               kPercentPerChargeUnit, 51},

    Rate("prequal.rate", kPrequalStage),
    Duration("prequal.minutes", kPrequalStage),
    Voltage("prequal.cell_mv", kPrequalStage),
    Halts("prequal.halts", kPrequalStage),
    Timeout("prequal.timeout_is_fault", kPrequalStage),

    Voltage("fast.cell_mv", kFastStage),
    Halts("fast.halts", kFastStage),
    Timeout("fast.timeout_is_fault", kFastStage),
    Peak("fast.drop_percent", offsetof(PeakRules, drop_q12), kPercentPerQ12),
    Peak("fast.flat_percent", offsetof(PeakRules, flat_steps), kPercentPerStep),
    Peak("fast.rise_c_per_min", offsetof(PeakRules, temp_rise_dc), 0.1),
    Peak("fast.hold_off_percent", offsetof(PeakRules, hold_off_steps), kPercentPerStep),
    Peak("fast.steep_percent", offsetof(PeakRules, steep_q15), kSteepPercentPerQ15),
    Peak("fast.near_full_cell_mv", offsetof(PeakRules, near_full_8mv), 8),

    Rate("top_off.rate", kTopOffStage),
    Duration("top_off.minutes", kTopOffStage),
    Voltage("top_off.cell_mv", kTopOffStage),
    Halts("top_off.halts", kTopOffStage),
    Timeout("top_off.timeout_is_fault", kTopOffStage),
    Flag("top_off.only_after_heat", kTopOffOnlyAfterHeat),

    Rate("maintenance.rate", kMaintenanceStage),
    Duration("maintenance.pulse_s", kMaintenanceStage),
    ProfileKey{"maintenance.hours", offsetof(Profile, maintenance), Unit::kMaintenanceHours,
               kHoursPerMaintenanceUnit, kEndless - 1},
    Voltage("maintenance.cell_mv", kMaintenanceStage),
    Halts("maintenance.halts", kMaintenanceStage),
    Timeout("maintenance.timeout_is_fault", kMaintenanceStage),
};

}  // namespace profile_keys_detail

constexpr auto kProfileKeys = profile_keys_detail::kAll;

}  // namespace bc100::eeprom
