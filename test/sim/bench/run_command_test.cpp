// `bc100 run`, as a script sees it.
#include <gtest/gtest.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "formats/charge_log.h"
#include "formats/data_files.h"
#include "formats/output_file.h"
#include "test/sim/mcu/workspace.h"

namespace bc100::sim {
namespace {

using Json = nlohmann::json;
using testing::IsSubstring;

std::string Built(const std::string& name) { return "'" + formats::FindBuiltFile(name) + "'"; }

int FreePort() {
  const int listener = socket(AF_INET, SOCK_STREAM, 0);
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  socklen_t size = sizeof address;
  EXPECT_EQ(bind(listener, reinterpret_cast<sockaddr*>(&address), size), 0);
  getsockname(listener, reinterpret_cast<sockaddr*>(&address), &size);
  close(listener);
  return ntohs(address.sin_port);
}

class RunCommand : public Workspace {
 protected:
  int Bc100(const std::string& arguments) const {
    return Shell("cd '" + Path("") + "' && " + Built("bc100") + " " + arguments);
  }
  void Write(const std::string& name, const std::string& text) const { formats::WriteFile(Path(name), text); }

  /// Without the two numbers that depend on the host.
  Json Outcome(const std::string& arguments) const {
    EXPECT_EQ(Bc100("run --json " + arguments), 0) << output();
    Json json = Json::parse(output());
    EXPECT_GT(json.at("wall_s").get<double>(), 0);
    json.erase("wall_s");
    json.erase("cpu_s");
    return json;
  }

