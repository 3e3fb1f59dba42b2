// Whether a pack is the kind that its profile describes, and is fit to charge.
#include "src/bay/bay.h"
#include "src/bay/identify.h"
#include "src/settings/settings.h"

namespace bc100 {
namespace {

/// A hold this short cannot harm a pack, and is how a board gets calibrated.
constexpr uint16_t kMaxUncalibratedHoldMin = 10;

// How far above its full voltage a pack may rest before it must have a cell too many, in 256ths.
// A build that stores no progress cannot know that a pack is rested, and allows for one just charged.
constexpr uint8_t kRestedMarginQ8 = feature::kResume ? 16 : 20;
constexpr uint8_t kPolarisedMarginQ8 = 32;

// Shares of the capacity. A full nickel pack takes a twentieth to show that it is full, but up to a third in
// the cold, and over half if its voltage never looks full. So much is asked only of one that keeps sinking.
// At a held voltage it is known at once.
constexpr uint8_t kWholeBits = 0;
constexpr uint8_t kHalfBits = 1;
constexpr uint8_t kEighthBits = 3;
constexpr uint8_t kSixtyFourthBits = 6;

/// A worn lithium cell may truly take nothing, and a shorted one shows by the pack's minimum voltage.
bool TookTooLittle(const BayStatus& pack, bool keeps_sinking) {
  if (profile::is_lithium()) return false;
  uint8_t bits = kEighthBits;
  if (profile::holds_voltage()) {
    bits = kSixtyFourthBits;
  } else if (keeps_sinking) {
    bits = pack.rest_mv < profile::full_mv() ? kWholeBits : kHalfBits;
  }
  return pack.charge_mah < pack.capacity_mah >> bits;
}

bool ReachesLimit(uint16_t resistance_mohm) {
  return resistance_mohm / kResistanceUnitMohm >= profile::max_resistance_units();
}

bool NeedsCalibration(const Sensors& sensors, const PackSpec& pack) {
  if (profile::is_lithium()) return !sensors.scales().is_calibrated();
  return profile::holds_voltage() && !sensors.IsAccurate() && pack.time_limit_min > kMaxUncalibratedHoldMin;
}

}  // namespace

Reason Bay::Identify(const Sensors& sensors, bool ask_chip) {
  PackSpec& pack = record_.pack;
  status_.source = Source::kDs2502;
  const Reason chip = ask_chip ? ReadPackRecord(record_) : Reason::kUnknownPack;
  if (chip == Reason::kUnknownPack) {
    status_.source = settings::ReadRidPack(sensors.RidLevel(), pack);
  } else if (chip != Reason::kNone) {
    return chip;
  }

  status_.profile_id = pack.profile_id;
  status_.capacity_mah = pack.capacity_mah;
  if (!profile::Select(pack.profile_id)) return Reason::kUnknownPack;
  pack.current_ma = Min(pack.current_ma, settings::max_current_ma());
  return NeedsCalibration(sensors, pack) ? Reason::kNotCalibrated : Reason::kNone;
}

Reason Bay::FindObstacle(const Sensors& sensors) {
  const Reason thermal = TakeTemperature(sensors.thermistor(), sensors.thermistor().fault(), kPrequalStage);
  if (status_.rest_mv > profile::max_mv()) return Reason::kWrongCellCount;
  if (!profile::recovers_flat_pack() && status_.rest_mv < profile::min_mv()) return Reason::kExhausted;

  // An NTC that has been seen, and then opened, is broken, not absent.
  const bool has_no_ntc = thermal == Reason::kNtcOpen && status_.reason != Reason::kNtcOpen;
  return has_no_ntc && profile::ntc_is_optional() ? Reason::kNone : thermal;
}

Reason Bay::Qualify() const {
  const uint16_t full_mv = profile::full_mv();
  // A pack that is charged at a held voltage may come from any charger as high as that.
  const uint16_t margin_mv = Scale(full_mv, memory().IsRested() ? kRestedMarginQ8 : kPolarisedMarginQ8, 8);
  const bool is_too_high = !profile::holds_voltage() && status_.rest_mv > Plus(full_mv, margin_mv);

  // A fresh alkaline cell has the least resistance, but shows itself by its voltage too.
  const uint16_t resistance_mohm = status_.resistance_mohm;
  if (ReachesLimit(is_too_high ? Plus(resistance_mohm, resistance_mohm) : resistance_mohm))
    return Reason::kPrimaryCell;
  if (is_too_high) return Reason::kWrongCellCount;

  // After a long charge that was interrupted, the voltage is that charge's doing.
  if (status_.rest_mv < full_mv || memory().IsLiftedFar()) return Reason::kNone;
  // No sound pack goes from below its recharge voltage to full in this test.
  return feature::kConstantVoltage && memory().Has(kRecharging) ? Reason::kShortedCell : Reason::kAlreadyFull;
}

bool Bay::ResistsTooMuch() const {
  uint16_t resistance_mohm = status_.resistance_mohm;
  // With no cell count the limit is for the most cells, and the voltage tells what share of them is there.
  if (!HasCellCount()) resistance_mohm = MulDiv(resistance_mohm, profile::full_mv(), status_.rest_mv);
  return ReachesLimit(resistance_mohm);
}

Reason Bay::JudgeStop(Reason reason) const {
  if (reason == Reason::kTooHot) {
    // Heat early in a charge is the room's, and is waited out. Late in one, or in a full pack, it is its own.
    const bool seems_full = feature::kFineReadings && status_.rest_mv >= profile::full_mv();
    if (seems_full || TookHalf()) return Reason::kOverTemperature;
  }
  if (IsNoneOrComplete(reason)) {
    // A pack that ends its charge where it would be charged again has lost a cell. So has one that was
    // charged again for its low voltage, and took too little.
    if (status_.rest_mv < profile::recharge_mv()) return Reason::kShortedCell;
    if (memory().Has(kRecharging) && TookTooLittle(status_, feature::kResume && memory().Has(kDoubted)))
      return Reason::kShortedCell;
  }
  return reason;
}

bool Bay::EarnsTopOff(Reason reason) const {
  if (profile::tops_off_only_after_heat() && reason != Reason::kTemperatureRise) return false;
  return profile::duration(kTopOffStage) != 0;
}

}  // namespace bc100
