// The live settings and the selected profile, by name. They are read from the EEPROM where they stand, since
// a copy would take half of the RAM. bc100/eeprom_layout.h says what each field means.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "bc100/codes.h"
#include "bc100/eeprom_layout.h"
#include "src/base/fixed_point.h"
#include "src/base/hal.h"
#include "src/features.h"

namespace bc100 {

/// Two neighbouring bytes, fetched in one read.
class ByteRange {
 public:
  explicit ByteRange(uint16_t word) : word_(word) {}
  uint8_t low() const { return LowByte(word_); }
  uint8_t high() const { return HighByte(word_); }

 private:
  uint16_t word_;
};

namespace settings {

/// Proves the stored settings and makes their live copy the one that is read. Else says what is wrong.
Reason Load();

namespace detail {
uint16_t Word(uint8_t offset);
inline uint8_t Byte(uint8_t offset) { return LowByte(Word(offset)); }
inline uint8_t Hysteresis(uint8_t offset) { return feature::kFineRegulation ? Byte(offset) : uint8_t{0}; }
}  // namespace detail

inline uint16_t range_mv() { return detail::Word(offsetof(Settings, range_mv)); }
inline uint16_t span_ma() { return detail::Word(offsetof(Settings, span_ma)); }
inline uint16_t max_current_ma() { return detail::Word(offsetof(Settings, max_current_ma)); }
inline ByteRange supply_levels() { return ByteRange{detail::Word(offsetof(Settings, min_supply))}; }
inline uint8_t current_hysteresis_ma() {
  return detail::Hysteresis(offsetof(Settings, current_hysteresis_ma));
}
inline uint8_t voltage_hysteresis_mv() {
  return detail::Hysteresis(offsetof(Settings, voltage_hysteresis_mv));
}
inline uint8_t look_mask() { return detail::Byte(offsetof(Settings, look_mask)); }
inline uint16_t ntc_counts_at_0c() { return detail::Word(offsetof(Settings, ntc.counts_at_0c)); }
inline uint8_t ntc_fall_counts(uint8_t step) {
  return detail::Byte(Plus(step, offsetof(Settings, ntc.fall_counts)));
}

/// Reads the pack of the first RID row that matches, or else the default pack, and says which it was.
Source ReadRidPack(uint8_t rid_level, PackSpec& pack);

}  // namespace settings

namespace profile {

/// Chooses the profile that the functions below read. False if there is none of that id.
bool Select(uint8_t id);

namespace detail {
uint16_t Word(uint8_t offset);
uint8_t Byte(uint8_t offset);

/// The flags are tested in every tick, so they are kept in RAM.
extern BC100_STATIC uint8_t flags;
__attribute__((always_inline)) inline bool Has(ProfileFlag flag, bool built = true) {
  return built && HasAny(flags, flag);
}
}  // namespace detail

__attribute__((always_inline)) inline bool holds_voltage() {
  return detail::Has(kHoldsVoltage, feature::kConstantVoltage);
}
__attribute__((always_inline)) inline bool is_lithium() {
  return detail::Has(kLithium, feature::kConstantVoltage);
}
inline bool is_compensated() { return detail::Has(kTemperatureCompensated, feature::kConstantVoltage); }
inline bool is_master_controlled() { return detail::Has(kMasterControlled, feature::kConstantVoltage); }
inline bool discharges_first() { return detail::Has(kDischargeFirst, feature::kDischarge); }
inline bool tops_off_only_after_heat() { return detail::Has(kTopOffOnlyAfterHeat, feature::kFineTopOff); }
inline bool ntc_is_optional() { return detail::Has(kNtcOptional); }
inline bool recovers_flat_pack() { return detail::Has(kRecoversFlatPack); }

/// Whether a pack may show neither a voltage nor an NTC, so that only current can find it.
inline bool needs_probe() {
  return feature::kProbe && HasAll(detail::flags, kNtcOptional | kRecoversFlatPack);
}

inline uint16_t min_mv() { return detail::Word(offsetof(Profile, min_mv)); }
inline uint16_t recharge_mv() { return detail::Word(offsetof(Profile, recharge_mv)); }
inline uint16_t full_mv() { return detail::Word(offsetof(Profile, full_mv)); }
/// A pack that rests at this or above needs no charge, and no full one relaxes below it within days.
uint16_t nearly_full_mv();
inline uint16_t max_mv() { return detail::Word(offsetof(Profile, max_mv)); }
inline uint8_t min_c() { return detail::Byte(offsetof(Profile, min_c)); }
inline uint8_t max_c(Stage stage) {
  return detail::Byte(stage == kPrequalStage ? offsetof(Profile, start_max_c) : offsetof(Profile, max_c));
}
inline uint8_t charge_limit_units() { return detail::Byte(offsetof(Profile, charge_limit)); }
inline uint8_t max_resistance_units() { return detail::Byte(offsetof(Profile, max_resistance)); }
inline uint8_t maintenance_units() { return detail::Byte(offsetof(Profile, maintenance)); }

uint16_t voltage_mv(Stage stage);
inline uint8_t halts(Stage stage) { return detail::Byte(Plus<uint8_t>(stage, offsetof(Profile, halts))); }
inline uint8_t divisor(Stage stage) { return detail::Byte(Plus<uint8_t>(stage, offsetof(Profile, divisor))); }
inline uint8_t duration(Stage stage) {
  return detail::Byte(Plus<uint8_t>(stage, offsetof(Profile, duration)));
}

void ReadPeakRules(PeakRules& rules);

}  // namespace profile
}  // namespace bc100
