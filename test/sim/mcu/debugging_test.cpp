// Looking inside a run, through VCD files and GDB.
#include <arpa/inet.h>
#include <sys/socket.h>
#include <unistd.h>

#include <thread>

#include "formats/input_error.h"
#include "test/sim/mcu/probe.h"
#include "test/sim/mcu/workspace.h"

namespace bc100::sim {
namespace {

using namespace std::chrono_literals;
using testing::IsSubstring;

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
  Probe probe("usi");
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
