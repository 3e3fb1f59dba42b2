// From people's units to the stored bytes.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "bc100/calibration.h"
#include "eeprom/schema.h"
#include "eeprom/shipped.h"
#include "formats/text_file.h"
#include "test/unit/eeprom/support.h"

namespace bc100::eeprom {
namespace {

using Numbers = std::vector<int>;

Numbers NumbersOf(const PackSpec& pack) {
  return {pack.capacity_mah, pack.current_ma, pack.time_limit_min, pack.cutoff_ma};
}

/// What an exact ADC reads from a resistor under a pull-up to 3.3 V, against 2.5 V.
int CountsFor(double ohm, double pull_up_ohm) {
  return static_cast<int>(std::lround(3.3 * ohm / (ohm + pull_up_ohm) / 2.5 * 1024));
}

bool Matches(const RidRow& row, double ohm) {
  const int level = CountsFor(ohm, 4700) / 4;
  return row.low <= level && level <= row.high;
}

TEST(SettingsBuild, FourLinesDescribeAnOrdinaryPack) {
  const Image image = ImageOf(kNimhText + "rate = \"1C\"");
  EXPECT_EQ(image, BuildImage("nimh-3s-1300"));
  ASSERT_EQ(image.size(), 512);

  const Settings settings = LiveSettings(image).value();
  EXPECT_EQ(NumbersOf(DefaultPack(settings)), (Numbers{1300, 1300, 90, 0}));
  EXPECT_EQ(settings.range_mv, 10000);
  EXPECT_NEAR(settings.span_ma / 2048.0, 7, 0.05);  // AVR463: about 7 mA a unipolar count.
  EXPECT_FALSE(IsCalibrated(LiveCalibration(image).value()));
}

TEST(SettingsBuild, ARateMayBeWrittenInSeveralWays) {
  const Image expected = ImageOf(kNimhText + "current_ma = 650");
  for (const char* rate : {"0.5", "\"0.5C\"", "\"0.5 c\"", "\"C/2\"", "\"c / 2\""}) {
    EXPECT_EQ(ImageOf(kNimhText + "rate = " + rate), expected) << rate;
  }
}

TEST(SettingsBuild, EveryConstantOfAvr463Table5_1CanBeSet) {
  const std::string text = R"(
    chemistry = "nimh"
    cells = 4                    # BAT_CELL_NUMBER
    capacity_mah = 800           # DEF_BAT_CAPACITY
    current_ma = 700             # DEF_BAT_CURRENT_MAX
    time_limit_min = 111         # DEF_BAT_TIME_MAX
    cutoff_ma = 33               # DEF_BAT_CURRENT_MIN
    [limits]
    cell_safety_mv = 20          # CELL_VOLTAGE_SAFETY
    max_cell_mv = 1650           # CELL_VOLTAGE_MAX
    recharge_cell_mv = 1250      # CELL_VOLTAGE_LOW
    min_cell_mv = 700            # CELL_VOLTAGE_MIN
    max_c = 47                   # BAT_TEMPERATURE_MAX
    min_c = 4                    # BAT_TEMPERATURE_MIN
    [prequal]
    cell_mv = 1050               # CELL_VOLTAGE_PREQUAL, and so BAT_VOLTAGE_PREQUAL
    current_ma = 50              # BAT_CURRENT_PREQUAL
    minutes = 9                  # BAT_TIME_PREQUAL
    [board]
    current_hysteresis_ma = 5    # BAT_CURRENT_HYST
    voltage_hysteresis_mv = 12   # BAT_VOLTAGE_HYST
    [ntc]
    adc_counts = [1000, 880, 760, 640, 520, 410, 320, 240]  # NTC[]
    [[pack]]
    chemistry = "nimh"
    cells = 3
    rid_min_ohm = 3000           # RID[].Low
    rid_max_ohm = 4000           # RID[].High
    capacity_mah = 550           # RID[].Capacity
    current_ma = 260             # RID[].Icharge
    time_limit_min = 300         # RID[].tCutOff
    cutoff_ma = 10               # RID[].IcutOff
  )";
  const Settings settings = SettingsOf("allow_no_rid = true" + text);
  const Profile profile = FindProfile(settings, DefaultPack(settings).profile_id).value();

