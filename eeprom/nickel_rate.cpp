// The nickel defaults are for 1 C. Some of them do not suit a rate that is far from that.
#include <algorithm>

#include "eeprom/pack.h"

namespace bc100::eeprom {
namespace {

/// Above 1 C, a colder cell passes 2 V before it is full.
constexpr uint8_t kFastMinC = 10;
constexpr int kExtraRiseAtTwoCDc = 3;

/// The sag after a long-stored pack's hump lasts for this share of the capacity.
constexpr int kSagSteps = kStepsPerCapacity / 10;
constexpr int kLongestHoldOffSteps = 250;

}  // namespace

void AdaptToNickelRate(Pack& pack, Mcu mcu) {
  if (pack.chemistry.family != Family::kNickel || !pack.spec) return;
  const PackSpec& spec = *pack.spec;
  Profile& profile = pack.profile;
  if (spec.current_ma > spec.capacity_mah && !pack.given.Find("limits.min_c") &&
      profile.start_max_c > kFastMinC) {
    profile.min_c = kFastMinC;
  }
  // Above 1 C a cell warms at the usual limit before it is 90 % full.
  if (spec.current_ma > spec.capacity_mah && !pack.given.Find("fast.rise_c_per_min")) {
    uint8_t& rise_dc = profile.peak.temp_rise_dc;
    const int extra_ma = std::min<int>(spec.current_ma - spec.capacity_mah, spec.capacity_mah);
    rise_dc = static_cast<uint8_t>(rise_dc + kExtraRiseAtTwoCDc * extra_ma / spec.capacity_mah);
  }
  // The ATtiny461 counts its hold-off as if at 1 C.
  if (mcu == Mcu::kAttiny461 && !pack.given.Find("fast.hold_off_percent")) {
    const int sag_steps = std::min(kSagSteps * spec.capacity_mah / spec.current_ma, kLongestHoldOffSteps);
    profile.peak.hold_off_steps = static_cast<uint8_t>(std::max<int>(profile.peak.hold_off_steps, sag_steps));
  }
}

}  // namespace bc100::eeprom
