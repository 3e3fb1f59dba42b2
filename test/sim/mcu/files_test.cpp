// The chip's dealings with the outside: ELF files, VCD files and GDB.
#include <arpa/inet.h>
#include <sys/socket.h>
#include <unistd.h>

#include <thread>

#include "formats/input_error.h"
#include "formats/output_file.h"
#include "test/sim/mcu/probe.h"
#include "test/sim/mcu/workspace.h"

namespace bc100::sim {
namespace {

using namespace std::chrono_literals;
using testing::IsSubstring;

std::string Refusal(const std::string& path) {
  try {
    LoadElf(path);
  } catch (const formats::InputError& error) {
    return error.what();
  }
  return "";
}

class McuElf : public Workspace {
 protected:
  std::string Compile(const std::string& flags, const std::string& source = "int main() {}") {
    formats::WriteFile(Path("a.cpp"), source);
    EXPECT_EQ(Shell("avr-g++ " + flags + " " + Path("a.cpp") + " -o " + Path("a.elf")), 0) << output();
    return Path("a.elf");
  }
};

TEST_F(McuElf, GivesTheBytesThatObjcopyDoesAndTheSymbols) {
  const std::string path = Compile("-mmcu=attiny461 -Wl,--defsym,answer=42",
                                   "#include <avr/eeprom.h>\n FUSES = {1, 2, 3}; char kept[] EEMEM = {7, 8};"
                                   "long data = 9; int main() {}");
  ASSERT_EQ(Shell("avr-objcopy -O binary -j .text -j .data " + path + " " + Path("flash")), 0);
  const Firmware firmware = LoadElf(path);
  EXPECT_EQ(std::string(firmware.flash.begin(), firmware.flash.end()), Read(Path("flash")));
  EXPECT_EQ(firmware.eeprom, (std::vector<uint8_t>{7, 8}));
  EXPECT_EQ(firmware.fuses, (Fuses{1, 2, 3}));
  EXPECT_EQ(firmware.part, Part::kAttiny461);
  EXPECT_EQ(firmware.Find("data")->address, 0x60U);
  EXPECT_EQ(firmware.Find("data")->size, 4U);
  EXPECT_EQ(firmware.Find("answer")->address, 42U);
  EXPECT_FALSE(firmware.Find("absent"));
}

TEST_F(McuElf, NamesWhatIsWrongWithAFile) {
  EXPECT_PRED_FORMAT2(IsSubstring, Path("absent"), Refusal(Path("absent")));
  EXPECT_PRED_FORMAT2(IsSubstring, "not an ELF", Refusal("Makefile"));
  EXPECT_PRED_FORMAT2(IsSubstring, "not built for an AVR", Refusal("/bin/sh"));
  EXPECT_PRED_FORMAT2(IsSubstring, "not a linked program", Refusal(Compile("-mmcu=attiny861 -c")));
  EXPECT_PRED_FORMAT2(IsSubstring, "-mmcu=attiny861", Refusal(Compile("-mmcu=atmega644")));
  EXPECT_PRED_FORMAT2(IsSubstring, "-mmcu=attiny861", Refusal(Compile("-mmcu=attiny85")));
}

TEST_F(McuElf, RefusesAFileCutShortAnywhere) {
  const std::string whole = Read(ProbePath("core"));
  for (size_t length = 0; length < whole.size(); length += length < 200 ? 7 : 997) {
    formats::WriteFile(Path("cut.elf"), whole.substr(0, length));
    EXPECT_NE(Refusal(Path("cut.elf")), "") << length;
  }
}

using McuVcd = Workspace;

TEST_F(McuVcd, HoldsEachEdgeAtItsTrueTime) {
  Probe probe("core");
  probe.chip.StartVcd(Path("pins.vcd"), {{Pin::kPA0, "input"}}, 100ns, {"extra"});
  probe.chip.At(1500ns, [&] { probe.chip.SetPin(Pin::kPA0, Level::kHigh); });
  probe.chip.At(2ms, [&] { probe.chip.SetVcdWire(0, true); });
  probe.chip.At(2ms, [&] { probe.chip.SetPin(Pin::kPA1, Level::kHigh); });
  probe.chip.RunUntil(3ms);
  probe.chip.StopVcd();
  EXPECT_EQ(Read(Path("pins.vcd")),
            "$timescale 100 ns $end\n$scope module attiny $end\n$var wire 1 a input $end\n"
            "$var wire 1 b extra $end\n$upscope $end\n$enddefinitions $end\n"
            "#0\n0a\n0b\n#15\n1a\n#20000\n1b\n#30001\n");
  EXPECT_THROW(probe.chip.StartVcd(Path("no/folder.vcd"), {}), formats::InputError);
}

TEST_F(McuVcd, SigrokDecodesTheUsiAsAMaster) {
  Probe probe("eeprom_usi");
  probe.chip.StartVcd(Path("spi.vcd"), {{Pin::kPB1, "data"}, {Pin::kPB2, "clock"}});
  probe.Run("Master", {}, 100us);
  probe.chip.StopVcd();
  ASSERT_EQ(Shell("sigrok-cli -i " + Path("spi.vcd") + " -I vcd -P spi:clk=clock:mosi=data -A spi=mosi-data"),
            0);
  EXPECT_EQ(output(), "spi-1: 6C\n");
}

class McuGdb : public Workspace {
 protected:
  McuGdb() {
    sockaddr_in address{};
    address.sin_family = AF_INET;
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    socklen_t size = sizeof address;
    EXPECT_EQ(bind(socket_, reinterpret_cast<sockaddr*>(&address), size), 0);
    getsockname(socket_, reinterpret_cast<sockaddr*>(&address), &size);
    port_ = ntohs(address.sin_port);
  }

  int socket_ = socket(AF_INET, SOCK_STREAM, 0);
  int port_ = 0;
  Probe probe_{"core"};
};

TEST_F(McuGdb, RefusesAPortThatIsTaken) {
  EXPECT_THROW(probe_.chip.ServeGdb(port_), formats::InputError);
  close(socket_);
}

TEST_F(McuGdb, StopsStepsWatchesAndChangesMemory) {
  close(socket_);
  ASSERT_EQ(Shell("avr-gdb --version"), 0) << "the chip would wait for it for ever";
  probe_.Start("SkipAdiw", {0});
  probe_.chip.ServeGdb(port_);
  std::thread gdb([&] {
    Shell("avr-gdb -nx -batch " + ProbePath("core") +
          " -ex 'target remote 127.0.0.1:" + std::to_string(port_) +
          "' -ex 'break *SkipAdiw' -ex continue -ex 'set *(char*)&arguments = 1' -ex stepi -ex 'info symbol "
          "$pc'"
          " -ex 'watch *(char*)&result_count' -ex continue");
  });
  probe_.chip.Run(1ms);
  gdb.join();
  EXPECT_PRED_FORMAT2(IsSubstring, "SkipAdiw + 4", output());
  EXPECT_PRED_FORMAT2(IsSubstring, "New value = 1", output());
  EXPECT_EQ(probe_.results(), Results{17});
}

}  // namespace
}  // namespace bc100::sim