  EXPECT_EQ(NumbersOf(DefaultPack(settings)), (Numbers{800, 700, 111, 33}));
  EXPECT_EQ((Numbers{profile.max_mv, profile.recharge_mv, profile.min_mv, profile.voltage_mv[kPrequalStage]}),
            (Numbers{4 * 1650 - 3 * 20, 4 * 1250, 4 * 700, 4 * 1050}));
  EXPECT_EQ((Numbers{profile.max_c, profile.min_c}), (Numbers{47, 4}));
  EXPECT_EQ((Numbers{profile.divisor[kPrequalStage], profile.duration[kPrequalStage]}),
            (Numbers{800 / 50, 9}));
  EXPECT_EQ((Numbers{settings.current_hysteresis_ma, settings.voltage_hysteresis_mv}), (Numbers{5, 12}));
  EXPECT_EQ((Numbers{settings.ntc.counts_at_0c, settings.ntc.fall_counts[0], settings.ntc.fall_counts[6]}),
            (Numbers{1000, 120, 80}));

  const RidRow row = settings.rows[0];
  EXPECT_EQ(NumbersOf(row.pack), (Numbers{550, 260, 300, 10}));
  EXPECT_TRUE(Matches(row, 3000) && Matches(row, 4000));
  EXPECT_FALSE(Matches(row, 2900) || Matches(row, 4100));

