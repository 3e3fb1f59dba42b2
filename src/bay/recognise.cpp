// Whether the pack in a bay is still the one that the charger remembers. A swap is not always seen: it may be
// quick, or happen with the power off, or while the other bay charges.
#include "src/bay/bay.h"
#include "src/settings/settings.h"

namespace bc100 {
namespace {

// A resting pack's voltage does not rise, and falls only slowly unless it has just been charged. Two readings
// of the same pack are in these ratios at the least, in 256ths.
constexpr uint8_t kSteadyQ8 = 252;
constexpr uint8_t kRoughlySteadyQ8 = 244;
constexpr uint8_t kRelaxingQ8 = 226;

/// A look's reading is as noisy for one cell as for ten, so this much more is allowed.
constexpr uint16_t kNoiseMv = 32;

bool IsBelow(uint16_t lower_mv, uint16_t higher_mv, uint8_t ratio_q8) {
  return Plus(lower_mv, kNoiseMv) < Scale(higher_mv, ratio_q8, 8);
}

/// Of the reasons that complete a charge, those of the nickel detectors come first.
constexpr Reason kLastNickelDetector = Reason::kTemperatureRise;

/// A pack is credited with one capacity when nearly full, and with none a twelfth below. That is near the
/// truth for nickel and lead-acid, and below it for lithium-ion.
constexpr uint16_t kUnitsPerVoltage = 12 * kChargeUnitsPerCapacity;

constexpr uint8_t kLowestVoltageProgress = kProgressCharged - 1;
constexpr uint8_t kVoltageSteps = kLowestVoltageProgress - kProgressFinished;

constexpr uint16_t kMinutesPerHour = 60;

}  // namespace

/// The small build goes by one rule: a pack that has risen, or has fallen far and not by relaxing, is
/// another.
__attribute__((noinline)) void Bay::RecogniseSimply(uint16_t last_mv) {
  if (memory().SkipsLook()) return;
  const uint16_t rest_mv = status_.rest_mv;
  if (HasPack() && !IsBelow(last_mv, rest_mv, kSteadyQ8)) {
    const bool is_charged = status_.phase == Phase::kCharged;
    if (!is_charged || rest_mv >= profile::recharge_mv()) {
      if (!IsBelow(rest_mv, last_mv, is_charged ? kSteadyQ8 : kRoughlySteadyQ8)) return;
      if (status_.phase != Phase::kRefused && rest_mv >= profile::nearly_full_mv()) return;
    }
    if (is_charged) memory().Note(kRecharging);
  }
  ResetCounters();
  WelcomePack();
}

__attribute__((noinline)) void Bay::RecogniseFully(const Sensors& sensors, uint16_t last_mv) {
  // Only then does a voltage by itself say how full the pack is.
  const bool knows_cells = HasCellCount() && sensors.IsAccurate();

  if (!HasPack()) {
    const bool after_reset = status_.phase == Phase::kUnseen;
    WelcomePack();
    last_mv = after_reset ? RestoreProgress() : status_.rest_mv;
  }

  uint8_t note = 0;
  if (status_.phase == Phase::kCharged)
    note = status_.rest_mv < profile::recharge_mv() ? kRecharging : kDoubted;
  if (note == kRecharging || IsAnotherPack(last_mv, knows_cells)) {
    // It has been charged again before, and has sunk within minutes all the same.
    if (note == kRecharging && memory().Has(kRecharging | kDoubted) && !memory().IsRested()) note |= kDoubted;
    ResetCounters();
    memory().Drop(kRecharging | kDoubted);
    memory().Note(note);
    WelcomePack();
  }

  if (memory().progress() >= kProgressFinished) {
    if (status_.phase == Phase::kCharged) SaveRestingVoltage();
  } else if (knows_cells && memory().Has(kOutOfSight) && status_.phase != Phase::kRefused) {
    DoubtProgress();
  }
  memory().Drop(kJustStopped | kOutOfSight);
  HeedRequests(sensors.supply_level());
}

bool Bay::IsAnotherPack(uint16_t last_mv, bool knows_cells) const {
  const uint16_t rest_mv = status_.rest_mv;
  // Two packs may rest alike, and the test that refused this one without a charge does no harm.
  if (status_.phase == Phase::kRefused && memory().Has(kOutOfSight) && memory().progress() == 0) return true;
  if (status_.phase == Phase::kCharged && rest_mv > profile::max_mv()) return true;
  // A flat pack has no steady voltage to go by.
  if (rest_mv < profile::min_mv()) return false;
  // One that still needs its charge may be recovering from a discharge.
  if (status_.phase != Phase::kNeedsCharge && IsBelow(last_mv, rest_mv, kSteadyQ8)) return true;
  const bool seems_full = rest_mv >= profile::nearly_full_mv();
  if (memory().Has(kJustStopped) || (knows_cells && seems_full)) return false;

  // The last voltage may be that of a maintenance pulse.
  uint8_t ratio_q8 = status_.pulses != 0 ? kRoughlySteadyQ8 : kSteadyQ8;
  if (!memory().IsRested()) {
    const bool is_charged = status_.phase == Phase::kCharged;
    // One that was doubted, and then proved full, would else be charged again after every charge.
    if (is_charged && memory().Has(kDoubted) && status_.charge_mah < status_.capacity_mah) return false;
    // A finished pack should have stayed nearly full. If it is the same one, a detector stopped it too soon.
    if (is_charged && knows_cells && status_.reason <= kLastNickelDetector) return true;
    if (!is_charged || !HasCellCount() || seems_full) ratio_q8 = kRelaxingQ8;
  }
  return IsBelow(rest_mv, last_mv, ratio_q8);
}

/// Believes in no more charge than the voltage bears out.
void Bay::DoubtProgress() {
  const uint16_t nearly_full_mv = profile::nearly_full_mv();
  if (status_.rest_mv >= nearly_full_mv) return;
  const uint16_t missing = MulDiv(Minus(nearly_full_mv, status_.rest_mv), kUnitsPerVoltage, nearly_full_mv);
  const uint8_t most =
      missing < kChargeUnitsPerCapacity ? Minus(kChargeUnitsPerCapacity, missing) : uint8_t{0};
  if (memory().progress() <= most) return;
  ResetCounters();
  AssumeCharge(most);
}

/// Returns the voltage at which the pack was last seen, or its present one if that is not known.
uint16_t Bay::RestoreProgress() {
  memory().LoadProgress(index_);
  const uint8_t progress = memory().progress();
  if (progress == 0) return status_.rest_mv;
  memory().Drop(kDischargeRequest);
  memory().Note(kOutOfSight);
  if (progress < kProgressTopOff) {
    AssumeCharge(progress);
    NoteCharging();
    return status_.rest_mv;
  }
  status_.phase = Phase::kCharged;
  status_.reason = Reason::kAlreadyFull;
  if (progress < kProgressFinished) return status_.rest_mv;
  // It was stored rounded down. kProgressCharged comes out above any pack, which leaves it to the nearly full
  // voltage to tell.
  const uint16_t steps = Minus(kLowestVoltageProgress, progress);
  return MulDiv(Plus(steps, 1), profile::max_mv(), kVoltageSteps);
}

/// As the pack relaxes, its progress goes on rising, so the lowest voltage is the one that is kept.
void Bay::SaveRestingVoltage() {
  const uint16_t steps = MulDiv(status_.rest_mv, kVoltageSteps, profile::max_mv());
  SetProgress(Minus(kLowestVoltageProgress, Min<uint16_t>(steps, kVoltageSteps)));
}

/// Sets the counters as if so many 32nds of the capacity had gone in at the full current.
void Bay::AssumeCharge(uint8_t units) {
  status_.phase = Phase::kNeedsCharge;
  status_.charge_mah = MulDiv(status_.capacity_mah, units, kChargeUnitsPerCapacity);
  status_.elapsed_min = MulDiv(status_.charge_mah, kMinutesPerHour, record_.pack.current_ma);
  SetProgress(units);
}

void Bay::WelcomePack() {
  status_.phase = Phase::kNeedsCharge;
  status_.reason = Reason::kNone;
  if (profile::discharges_first() && !memory().Has(kRecharging | kDoubted)) memory().Note(kDischargeRequest);
}

void Bay::HeedRequests(uint8_t supply_level) {
  // A pack that was refused for the supply's sake gets another try once that has risen. A soft supply rises
  // whenever the current stops, so the tries are counted.
  if (status_.reason == Reason::kLowHeadroom && memory().HasSupplyRisen(supply_level) && trips_ < kMaxTrips) {
    ++trips_;
    status_.phase = Phase::kNeedsCharge;
    status_.reason = Reason::kNone;
  }
  if (!feature::kFullLink) return;
  if (memory().Has(status_.phase == Phase::kRefused ? kClearRequest : kStartRequest | kDischargeRequest))
    status_.phase = Phase::kNeedsCharge;
  memory().Drop(kStartRequest | kClearRequest);
}

}  // namespace bc100
