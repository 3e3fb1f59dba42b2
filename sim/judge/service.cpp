#include "sim/judge/service.h"

#include <fmt/core.h>

#include <algorithm>

#include "bc100/names.h"

namespace bc100::sim {
namespace {

constexpr double kLeastServedPercent = 90;
constexpr double kLeastChargedPercent = 80;

// Two readings of one resting pack differ by the ADC's noise, and by what the pack has relaxed or cooled.
constexpr double kNoiseMv = 30;
constexpr double kDriftShare = 0.02;

bool IsVerdict(Phase phase) { return phase == Phase::kCharged || phase == Phase::kRefused; }

}  // namespace

bool Service::Seen::Covers(double emf_mv) const {
  const auto [low_mv, high_mv] = std::minmax(at_look_mv, latest_mv);
  return emf_mv >= low_mv * (1 - kDriftShare) - kNoiseMv && emf_mv <= high_mv * (1 + kDriftShare) + kNoiseMv;
}

void Service::OnInsertion(Bay bay, const Arrival& arrival) {
  const bool rests_alike =
      arrival.is_another ? seen_[bay].Covers(arrival.emf_mv) : stays_[bay].passes_for_the_last;
  stays_[bay] = {.sound = arrival.sound,
                 .inherited = arrival.shown,
                 .left = notice_,
                 .passes_for_the_last = rests_alike && IsVerdict(arrival.shown)};
}

void Service::OnSecond(double at_s, Bay bay, const BayService& now) {
  Stay& stay = stays_[bay];
  if (stay.left.count() == 0) seen_[bay].latest_mv = now.emf_mv;
  if (now.shown.phase == Phase::kNeedsCharge) stay.passes_for_the_last = false;
  if (stay.CannotBeKnown(now.shown.phase)) return;

  if (now.shown.phase != stay.inherited) stay.left = {};
  // Nothing says that the supply will come back, so this refusal is true until it has.
  if (now.supply_has_sagged && now.shown.reason == Reason::kLowHeadroom) {
    stay.inherited = now.shown.phase;
    stay.left = notice_;
  }
  if (stay.left.count() > 0) {
    if (!now.out_of_sight) --stay.left;
  } else if (now.shown.phase == Phase::kRefused && stay.sound) {
    invariants_.Report(at_s, Invariant::kSoundPackRefused, bay,
                       fmt::format("bay {} showed a sound pack as refused ({}) at {:.0f} %", Name(bay),
                                   Name(now.shown.reason), now.charge_percent));
  } else if (now.shown.phase == Phase::kCharged && now.charge_percent < kLeastChargedPercent) {
    invariants_.Report(at_s, Invariant::kFalseFull, bay,
                       fmt::format("bay {} showed charged ({}) at {:.1f} %", Name(bay),
                                   Name(now.shown.reason), now.charge_percent));
  }
}

void Service::OnEnd(double at_s, Bay bay, const BayService& now) {
  const Stay& stay = stays_[bay];
  if (!stay.sound || stay.CannotBeKnown(now.shown.phase) || now.charge_percent >= kLeastServedPercent) return;
  // Only a pack that was interrupted in its hump rests so high. It is still held to kLeastChargedPercent.
  if (now.long_stored && now.shown.reason == Reason::kAlreadyFull) return;
  invariants_.Report(at_s, Invariant::kLeftUncharged, bay,
                     fmt::format("bay {} left a sound pack as {} ({}) at {:.1f} %", Name(bay),
                                 Name(now.shown.phase), Name(now.shown.reason), now.charge_percent));
}

}  // namespace bc100::sim