  EXPECT_EQ(DefaultPack(SettingsOf("allow_no_rid = false" + text)).profile_id, kNoProfile);  // ALLOW_NO_RID
}

TEST(SettingsBuild, AnRidWindowHoldsItsToleranceAndLittleMore) {
  for (const double ohm : {470., 1000., 3900., 10000.}) {
    const Settings settings =
        SettingsOf(kNimhText + fmt::format("rid_ohm = {}\nrid_tolerance_percent = 10", ohm));
    const RidRow row = settings.rows[0];
    EXPECT_TRUE(Matches(row, 0.9 * ohm) && Matches(row, 1.1 * ohm)) << ohm;
    EXPECT_FALSE(Matches(row, 0.78 * ohm) || Matches(row, 1.25 * ohm)) << ohm;
    EXPECT_EQ(DefaultPack(settings).profile_id, kNoProfile) << "a pack with an RID is not taken for granted";
  }
}

TEST(SettingsBuild, TheResistanceLimitRisesForSmallCellsUnlessItIsSet) {
  const auto limit_mohm = [](int capacity_mah, const std::string& more = "") {
    const std::string text = fmt::format("based_on = 'nimh-3s-1300'\ncapacity_mah = {}\n", capacity_mah);
    return SettingsOf(text + more).profiles[0].max_resistance * 16;
  };
  EXPECT_NEAR(limit_mohm(1500), 3 * 150 + 100, 16);
  EXPECT_NEAR(limit_mohm(2400), 3 * 134 + 100, 16);
  EXPECT_NEAR(limit_mohm(300), 3 * 169 + 100, 16);
  EXPECT_NEAR(limit_mohm(200), 3 * 243 + 100, 16);
  EXPECT_NEAR(limit_mohm(300, "limits.cell_mohm_at_1ah = 150"), 3 * 500 + 100, 16);
  EXPECT_EQ(limit_mohm(40, "limits.cell_mohm_at_1ah = 150"), 4080);
  EXPECT_NEAR(limit_mohm(300, "limits.cell_mohm = 200"), 3 * 200 + 100, 16);
}

TEST(SettingsBuild, Avr463sTwoPacksShareAProfileThatAdmitsTheSmaller) {
  const Settings both = SettingsOf(
      "[[pack]]\nbased_on = 'nimh-3s-1300'\nrid_ohm = 1000\n[[pack]]\nbased_on = 'nimh-3s-300'\nrid_ohm = "
      "3900");
  EXPECT_EQ(both.rows[0].pack.profile_id, both.rows[1].pack.profile_id);
  EXPECT_EQ(both.profiles[0].max_resistance,
            LiveSettings(BuildImage("nimh-3s-300"))->profiles[0].max_resistance);
}

TEST(SettingsBuild, WhatCannotBeStoredExactlyIsRoundedToTheSafeSideAndNoted) {
  std::vector<std::string> notes;
  const Image image =
      ImageOf(kNimhText + "[top_off]\nrate = 0.15\n[limits]\nmin_c = 10.2\nmax_c = 44.9", {.notes = &notes});
  const Profile profile = LiveSettings(image).value().profiles[0];

  EXPECT_EQ((Numbers{profile.min_c, profile.max_c}), (Numbers{11, 44}));
  EXPECT_EQ(profile.divisor[kTopOffStage], 7);
  EXPECT_EQ(notes, std::vector<std::string>{"pack.toml:7: min_c = 10.2 is stored as limits.min_c = 11"});
}

TEST(SettingsBuild, WarnsOfASupplyAbove20VOnConverterB) {
  const auto warnings = [](const std::string& text) {
    std::vector<std::string> notes;
    ImageOf(text + "\nboard.divider = 12", {.notes = &notes});
    return std::ranges::count_if(
        notes, [](const std::string& note) { return note.find("AVR451") != std::string::npos; });
  };
  EXPECT_EQ(warnings(kNimhText), 0);
  EXPECT_EQ(warnings(kNimhText + "board.max_supply_mv = 20000"), 0);
  EXPECT_EQ(warnings(kNimhText + "board.max_supply_mv = 24000"), 1);
  EXPECT_EQ(warnings("based_on = 'nimh-3s-1300'\ncells = 12"), 1);
}

TEST(SettingsBuild, ShippedProfilesBuildWithoutANote) {
  for (const ShippedProfile& profile : ShippedProfiles()) {
    std::vector<std::string> notes;
    EXPECT_EQ(SettingsFault(BuildImage(std::string(profile.name), {.notes = &notes})), Reason::kNone);
    EXPECT_EQ(notes, std::vector<std::string>{});
  }
}

// The manual.

std::string Manual() {
  return formats::ReadTextFile("docs/settings.md", formats::kMebibyte) +
         formats::ReadTextFile("docs/calibration.md", formats::kMebibyte);
}

TEST(SettingsManual, NamesEveryKeyAndShippedProfile) {
  std::vector<std::string> names = PackKeys();
  for (const std::string& key : ChargerKeys()) names.push_back(key == "pack" ? "[[pack]]" : key);
  for (const ShippedProfile& profile : ShippedProfiles()) names.emplace_back(profile.name);
  const std::string manual = Manual();
  for (const std::string& name : names) {
    EXPECT_NE(manual.find("`" + name.substr(name.find('.') + 1) + "`"), std::string::npos) << name;
  }
}

TEST(SettingsManual, ItsExamplesBuild) {
  const std::string manual = Manual();
  const std::string opening = "```toml";
  int examples = 0;
  for (size_t at = manual.find(opening); at != std::string::npos; at = manual.find(opening, at), ++examples) {
    at = manual.find('\n', at);
    EXPECT_EQ(RefusalBy([&] { ImageOf(manual.substr(at, manual.find("```", at) - at)); }), "accepted");
  }
  EXPECT_GE(examples, 4);
}

// The thermistor.

/// As docs/eeprom.md defines the table.
double StoredTemperatureC(const NtcTable& table, int counts) {
  double upper = table.counts_at_0c;
  int step = 0;
  while (step < kNtcSteps - 1 && counts < upper - table.fall_counts[step]) upper -= table.fall_counts[step++];
  return 10 * (step + (upper - counts) / table.fall_counts[step]);
}

/// The firmware's steps of 0.1 C take the rest of the 0.5 C.
constexpr double kTableErrorC = 0.4;

TEST(SettingsNtc, TheDefaultFollowsTheRh16Table) {
  const std::map<int, double> data_sheet{{0, 26490}, {10, 17780}, {20, 12070}, {25, 10000},
                                         {30, 8320}, {40, 5839},  {50, 4171},  {60, 3032}};
  const NtcTable table = SettingsOf(kNimhText).ntc;
  for (const auto& [temp_c, ohm] : data_sheet) {
    EXPECT_NEAR(StoredTemperatureC(table, CountsFor(ohm, 10000)), temp_c, kTableErrorC);
  }
}

TEST(SettingsNtc, OtherThermistorsAreWithinHalfADegreeFrom0To60C) {
  struct Part {
    double r25_ohm, b_k, pull_up_ohm;
  };
  for (const Part part : {Part{10e3, 3370, 10e3}, Part{10e3, 3435, 10e3}, Part{10e3, 3950, 12e3},
                          Part{100e3, 4250, 150e3}, Part{4700, 3977, 6800}}) {
    const auto ohm_at = [&part](double temp_c) {
      return part.r25_ohm * std::exp(part.b_k * (1 / (temp_c + 273.15) - 1 / 298.15));
    };
    const std::string head = kNimhText + fmt::format("[ntc]\npull_up_ohm = {}\n", part.pull_up_ohm);
    std::string rows;
    for (int temp_c = -5; temp_c <= 70; temp_c += 15)
      rows += fmt::format("[{}, {:.0f}],", temp_c, ohm_at(temp_c));

    for (const std::string& form :
         {fmt::format("r25_ohm = {}\nb_k = {}", part.r25_ohm, part.b_k), "table = [" + rows + "]"}) {
      const NtcTable table = SettingsOf(head + form).ntc;
      double worst_c = 0;
      for (int tenths = 0; tenths <= 600; ++tenths) {
        const int counts = CountsFor(ohm_at(tenths / 10.0), part.pull_up_ohm);
        worst_c = std::max(worst_c, std::abs(StoredTemperatureC(table, counts) - tenths / 10.0));
      }
      EXPECT_LE(worst_c, kTableErrorC) << form;
    }
  }
}

// Pack records.

TEST(PackRecordBuild, HoldsTheDocumentedBytes) {
  const std::vector<uint8_t> bytes = PackRecordBytes(BuildPackSpec("mixed-rid", "li-ion"));
  ASSERT_EQ(bytes.size(), 14);
  // Magic, version, method 3 with 1 cell, 1000 mAh, 1000 mA, 192 min, 50 mA.
  EXPECT_EQ(Numbers(bytes.begin(), bytes.end() - 2),
            (Numbers{0xBC, 0x10, 1, 0x31, 0xE8, 0x03, 0xE8, 0x03, 192, 0, 50, 0}));
  EXPECT_EQ(Crc16(bytes.data(), 14), 0);
}

TEST(PackRecordBuild, NamesAProfileThatTheSameFilesImageHolds) {
  const Settings settings = LiveSettings(BuildImage("mixed-rid")).value();
  const std::map<std::string, int> fast_mv{{"li-ion", 4200}, {"lead-acid", 7350}};
  for (const auto& [name, mv] : fast_mv) {
    const PackSpec spec = BuildPackSpec("mixed-rid", name);
    EXPECT_EQ(FindProfile(settings, spec.profile_id).value().voltage_mv[kFastStage], mv);
  }
}

TEST(PackRecordBuild, NeedsToKnowWhichPack) {
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "has no default pack",
                      RefusalBy([] { BuildPackSpec("mixed-rid"); }));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "lead-acid",
                      RefusalBy([] { BuildPackSpec("mixed-rid", "leadacid"); }));
}

