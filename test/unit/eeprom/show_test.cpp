// From an image back to TOML that builds the same bytes.
#include "eeprom/show.h"

#include <algorithm>
#include <random>
#include <vector>

#include "eeprom/shipped.h"
#include "test/unit/eeprom/support.h"

namespace bc100::eeprom {
namespace {

void ExpectRoundTrip(const Image& image) {
  const std::string text = ShowImage(image, "chip.eep");
  EXPECT_FALSE(text.starts_with("# WARNING")) << text.substr(0, text.find('\n'));
  EXPECT_EQ(ImageOf(text), image) << text;
}

std::string RefusalToShow(const Image& image) {
  return RefusalBy([&image] { ShowImage(image, "chip.eep"); });
}

TEST(SettingsShow, EveryShippedProfileComesBackTheSame) {
  ASSERT_GE(ShippedProfiles().size(), 10);
  for (const ShippedProfile& profile : ShippedProfiles()) {
    SCOPED_TRACE(profile.name);
    ExpectRoundTrip(BuildImage(std::string(profile.name)));
  }
  ExpectRoundTrip(BuildImage("nimh-3s-1300", {.mcu = Mcu::kAttiny461}));
}

TEST(SettingsShow, MixturesOfUnusualSettingsComeBackTheSame) {
  const std::vector<std::vector<std::string>> choices{
      {"chemistry = 'nimh'\ncells = 1", "chemistry = 'nicd'\ncells = 7", "chemistry = 'lead-acid'\ncells = 6",
       "chemistry = 'nicd'\ncells = 'any'\nmax_cells = 5",
       "chemistry = 'li-ion'\ncells = 3\nprotected = true", "chemistry = 'lifepo4'\ncells = 1",
       "chemistry = 'nimh'\ncells = 'any'\nmax_cells = 9"},
      {"", "method = 'custom-2'"},
      {"capacity_mah = 333", "capacity_mah = 901\ncurrent_ma = 399"},
      {"", "limits.cell_safety_mv = 7", "limits.cell_mohm = 123", "limits.charge_percent = 119"},
      {"", "prequal.current_ma = 31", "prequal.minutes = 255",
       "fast.halts = ['voltage']\nfast.cell_mv = 1777"},
      {"", "rid_ohm = 3300", "rid_ohm = 0\nallow_no_rid = true",
       "rid_ohm = 33000\nboard.rid_pull_up_ohm = 22000"},
      {"board.divider = 8", "board.divider = 12", "board.divider = 16"},
      {"", "board.converter = 'C'", "board.shunt_mohm = 143.7", "board.max_current_ma = 1000"},
      {"", "board.min_supply_mv = 9000", "board.look_interval_s = 128", "board.current_hysteresis_ma = 255"},
      {"", "ntc.r25_ohm = 10000\nntc.b_k = 3435"},
      {"", "calibration.charger_mv = 4050\ncalibration.meter_mv = 3977",
       "calibration.voltage_gain = 1.12497\ncalibration.voltage_offset_mv = -127"},
      {"", "[[pack]]\nbased_on = 'nimh-overnight'", "[[pack]]\nbased_on = 'nicd-4s-1000'\nrid_ohm = 1000"},
  };
  std::mt19937 random{1};
  int built = 0;
  for (int trial = 0; trial < 150; ++trial) {
    std::string text;
    for (const auto& lines : choices) text += lines[random() % lines.size()] + "\n";
    Image image;
    if (RefusalBy([&] { image = ImageOf(text); }) != "accepted") continue;
    ++built;
    SCOPED_TRACE(text);
    ExpectRoundTrip(image);
  }
  EXPECT_GE(built, 90);
}

TEST(SettingsShow, AnImageThatUseHasChangedComesBackTheSame) {
  // A master has replaced the settings and the calibration, and bay B is half charged.
  Image image = BuildImage("nimh-3s-1300");
  const Image newer = ImageOf(kLiIonText + "calibration.voltage_gain = 1.01");
  std::copy_n(newer.begin(), kSecondCopyOffset, image.begin() + kSecondCopyOffset);
  image[kCalibrationAddress] = image[kSettingsAddress] = kErased;
  image[kProgressAddress + kProgressBytes] = 0xEF;

  ExpectRoundTrip(image);
  const std::string text = ShowImage(image, "chip.eep");
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "chemistry = \"li-ion\"", text);
  EXPECT_EQ(ImageOf(text.substr(0, text.find("[readback]"))), newer);
}

TEST(SettingsShow, AnUpdateCutShortShowsTheCopyThatTheFirmwareUses) {
  Image image = BuildImage("nimh-3s-1300");
  const Image newer = BuildImage("nicd-4s-1000");
  std::copy_n(newer.begin() + kSettingsAddress, sizeof(Settings),
              image.begin() + kSettingsAddress + kSecondCopyOffset);

  ExpectRoundTrip(image);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "chemistry = \"nimh\"", ShowImage(image, "chip.eep"));
}

TEST(SettingsShow, SaysWhyAnImageHasNoSettings) {
  const Image good = BuildImage("nimh-3s-1300");
  Image newer = good;
  newer[kSettingsAddress] = 2;
  Image corrupt = good;
  corrupt[100] ^= 1U;
  Image absurd = good;
  Settings settings = LiveSettings(good).value();
  settings.profiles[0].max_c = 90;
  SetSettings(absurd, settings);

  EXPECT_PRED_FORMAT2(testing::IsSubstring, "chip.eep: holds no settings: the EEPROM is blank",
                      RefusalToShow(Image(kEepromBytes, kErased)));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "newer release", RefusalToShow(newer));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "corrupt", RefusalToShow(corrupt));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "absurd", RefusalToShow(absurd));
}

TEST(SettingsShow, WarnsOfAnImageThatNoFileCouldBuild) {
  Image unsafe = BuildImage("li-ion-1s-1000");
  Settings settings = LiveSettings(unsafe).value();
  settings.profiles[0].voltage_mv[kFastStage] = 4250;
  SetSettings(unsafe, settings);
  Image damaged = BuildImage("nimh-3s-1300");
  damaged[kCalibrationAddress + 1] ^= 1U;

  EXPECT_PRED_FORMAT2(testing::IsSubstring, "same bytes: cell_mv = 4250 is unsafe",
                      ShowImage(unsafe, "chip.eep"));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "calibration is damaged", ShowImage(damaged, "chip.eep"));
}

TEST(SettingsShow, AnyLiveImageEitherComesBackTheSameOrWarns) {
  const Image good = BuildImage("mixed-rid");
  std::mt19937 random{2};
  int shown = 0;
  for (size_t offset = 1; offset < offsetof(Settings, crc); ++offset) {
    Settings settings = LiveSettings(good).value();
    reinterpret_cast<uint8_t*>(&settings)[offset] = static_cast<uint8_t>(offset % 3 == 0 ? 0 : random());
    Image image = good;
    SetSettings(image, settings);
    if (!LiveSettings(image)) continue;
    ++shown;
    const std::string text = ShowImage(image, "chip.eep");
    EXPECT_TRUE(text.starts_with("# WARNING") || ImageOf(text) == image) << offset;
  }
  EXPECT_GE(shown, 200);
}

}  // namespace
}  // namespace bc100::eeprom
