// What version 1 wrote must still open. Never regenerate these files: add a folder for a new version.
#include <gtest/gtest.h>

#include <chrono>

#include "eeprom/build.h"
#include "eeprom/show.h"
#include "formats/intel_hex.h"
#include "sim/bench/bench.h"

namespace bc100::sim {
namespace {

const std::string kFolder = "test/fixtures/v1/";

/// The true current that the frozen image gives `bay`, or 0 if it gives none.
double FastCurrentMa(const BaySpec& bay) {
  Bench bench{{.board = {.supply_mv = 9000}, .bays = {.a = bay}},
              {.eeprom = eeprom::ReadImage(kFolder + "image.eep")}};
  if (!bench.RunUntil(State::kFastCharge, std::chrono::seconds{30})) return 0;
  bench.Run(std::chrono::seconds{5});
  const double before_mah = bench.truth().charge_in_mah;
  bench.Run(std::chrono::seconds{5});
  return (bench.truth().charge_in_mah - before_mah) * 3600 / 5;
}

TEST(Version1, TheImageAndItsCalibrationOpen) {
  const eeprom::Image image = eeprom::ReadImage(kFolder + "image.eep");
  const Calibration calibration = eeprom::LiveCalibration(image).value();
  EXPECT_NEAR(calibration.voltage_gain / 32768.0, 4812.0 / 4800, 1e-4);
  EXPECT_NEAR(calibration.current_gain / 32768.0, 1287.0 / 1300, 1e-4);
  EXPECT_EQ(eeprom::BuildImageFromText(eeprom::ShowImage(image, "image.eep"), "shown"), image);
}

TEST(Version1, SettingsFilesKeepTheirMeaning) {
  // This one sets every key, so no change of a default can move it.
  EXPECT_EQ(eeprom::BuildImage(kFolder + "shown.toml"), eeprom::ReadImage(kFolder + "image.eep"));

  const Settings settings = eeprom::LiveSettings(eeprom::BuildImage(kFolder + "packs.toml")).value();
  EXPECT_EQ(eeprom::DefaultPack(settings).current_ma, 650);
  EXPECT_EQ(settings.rows[0].pack.profile_id, 0x24);
  EXPECT_EQ(eeprom::BuildPackSpec(kFolder + "packs.toml", "torch").profile_id, 0x31);
}

TEST(Version1, TheFirmwareChargesFromTheImageAndThePackRecord) {
  const Ds2502Description chip{.memory = formats::ReadIntelHex(kFolder + "record.hex", 32)};
  EXPECT_NEAR(FastCurrentMa({.pack = {.charge_percent = 30}}), 650, 30);
  EXPECT_NEAR(FastCurrentMa({.pack = {Chemistry::kNicd, 4, 1000, 30}, .rid_ohm = 2200}), 1000, 50);
  EXPECT_NEAR(FastCurrentMa({.pack = {Chemistry::kLiIon, 1, 2200, 30}, .ds2502 = chip}), 800, 40);
}

}  // namespace
}  // namespace bc100::sim