// Calibration.

/// What a charger that reads `raw_mv` uncalibrated reports under `calibration`.
double CorrectedMv(const Calibration& calibration, double raw_mv) {
  return raw_mv * calibration.voltage_gain / 32768 + calibration.voltage_offset_mv;
}

Calibration CalibrationOf(const std::string& lines, const BuildOptions& options = {}) {
  return LiveCalibration(ImageOf(kNimhText + "[calibration]\n" + lines, options)).value();
}

Numbers NumbersOf(const Calibration& calibration) {
  return {calibration.voltage_gain, calibration.current_gain, calibration.voltage_offset_mv};
}

TEST(SettingsCalibration, OneReadingMakesThatVoltageRight) {
  const Calibration calibration =
      CalibrationOf("charger_mv = 4050\nmeter_mv = 4112\ncharger_ma = 1000\nmeter_ma = 960");
  ASSERT_TRUE(IsCalibrated(calibration));
  EXPECT_NEAR(CorrectedMv(calibration, 4050), 4112, 0.5);
  EXPECT_NEAR(calibration.current_gain / 32768.0, 0.96, 1e-4);
}

TEST(SettingsCalibration, TwoReadingsFindTheOffsetInEitherOrder) {
  const Calibration rising =
      CalibrationOf("charger_mv = 1300\nmeter_mv = 1296\nsecond_charger_mv = 7000\nsecond_meter_mv = 7110");
  EXPECT_NEAR(CorrectedMv(rising, 1300), 1296, 1);
  EXPECT_NEAR(CorrectedMv(rising, 7000), 7110, 1);
  EXPECT_EQ(NumbersOf(CalibrationOf(
                "charger_mv = 7000\nmeter_mv = 7110\nsecond_charger_mv = 1300\nsecond_meter_mv = 1296")),
            NumbersOf(rising));
}

