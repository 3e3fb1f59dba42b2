#include "formats/charge_log.h"

#include "formats/text_file.h"
#include "test/unit/formats/support.h"

namespace bc100::formats {
namespace {

ChargeLog Parse(const std::string& bytes, const LogOptions& options = {}) {
  return ParseChargeLog(DecodeText(bytes, "log.csv"), "log.csv", options);
}

std::vector<double> Times(const std::string& text, const LogOptions& options = {}) {
  std::vector<double> times;
  for (const LogSample& sample : Parse(text, options).samples) times.push_back(sample.time_s);
  return times;
}

LogOptions Options(LogOptions::Column LogOptions::*column, const std::string& name, const std::string& unit) {
  LogOptions options;
  options.*column = {name, unit};
  return options;
}

const std::vector<LogSample> kClean{{0, 1251, 1000, 25}, {90, 1403, 998, 27.5}};
const std::string kHeader = "time_s,voltage_mv,current_ma,temp_c\n";

TEST(ChargeLog, EveryLayoutGivesTheCleanResult) {
  for (const std::string& text : std::vector<std::string>{
           kHeader + "0,1251,1000,25\n90,1403,998,27.5",
           "TEMP_C;Note;Current_mA;VOLTAGE_MV;time_s\r\n25;;1000;1251;0\r\n27,5;warm, dry;998;1403;90\r\n",
           "\"AA\" cells\nTime limit,120,Voltage,1.2\n\nsep=,\n" + kHeader +
               ",,,\n0,1251,1000,25,\n \n90,1403,998,27.5,\n",
           "Time\tVoltage\tCurrent\tTemp\ns\t[V]\t(A)\t°C\n0\t1.251\t1.000\t25\n90\t1.403\t0.998\t27.5\n",
           "# " + kHeader + "0,1251,1000,25\n# lid off\n" + kHeader + "90,1403,998,27.5\nMean,1327,999,26\n",
           ("note,\"time\n(s)\",\"U, mV\",I/mA,T (C)\n"
            "\"a,\"\"b\"\"\nc\",0,\"1251\" , 1000,25\n,90,1403,998,27.5\n"),
           ("Time,Input voltage (V),Cell 1 voltage (V),Pack voltage (V),Capacity (mAh),Amps,"
            "Int temp (C),Ext temp (C)\n0:00:00,12,1,1.251,0,1,40,25\n0:01:30,12,1,1.403,25,.998,41,27.5\n"),
       }) {
    SCOPED_TRACE(text);
    EXPECT_EQ(Parse(text).samples, kClean);
  }
}

TEST(ChargeLog, EveryUnitAndNumberFormGivesTheCleanResult) {
  for (
      const char* text : {
          "Zeit [min];Spannung [V];Strom [A];Temperatur [\xB0\x43]\n0;1,251;1,000;25\n1,5;1,403;0,998;27,5\n",
          "timeMs,batteryVoltageMv,current in milliamps,Temp °F\n0,1251,1000,77\n9e4,1.403E+03,+998,81.5\n",
          "Hours,Volts,mA,temperature_k\n0,1.251,1000,298.15\n0.025,1.403,998,300.65\n",
          "Time,Voltage,Current,Temperature\n0 s,1.251V,1 A,25 °C\n1.5 min,1403 mV,998mA,27.5 deg C\n",
          "time (mm:ss),voltage_mv,current_ma,temp_c\n0:00,\"1,251\",\"1,000\",25\n1:30,\"1,403\",998,27.5\n",
          "time_s;voltage_mv;current_ma;temp_c\n0;1.251;1.000;25\n90;1.403;998;27,5\n",
          "time_s;voltage_mv;current_ma;temp_c\n0;1\u00A0251;1'000;25\n90;1 403,0;998;27,5\n",
          ("Timestamp;U [mV];I [mA];T [C]\n"
           "31.12.2024 23:59:00;1251;1000;25\n01.01.2025 00:00:30;1403;998;27,5\n"),
          "Time,U [mV],I [mA],T [C]\n5/1/24 11:59:00 AM,1251,1000,25\n5/1/24 12:00:30 PM,1403,998,27.5\n",
      }) {
    SCOPED_TRACE(text);
    EXPECT_EQ(Parse(text).samples, kClean);
  }
}

TEST(ChargeLog, FlagsSayWhatTheHeaderDoesNot) {
  const LogOptions by_number{{"1", "s"}, {"3", "V"}, {"2", "mA"}, {"4", "C"}, ""};
  EXPECT_EQ(Parse("title\n0,1000,1.251,25\n90,998,1.403,27.5\n", by_number).samples, kClean);
  EXPECT_EQ(Parse("a,b,c,d\n0,1000,1.251,25\n90,998,1.403,27.5\n", by_number).samples, kClean);
  const LogOptions by_name{{"x", "s"}, {"CH1", "V"}, {"ch2", "mA"}, {"ch3", "C"}, ""};
  EXPECT_EQ(Parse("x,ch1,ch2,ch3\n0,1.251,1000,25\n90,1.403,998,27.5\n", by_name).samples, kClean);
  const ChargeLog log = Parse("time_s,voltage_mv,temp\n0,1251,hot\n1,1252,hot\n",
                              Options(&LogOptions::temperature, "none", ""));
  EXPECT_EQ(log.samples.at(0).temp_c, std::nullopt);
}

TEST(ChargeLog, NeverGuessesAUnit) {
  EXPECT_REFUSED(Parse("time_s,Voltage\n0,1.2\n1,1.3\n"),
                 "log.csv:2: \"1.2\" in column \"Voltage\" has no unit; put one in the heading, or give "
                 "--voltage-unit V|mV");
  EXPECT_REFUSED(Parse("Time,voltage_mv\n0,1200\n1,1300\n"), "--time-unit");
  EXPECT_REFUSED(Parse("time_s,voltage_mv,Current\n0,1200,1\n1,1300,1\n"), "--current-unit");
  EXPECT_REFUSED(Parse("time_s,voltage_mv,Temp\n0,1200,25\n1,1300,25\n"), "--temp-unit");
  EXPECT_REFUSED(Parse("time_s,Voltage (counts)\n0,512\n1,513\n"), "has the unit \"counts\"");
  EXPECT_REFUSED(Parse("Time,voltage_mv\n0:00,1200\n0:01,1300\n"), "give --time-unit m:ss or h:mm");
}

TEST(ChargeLog, RefusesUnitsThatDisagree) {
  EXPECT_REFUSED(Parse(kHeader + "0,1,,\n1,1,,\n", Options(&LogOptions::voltage, "", "V")),
                 "is in mV, but --voltage-unit says V");
  EXPECT_REFUSED(Parse(kHeader + "s,V,mA,C\n0,1,,\n1,1,,\n"), "is in mV, but the row below says V");
  EXPECT_REFUSED(Parse(kHeader + "0,1.2 V,,\n1,1.3 V,,\n"), "is not in the column's unit, mV");
  EXPECT_REFUSED(Parse(kHeader + "0,1.251,,\n1,1.3,,\n"), "never rises above 1.3 mV");
  EXPECT_REFUSED(Parse("time_s,Volts\n0,1251\n1,1300\n"),
                 "log.csv:2: \"1251\" in column \"Volts\" is 1251000 mV, outside");
}

TEST(ChargeLog, AsksWhenADecimalMarkIsOpen) {
  const std::string text = "time_s;voltage_mv;current_ma\n0;1251;1,000\n1;1252;1,001\n";
  EXPECT_REFUSED(Parse(text),
                 "log.csv:2: \"1,000\" in column \"current_ma\" could be 1000 or 1; give --decimal");
  LogOptions options;
  options.decimal = "point";
  EXPECT_EQ(Parse(text, options).samples.at(0).current_ma, 1000);
  options.decimal = "comma";
  EXPECT_EQ(Parse(text, options).samples.at(0).current_ma, 1);
}

TEST(ChargeLog, AsksWhenAColumnIsOpen) {
  EXPECT_REFUSED(Parse("time_s,Voltage 1 (V),Voltage 2 (V)\n0,1,1\n1,1,1\n"),
                 "choose with --voltage-column 2 or 3");
  EXPECT_REFUSED(Parse("0,1251\n1,1252\n"), "log.csv:1: neither \"0,1251\"");
  EXPECT_REFUSED(Parse(kHeader + "0,1251,,\n", Options(&LogOptions::current, "amps", "")),
                 "has no current column \"amps\"");
  EXPECT_REFUSED(Parse("time_s,Voltage\n0,1251\n", Options(&LogOptions::current, "2", "")), "cannot be both");
  EXPECT_EQ(Parse("time_s,Slot 2 voltage (V)\n0,1\n1,1\n").notes.at(0),
            "log.csv:1: took column \"Slot 2 voltage (V)\" as the voltage; --voltage-column chooses another");
}

TEST(ChargeLog, ReadsClocks) {
  using Seconds = std::vector<double>;
  EXPECT_EQ(Times("Time,mV\n23:59:59.5,1200\n0:00:01,1200\n"), (Seconds{86399.5, 86401}));
  EXPECT_EQ(Times("Time,mV\n23:59:59,1200\n25:00:00,1200\n"), (Seconds{86399, 90000}));
  EXPECT_EQ(Times("Time,mV\n2024-05-01T10:00:00Z,1200\n2024-05-01T10:00:02Z,1200\n"), (Seconds{0, 2}));
  EXPECT_EQ(Times("Time,mV\n0:01,1200\n1:00,1200\n", Options(&LogOptions::time, "", "h:mm")),
            (Seconds{60, 3600}));
  EXPECT_REFUSED(Parse("Time,mV\n0:00:61,1200\n"), "is not a time such as 1:02:03");
  EXPECT_REFUSED(Parse("Time,mV\n1.5.24 9:00:00,1200\n3.5.24 9:00:01,1200\n"), "log.csv:3:");
}

TEST(ChargeLog, KeepsPausesAndSaysWhatItPassedOver) {
  const ChargeLog log = Parse(kHeader + "0,1251,0,n/a\n1,,1000,25\n2,1260,NaN,\n2,1261,1000,25\n3,12");
  EXPECT_EQ(log.samples, (std::vector<LogSample>{{0, 1251, 0, {}}, {2, 1260, {}, {}}}));
  EXPECT_EQ(log.notes,
            (std::vector<std::string>{"log.csv:3: passed over 1 row with no voltage",
                                      "log.csv:5: passed over 1 row with the time of the row before",
                                      "log.csv:6: passed over 1 row cut short by the end of the file"}));
}

TEST(ChargeLog, NamesTheLineOfDamage) {
  const std::string start = kHeader + "10,1251,1000,25\n";
  EXPECT_REFUSED(Parse(" \n"), "log.csv: is empty");
  EXPECT_REFUSED(Parse(start), "needs at least two rows");
  EXPECT_REFUSED(Parse(start + "11,12x1,1000,25\n"),
                 "log.csv:3: \"12x1\" in column \"voltage_mv\" is not a number");
  EXPECT_REFUSED(Parse(start + "11,inf,1000,25\n"), "is not a number");
  EXPECT_REFUSED(Parse(start + "11,1e999,1000,25\n"), "is not a number");
  EXPECT_REFUSED(Parse(start + "9,1251,1000,25\n"), "log.csv:3: the time goes back from 10 s to 9 s");
  EXPECT_REFUSED(Parse(start + "11,1251,1000,25,5\n"), "log.csv:3: has 5 cells under 4 headings");
  EXPECT_REFUSED(Parse(start + "11,1000,25\n"), "log.csv:3: has 3 cells");
  EXPECT_REFUSED(Parse(start + "#REF!,1251,1000,25\n12,1251,1000,25\n"),
                 "log.csv:3: \"#REF!\" in column \"time_s\" is not a time");
}

TEST(ChargeLog, RefusesWhatIsPastItsLimits) {
  const std::string table = "time_s,voltage_mv\n0,1251\n";
  EXPECT_EQ(Times(table + "604800,1251\n").size(), 2U);
  EXPECT_REFUSED(Parse(table + "604801,1251\n"), "past the limit of 604800 s");
  EXPECT_EQ(Times(Repeat("title\n", kMaxLogTitleRows) + table + "1,1251\n").size(), 2U);
  EXPECT_REFUSED(Parse(Repeat("title\n", kMaxLogTitleRows + 1) + table), "nor the 200 rows after it");
  EXPECT_REFUSED(Parse(table + Repeat(",", 5000)), "log.csv:3: has more than the limit of 4096 columns");
  EXPECT_REFUSED(ParseChargeLog(table + Repeat("1,1\n", kMaxLogLines), "f"),
                 "f:1000001: is past the limit of 1000000 lines");
}

}  // namespace
}  // namespace bc100::formats
