// What a settings file may not say. Each message gives the file, the line, the value and the cause.
#include <fmt/core.h>

#include <vector>

#include "test/unit/eeprom/support.h"

namespace bc100::eeprom {
namespace {

struct Refusal {
  std::string text;
  std::string start;
  std::string cause;
};

void ExpectRefused(const std::vector<Refusal>& refusals) {
  for (const Refusal& refusal : refusals) {
    EXPECT_TRUE(IsRefused(refusal.text, refusal.start, refusal.cause)) << "\n" << refusal.text;
  }
}

/// Three lines.
std::string PackWithRid(const std::string& rid) {
  return "[[pack]]\nbased_on = \"nimh-3s-1300\"\n" + rid + "\n";
}

TEST(SettingsRefusal, AnUnknownKeyGetsTheNearestSuggested) {
  ExpectRefused({
      {"chemistry = \"nimh\"\ncells = 3\ncapacity_ma = 1300", "pack.toml:3: unknown key \"capacity_ma\"",
       "capacity_mah"},
      {kNimhText + "[limits]\nmax_cel_mv = 1700", "pack.toml:5: unknown key \"max_cel_mv\" in [limits]",
       "max_cell_mv"},
      {kNimhText + "[bord]\ndivider = 8", "pack.toml:4: unknown key \"bord\"", "board"},
      {PackWithRid("rid_ohms = 1000"), "pack.toml:3: unknown key \"rid_ohms\"", "rid_ohm"},
      {"chemistry = \"nimhh\"", "pack.toml:1: chemistry = \"nimhh\"", "nimh"},
      {"based_on = \"nimh-3s-130\"", "pack.toml:1: based_on = \"nimh-3s-130\"", "nimh-3s-1300"},
      {kNimhText + "[fast]\nhalts = [\"dorp\"]", "pack.toml:5: halts = \"dorp\"", "drop"},
  });
}

TEST(SettingsRefusal, AKeyBelowTheWrongHeadingIsToldWhereItBelongs) {
  ExpectRefused({
      {kNimhText + "[board]\ndivider = 4\ncurrent_ma = 500", "pack.toml:6: current_ma = 500",
       "above the first [table]"},
      {kNimhText + "divider = 8", "pack.toml:4: divider = 8", "under [board]"},
      {kNimhText + "minutes = 8", "pack.toml:4: minutes = 8", "under [prequal] or [top_off]"},
  });
}

TEST(SettingsRefusal, AMissingOrMistypedValue) {
  ExpectRefused({
      {"", "pack.toml:1:", "chemistry is missing"},
      {"chemistry = \"nimh\"\ncells = 3", "pack.toml:1:", "capacity_mah is missing"},
      {kNimhText + "current_ma = \"500 mA\"", "pack.toml:4: current_ma = \"500 mA\"", "must be a number"},
      {kNimhText + "rate = \"fast\"", "pack.toml:4: rate = \"fast\"", "is not a rate"},
      {kNimhText + "rate = \"C/0\"", "pack.toml:4: rate = \"C/0\"", "is not a rate"},
      {kNimhText + "rate = \"1C\"\ncurrent_ma = 500", "pack.toml:5: current_ma = 500", "keep one"},
      {kNimhText + "[limits]\nmax_cell_mv = 1.7", "pack.toml:5: max_cell_mv = 1.7", "millivolts"},
      {"version = 2\n" + kNimhText, "pack.toml:1: version = 2", "is newer"},
  });
}

TEST(SettingsRefusal, APackAboveTheDividersRange) {
  const std::string six_cells = "chemistry = \"nimh\"\ncells = 6\ncapacity_mah = 1300\n";
  ExpectRefused({
      {six_cells, "pack.toml:2: cells = 6", "above the 10000 mV of the 1/4 divider; move the jumper to 1/8"},
      {kNimhText + "[board]\ndivider = 2", "pack.toml:2: cells = 3", "above the 5000 mV of the 1/2 divider"},
      {kNimhText + "[board]\ndivider = 5", "pack.toml:5: divider = 5", "is not a jumper setting"},
  });
  EXPECT_EQ(SettingsOf(six_cells + "[board]\ndivider = \"1/8\"").range_mv, 20000);
}

TEST(SettingsRefusal, ACurrentAboveTheConverters) {
  EXPECT_EQ(RefusalBy([] { ImageOf(kNimhText + "current_ma = 3000"); }),
            "pack.toml:4: current_ma = 3000 is above the 2500 mA that buck converter B can supply");
  ExpectRefused({
      {kNimhText + "rate = \"2C\"", "pack.toml:4: rate = \"2C\"", "2600 mA, above the 2500 mA"},
      {kNimhText + "current_ma = 1001\n[board]\nconverter = \"C\"", "pack.toml:4: current_ma = 1001",
       "1000 mA that buck converter C"},
      {kNimhText + "current_ma = 1500\n[board]\nshunt_mohm = 300", "pack.toml:4: current_ma = 1500", "shunt"},
      {PackWithRid("rid_ohm = 1000\ncurrent_ma = 2600"), "pack.toml:4: current_ma = 2600", "2500 mA"},
  });
  EXPECT_EQ(DefaultPack(SettingsOf(kNimhText + "current_ma = 2500")).current_ma, 2500);
}

TEST(SettingsRefusal, RidWindowsThatOverlapSaturateOrDoNotFit) {
  std::string five;
  for (const int ohm : {470, 1000, 2200, 4700, 10000}) five += PackWithRid(fmt::format("rid_ohm = {}", ohm));
  ExpectRefused({
      {PackWithRid("rid_ohm = 1000") + PackWithRid("rid_ohm = 1100"), "pack.toml:6: rid_ohm = 1100",
       "overlaps the window of line 3"},
      {PackWithRid("rid_ohm = 2200") + PackWithRid("rid_min_ohm = 100\nrid_max_ohm = 9000"),
       "pack.toml:6: rid_min_ohm = 100", "overlaps the window of line 3"},
      {PackWithRid("rid_ohm = 15000"), "pack.toml:3: rid_ohm = 15000", "saturates the ADC"},
      // Its nominal value is readable, but not the top of its tolerance.
      {PackWithRid("rid_ohm = 14000"), "pack.toml:3: rid_ohm = 14000", "saturates the ADC"},
      {PackWithRid("rid_min_ohm = 900\nrid_max_ohm = 800"), "pack.toml:4: rid_max_ohm = 800", "below"},
      {five, "pack.toml:15: rid_ohm = 10000", "4 rows"},
      {"allow_no_rid = true\n" + PackWithRid("rid_ohm = 1000"), "pack.toml:1: allow_no_rid = true",
       "needs a default pack"},
  });
}

TEST(SettingsRefusal, AnNtcTableOutOfOrderOrOutOfRange) {
  const std::string ntc = kNimhText + "[ntc]\n";
  ExpectRefused({
      {ntc + "table = [\n[0, 26490],\n[30, 8320],\n[20, 12070],\n[60, 3032]]", "pack.toml:8: table = 20",
       "out of order: it follows 30 C"},
      {ntc + "table = [\n[0, 26490],\n[20, 12070],\n[30, 13000],\n[60, 3032]]", "pack.toml:8: table = 13000",
       "out of order: it follows 12070 ohm"},
      {ntc + "table = [[10, 17780], [60, 3032]]", "pack.toml:5: table", "must cover 0 to 60 C"},
      {ntc + "r25_ohm = 100000\nb_k = 3950", "pack.toml:5: r25_ohm = 100000", "saturates the ADC at 0 C"},
      {ntc + "r25_ohm = 10000", "pack.toml:5: r25_ohm = 10000", "needs b_k"},
      {ntc + "adc_counts = [900, 800, 810, 600, 500, 400, 300, 200]", "pack.toml:5: adc_counts",
       "falls by -10"},
  });
}

TEST(SettingsRefusal, UnsafeVoltages) {
  const std::string lifepo4 = "chemistry = \"lifepo4\"\ncells = 1\ncapacity_mah = 1100\n";
  ExpectRefused({
      {kLiIonText + "[fast]\ncell_mv = 4201", "pack.toml:5: cell_mv = 4201", "is unsafe"},
      {kLiIonText + "[limits]\nmax_cell_mv = 4400", "pack.toml:5: max_cell_mv = 4400", "at most 4300"},
      {kLiIonText + "[limits]\nmin_cell_mv = 1000", "pack.toml:5: min_cell_mv = 1000", "is unsafe"},
      {lifepo4 + "[fast]\ncell_mv = 4200", "pack.toml:5: cell_mv = 4200", "at most 3650 for lifepo4"},
      {kNimhText + "[limits]\nmax_cell_mv = 2000", "pack.toml:5: max_cell_mv = 2000", "at most 1900"},
      {kLeadAcidText + "[fast]\ncell_mv = 2550", "pack.toml:5: cell_mv = 2550", "at most 2500"},
      {kLeadAcidText + "[maintenance]\ncell_mv = 2450", "pack.toml:5: cell_mv = 2450", "at most 2350"},
      {kNimhText + "[limits]\nrecharge_cell_mv = 1500", "pack.toml:5: recharge_cell_mv = 1500",
       "above limits.full_cell_mv"},
      {kLeadAcidText + "hold_voltage = false", "pack.toml:4: hold_voltage = false", "is unsafe"},
  });
}

TEST(SettingsRefusal, UnsafeRatesTemperaturesAndCharges) {
  ExpectRefused({
      {kLeadAcidText + "rate = \"1C\"", "pack.toml:4: rate = \"1C\"", "at most 0.5 C"},
      {kNimhText + "[limits]\nmax_c = 60", "pack.toml:5: max_c = 60", "at most 55"},
      {kNimhText + "[limits]\nmax_c = 30", "pack.toml:5: max_c = 30", "start_max_c"},
      {kNimhText + "[limits]\ncharge_percent = 155", "pack.toml:5: charge_percent = 155", "above C/8"},
      {kNimhText + "[maintenance]\nrate = \"C/2\"\nmean_rate = \"C/4\"\nhours = 6",
       "pack.toml:6: mean_rate = \"C/4\"", "at most C/10"},
      {kNimhText + "[top_off]\nrate = \"1C\"", "pack.toml:5: rate = \"1C\"", "at most C/4"},
      {kLiIonText + "[prequal]\nrate = \"1C\"", "pack.toml:5: rate = \"1C\"", "at most C/4"},
      {kLiIonText + "cutoff_ma = 500", "pack.toml:4: cutoff_ma = 500", "at or above the 500 mA"},
      {kNimhText + "[fast]\ndrop_percent = 0", "pack.toml:5: drop_percent = 0", "above 0"},
  });
}

TEST(SettingsRefusal, LithiumInSeriesUnlessProtected) {
  for (const std::string chemistry : {"li-ion", "lifepo4"}) {
    const std::string two = "chemistry = \"" + chemistry + "\"\ncells = 2\ncapacity_mah = 1000\n";
    ExpectRefused({{two, "pack.toml:2: cells = 2", "add protected = true"},
                   {two + "protected = false", "pack.toml:2: cells = 2", "cannot balance"}});
    EXPECT_EQ(SettingsOf(two + "protected = true").profiles[0].voltage_mv[kFastStage],
              chemistry == "li-ion" ? 8400 : 7200);
  }
  EXPECT_TRUE(IsRefused("[[pack]]\nbased_on = \"li-ion-1s-1000\"\ncells = 2", "pack.toml:3: cells = 2",
                        "cannot balance"));
}

TEST(SettingsRefusal, WhatLithiumMustNeverGet) {
  ExpectRefused({
      {kLiIonText + "ntc_optional = true", "pack.toml:4: ntc_optional = true", "without a thermistor"},
      {kLiIonText + "recover_flat_pack = true", "pack.toml:4: recover_flat_pack = true",
       "unsafe for lithium"},
      {kLiIonText + "[top_off]\nminutes = 10", "pack.toml:5: minutes = 10", "no trickle"},
      {kLiIonText + "[maintenance]\nhours = \"forever\"", "pack.toml:5: hours = \"forever\"", "no trickle"},
      {"chemistry = \"li-ion\"\ncells = \"any\"", "pack.toml:2: cells = \"any\"", "only for nickel"},
      {"based_on = \"nimh-3s-1300\"\nchemistry = \"li-ion\"", "pack.toml:2: chemistry = \"li-ion\"",
       "differs"},
      {kLiIonText + "method = \"nimh\"", "pack.toml:4: method = \"nimh\"", "not li-ion"},
  });
}

TEST(SettingsRefusal, PacksThatNeedMoreProfilesThanTheEepromHolds) {
  std::string five;
  for (int cells = 1; cells <= 5; ++cells) {
    five += fmt::format("[[pack]]\nchemistry = \"nimh\"\ncells = {}\n", cells);
  }
  ExpectRefused({
      {five, "pack.toml:14: chemistry = \"nimh\"", "one too many"},
      {PackWithRid("rid_ohm = 1000") + PackWithRid("rid_ohm = 2200\nlimits.max_c = 45"),
       "pack.toml:5: based_on = \"nimh-3s-1300\"", "custom-1"},
  });
}

TEST(SettingsRefusal, WhatTheAttiny461Lacks) {
  const std::string small = "mcu = \"attiny461\"\n";
  ExpectRefused({
      {kLiIonText + small, "pack.toml:1: chemistry = \"li-ion\"", "ATtiny461"},
      {kNimhText + small + "[maintenance]\nhours = 6", "pack.toml:6: hours = 6", "ATtiny461"},
      {kNimhText + small + "top_off.only_after_heat = true", "pack.toml:5: only_after_heat = true",
       "ATtiny461"},
      {kNimhText + small + "discharge_first = true", "pack.toml:5: discharge_first = true", "ATtiny461"},
  });
  EXPECT_EQ(ImageOf(kNimhText + small).size(), 256);
}

TEST(SettingsRefusal, ImplausibleCalibration) {
  const std::string table = kNimhText + "[calibration]\n";
  ExpectRefused({
      {table + "charger_mv = 4000\nmeter_mv = 8000", "pack.toml:6: meter_mv = 8000", "implausible"},
      {table + "charger_mv = 4000\nmeter_mv = 4.02", "pack.toml:6: meter_mv = 4.02", "1000 mV or more"},
      {table + "meter_mv = 4000", "pack.toml:5: meter_mv = 4000", "needs calibration.charger_mv"},
      {table + "charger_ma = 1000\nmeter_ma = 1010", "pack.toml:6: meter_ma = 1010",
       "voltage calibrated too"},
      {table + "voltage_gain = 1.2", "pack.toml:5: voltage_gain = 1.2", "implausible"},
      {table + "charger_mv = 4000\nmeter_mv = 4010\nsecond_charger_mv = 4500\nsecond_meter_mv = 4510",
       "pack.toml:8: second_meter_mv = 4510", "1000 mV apart"},
  });
}

TEST(SettingsRefusal, ReadbackBytesThatWouldChangeTheSettings) {
  ExpectRefused({
      {kNimhText + "[readback]\nbytes = [[20, 0]]", "pack.toml:5: bytes = 20", "live copy"},
      {kNimhText + "[readback]\nbytes = [[511, 0, 0]]", "pack.toml:5: bytes = 511", "past the EEPROM's end"},
  });
}

}  // namespace
}  // namespace bc100::eeprom