TEST(SettingsCalibration, ReadingsTakenUnderEarlierGainsRefineThem) {
  // A raw 4000 mV was reported as 4000 * 1.02 - 10.
  const Calibration calibration =
      CalibrationOf("voltage_gain = 1.02\nvoltage_offset_mv = -10\ncharger_mv = 4070\nmeter_mv = 4060");
  EXPECT_NEAR(CorrectedMv(calibration, 4000), 4060, 0.5);
}

TEST(SettingsCalibration, TheBoardsOwnIsKeptAgainstAnotherBoardsGains) {
  const Calibration board = CalibrationOf("charger_mv = 4050\nmeter_mv = 4112");
  std::vector<std::string> notes;
  const BuildOptions keep{.kept_calibration = board, .notes = &notes};

  EXPECT_EQ(NumbersOf(LiveCalibration(BuildImage("li-ion-1s-1000", keep)).value()), NumbersOf(board));
  EXPECT_EQ(notes.size(), 0);
  EXPECT_EQ(NumbersOf(CalibrationOf("voltage_gain = 0.95", keep)), NumbersOf(board));
  EXPECT_EQ(notes.size(), 1);
}

TEST(SettingsCalibration, NewReadingsReplaceTheBoardsAndAreNotAppliedTwice) {
  const std::string readings = "charger_mv = 4050\nmeter_mv = 4112";
  const Calibration fresh = CalibrationOf(readings);
  for (const Calibration& board : {CalibrationOf("voltage_gain = 0.95"), fresh}) {
    EXPECT_EQ(NumbersOf(CalibrationOf(readings, {.kept_calibration = board})), NumbersOf(fresh));
  }
}

TEST(SettingsCalibration, AFailedAttemptChangesNothing) {
  Calibration calibration = CalibrationOf("voltage_gain = 1.01\ncurrent_gain = 0.99");
  const Numbers before = NumbersOf(calibration);
  EXPECT_EQ(CalibrateVoltage(calibration, {1000, 65535}), CalibrationResult::kImplausible);
  EXPECT_EQ(CalibrateVoltage(calibration, {1000, 1500}, {5000, 5500}), CalibrationResult::kImplausible);
  EXPECT_EQ(CalibrateVoltage(calibration, {1000, 5000}, {5000, 1000}), CalibrationResult::kImplausible);
  EXPECT_EQ(CalibrateCurrent(calibration, {1000, 500}), CalibrationResult::kImplausible);
  EXPECT_EQ(CalibrateCurrent(calibration, {0, 500}), CalibrationResult::kTooSmall);
  EXPECT_EQ(NumbersOf(calibration), before);
}

}  // namespace
}  // namespace bc100::eeprom