  void ExpectRefusal(const std::string& arguments, const std::string& message) const {
    EXPECT_EQ(Bc100("run " + arguments), 2) << arguments;
    EXPECT_PRED_FORMAT2(IsSubstring, message, output());
  }
};

TEST_F(RunCommand, PrintsOneJsonObjectWithTheContractsKeys) {
  Write("s.toml", R"(profile = "nimh-3s-1300"
                     duration_s = 40
                     seed = 1
                     board = { supply_mv = 7500, ambient_c = 25, calibrated = false }
                     bay.a = { chemistry = "nimh", cells = 3, capacity_mah = 1300, charge_percent = 10, temp_c = 30 }
                     [[event]]
                     at_s = 39
                     do = "reset")");
  const Json json = Outcome("s.toml");

  EXPECT_EQ(json.at("states").at(0).at("state"), "INIT");
  const Json& fast = json.at("states").at(3);
  EXPECT_EQ(fast.at("state"), "FASTCHARGE");
  const double expected_mah = (39 - fast.at("at_s").get<double>()) * 1300 / 3600;
  const Json& pack = json.at("bays").at("a");
  EXPECT_EQ(pack.at("reason"), "none");
  EXPECT_NEAR(pack.at("charge_in_mah").get<double>(), expected_mah, 0.3);
  EXPECT_NEAR(pack.at("charge_percent").get<double>(), 10 + expected_mah / 13, 0.2);
  EXPECT_NEAR(pack.at("max_temp_c").get<double>(), 30, 0.5);
  EXPECT_NEAR(pack.at("max_mv").get<double>(), 4000, 300);
  EXPECT_GE(pack.at("relay_closures"), 1);
  EXPECT_EQ(json.at("bays").at("b").at("charge_in_mah"), 0);
  EXPECT_EQ(json.at("resets"), 1);
  EXPECT_GT(json.at("stack_bytes"), 10);
  EXPECT_GT(json.at("awake_percent"), 1);
  EXPECT_NEAR(json.at("simulated_s").get<double>(), 40, 1e-3);
  EXPECT_FALSE(json.contains("master_output"));
}

TEST_F(RunCommand, WritesACsvThatSumsToTheChargeAndReadsAsALog) {
  const Json json = Outcome("--duration-s 60 --csv run.csv");
  std::istringstream csv{Read(Path("run.csv"))};
  std::string line;
  std::getline(csv, line);
  EXPECT_TRUE(line.starts_with("time_s,voltage_mv,current_ma,temp_c,state")) << line;

  int rows = 0;
  double charge_mah = 0;
  while (std::getline(csv, line)) {
    EXPECT_EQ(std::stoi(line), ++rows);
    charge_mah += std::stod(line.substr(line.find(',', line.find(',') + 1) + 1)) / 3600;
  }
  EXPECT_EQ(rows, 60);
  EXPECT_NEAR(charge_mah, json.at("bays").at("a").at("charge_in_mah").get<double>(), 0.01);

  const formats::LogSample last = formats::ReadChargeLog(Path("run.csv")).samples.back();
  EXPECT_EQ(last.time_s, 60);
  EXPECT_NEAR(last.voltage_mv, json.at("bays").at("a").at("max_mv").get<double>(), 50);
  EXPECT_NEAR(last.current_ma.value_or(0), 1300, 65);
  EXPECT_NEAR(last.temp_c.value_or(0), 25, 1);
}

TEST_F(RunCommand, GivesTheSameRunForTheSameSeedAndAnotherForAnother) {
  EXPECT_EQ(Outcome("--duration-s 15 --seed 7 --csv one.csv"),
            Outcome("--duration-s 15 --seed 7 --csv two.csv"));
  Outcome("--duration-s 15 --seed 8 --csv other.csv");
  EXPECT_EQ(Read(Path("one.csv")), Read(Path("two.csv")));
  EXPECT_NE(Read(Path("one.csv")), Read(Path("other.csv")));
}

TEST_F(RunCommand, PrintsATimelineAndWritesAReport) {
  ASSERT_EQ(Bc100("run --duration-s 15 --report r.html"), 0);
  for (const char* part :
       {"0:00:00.0  INIT", "FASTCHARGE     bay a", "3-cell 1300 mAh nimh", "Bay b: empty"}) {
    EXPECT_PRED_FORMAT2(IsSubstring, part, output());
  }
  EXPECT_EQ(output().find('\r'), std::string::npos) << "a progress line, and no terminal";
  EXPECT_PRED_FORMAT2(IsSubstring, "<svg", Read(Path("r.html")));
}

TEST_F(RunCommand, ShowsProgressOnATerminal) {
  ASSERT_EQ(Shell("script -qec \"" + Built("bc100") + " run --duration-s 3\" /dev/null </dev/null"), 0);
  EXPECT_PRED_FORMAT2(IsSubstring, "\r 0:00:01.0  BATCON", output());
}

TEST_F(RunCommand, TakesAChargerFaultAsAResult) {
  Write("s.toml", "board.supply_mv = 25000\nbay.a = {}");
  EXPECT_EQ(Outcome("s.toml").at("fault"), "supply_high");
}

TEST_F(RunCommand, ExitsWithOneWhenAnExpectationFails) {
  EXPECT_EQ(Bc100("run two-packs --duration-s 1"), 1);
  EXPECT_PRED_FORMAT2(IsSubstring, "Not as expected: PREQUAL was not entered", output());
}

TEST_F(RunCommand, ExitsWithOneWhenTheFirmwareCrashes) {
  Write("crash.cpp", R"(char bc100_state, bc100_status[58];
                        int main() { *reinterpret_cast<volatile char*>(0x1000) = 1; })");
  ASSERT_EQ(Shell("avr-g++ -mmcu=attiny861 -Os " + Path("crash.cpp") + " -o " + Path("crash.elf")), 0);
  EXPECT_EQ(Bc100("run --firmware crash.elf --json 2>errors"), 1);
  EXPECT_TRUE(Json::parse(output()).at("crash").is_string());
  EXPECT_PRED_FORMAT2(IsSubstring, "The firmware crashed", Read(Path("errors")));
}

TEST_F(RunCommand, ExitsWithTwoOnBadInputAndKeepsItsFiles) {
  const std::string text = "duration_s = 1\n[bay.a]\ncels = 3\n";
  Write("typo.toml", text);
  Write("good.toml", "duration_s = 1\n");
  Write("other.hex", ":0200000000C03E\n:00000001FF\n");
  ExpectRefusal("typo.toml --csv out.csv", "typo.toml:3: unknown key");
  ExpectRefusal("two-pack", "did you mean two-packs?");
  ExpectRefusal("--csv no/folder.csv", "no/folder.csv");
  ExpectRefusal("good.toml --report good.toml", "good.toml");
  ExpectRefusal("--csv out.csv --report ./out.csv", "is named by --csv and --report");
  ExpectRefusal("--firmware typo.toml --csv out.csv", "typo.toml");
  ExpectRefusal("--firmware other.hex", "--symbols");
  ExpectRefusal("--symbols typo.toml", "--symbols goes only with");
  for (const char* fuses : {"E2,DD", "E2,DD,FF,", "E2,DD,100", "E2,,FF", "E2,DD,Fx"}) {
    ExpectRefusal(std::string{"--duration-s 1 --fuses "} + fuses, "low, high and extended");
  }
  EXPECT_FALSE(std::filesystem::exists(Path("out.csv")));
  EXPECT_EQ(Read(Path("good.toml")), "duration_s = 1\n");
}

TEST_F(RunCommand, LeavesNoFileBehindWhenInterrupted) {
  std::filesystem::create_directory(Path("out"));
  // The first rows reach the file once the run is well under way.
  EXPECT_EQ(Shell("cd '" + Path("out") + "'; " + Built("bc100") + " run --csv a.csv --report a.html & " +
                  "for i in $(seq 600); do test -s a.csv.* && break; sleep 0.1; done; kill $!; wait $!"),
            128 + SIGTERM);
  EXPECT_TRUE(std::filesystem::is_empty(Path("out")));
}

TEST_F(RunCommand, RunsAHexFileAsItRunsTheElf) {
  EXPECT_EQ(Outcome("--duration-s 10 --firmware " + Built("firmware.hex")), Outcome("--duration-s 10"));
}

TEST_F(RunCommand, TakesAnEepromImageInPlaceOfTheProfile) {
  ASSERT_EQ(Bc100("eeprom build nimh-3s-300 -o small.eep"), 0);
  const Json pack = Outcome("--duration-s 15 --eeprom small.eep").at("bays").at("a");
  EXPECT_NEAR(pack.at("reported").at("current_ma").get<double>(), 300, 10);
}

TEST_F(RunCommand, ObeysTheFuses) {
  // A brown-out level of 4.3 V holds a 3.3 V board in reset.
  EXPECT_EQ(Outcome("--duration-s 10 --fuses E2,DC,FF").at("awake_percent"), 0);
}

TEST_F(RunCommand, FindsAProfileBesideTheScenario) {
  std::filesystem::create_directory(Path("folder"));
  Write("folder/mine.toml", "chemistry = 'nimh'\ncells = 3\ncapacity_mah = 700\n");
  Write("folder/s.toml", "profile = 'mine.toml'\nduration_s = 5\nbay.a = {}\n");
  EXPECT_EQ(Outcome("folder/s.toml").at("bays").at("a").at("reported").at("capacity_mah"), 700);
}

TEST_F(RunCommand, ReturnsWhatAMasterPrinted) {
  const Json json = Outcome("--duration-s 10 --master " + Built("examples/arduino.elf"));
  EXPECT_PRED_FORMAT2(IsSubstring, "FASTCHARGE", json.at("master_output").get<std::string>());
}

TEST_F(RunCommand, TracesPinsThatSigrokDecodes) {
  Write("s.toml", "duration_s = 0.4\n[[event]]\nat_s = 0.2\ndo = 'master'\ncommand = 'status'\n");
  ASSERT_EQ(Bc100("run s.toml --vcd pins.vcd"), 0);
  EXPECT_PRED_FORMAT2(IsSubstring, "the charger answers", output());
  ASSERT_EQ(Shell("sigrok-cli -i " + Path("pins.vcd") +
                  " -I vcd -P spi:clk=sck:mosi=mosi:miso=miso -A spi=miso-data | wc -l"),
            0);
  EXPECT_GT(std::stoi(output()), 10) << "bytes of status";
}

TEST_F(RunCommand, ServesGdb) {
  const std::string port = std::to_string(FreePort());
  // The debugger tries again until the port is open.
  Shell("timeout 60 " + Built("bc100") + " run --duration-s 1 --gdb " + port +
        " & timeout 60 avr-gdb -nx -batch " + Built("firmware.elf") +
        " -ex 'target remote 127.0.0.1:" + port +
        "' -ex 'watch *(char*)&bc100_state if *(char*)&bc100_state == 1' -ex continue; wait $!; echo status "
        "$?");
  EXPECT_PRED_FORMAT2(IsSubstring, "New value = 1", output());
  EXPECT_PRED_FORMAT2(IsSubstring, "status 0", output());
}

}  // namespace
}  // namespace bc100::sim
