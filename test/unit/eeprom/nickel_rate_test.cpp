// The nickel defaults that follow the rate.
#include <gtest/gtest.h>

#include "test/unit/eeprom/support.h"

namespace bc100::eeprom {
namespace {

Profile ProfileOf(const std::string& more, Mcu mcu = Mcu::kAttiny861) {
  return LiveSettings(ImageOf("chemistry = 'nicd'\ncells = 3\ncapacity_mah = 1000\n" + more, {.mcu = mcu}))
      .value()
      .profiles[0];
}

TEST(NickelRate, AboveOneCNeedsAWarmerPackUnlessTheFileSaysOtherwise) {
  EXPECT_EQ(ProfileOf("rate = '1C'").min_c, 0);
  EXPECT_EQ(ProfileOf("rate = '2C'").min_c, 10);
  EXPECT_EQ(ProfileOf("rate = '2C'\nlimits.min_c = 5").min_c, 5);
}

TEST(NickelRate, AboveOneCAllowsMoreHeatUnlessTheFileSaysOtherwise) {
  EXPECT_EQ(ProfileOf("rate = '1C'").peak.temp_rise_dc, 10);
  EXPECT_EQ(ProfileOf("rate = '2C'").peak.temp_rise_dc, 13);
  EXPECT_EQ(ProfileOf("rate = '2C'\nfast.rise_c_per_min = 1").peak.temp_rise_dc, 10);
}

TEST(NickelRate, ASlowOneLengthensTheHoldOffOfTheAttiny461Alone) {
  EXPECT_EQ(ProfileOf("rate = '0.5C'", Mcu::kAttiny461).peak.hold_off_steps, 150);
  EXPECT_EQ(ProfileOf("rate = 'C/4'", Mcu::kAttiny461).peak.hold_off_steps, 240);
  EXPECT_EQ(ProfileOf("rate = 'C/8'", Mcu::kAttiny461).peak.hold_off_steps, 250);
  EXPECT_EQ(ProfileOf("rate = 'C/4'\nfast.hold_off_percent = 10", Mcu::kAttiny461).peak.hold_off_steps, 60);
  EXPECT_EQ(ProfileOf("rate = 'C/4'").peak.hold_off_steps, 150);
}

}  // namespace
}  // namespace bc100::eeprom
