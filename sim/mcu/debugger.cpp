#include "sim/mcu/debugger.h"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <sim_gdb.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

#include "formats/input_error.h"

namespace bc100::sim::mcu {
namespace {

constexpr int kPollMicroseconds = 50'000;

/// The server chats on standard output, which may have to be JSON and nothing else.
class SilencedOutput {
 public:
  SilencedOutput() : saved_(std::exchange(stdout, Sink())) {}
  ~SilencedOutput() { stdout = saved_; }
  SilencedOutput(const SilencedOutput&) = delete;
  SilencedOutput& operator=(const SilencedOutput&) = delete;

 private:
  static std::FILE* Sink() {
    static std::FILE* const sink = fopencookie(nullptr, "w", {});
    return sink;
  }
  std::FILE* saved_;
};

int ListenOnLoopback(int port) {
  if (port < 1 || port > UINT16_MAX)
    throw formats::InputError(fmt::format("GDB port {} is not from 1 to 65535", port));
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_port = htons(static_cast<uint16_t>(port));
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  const int listener = socket(AF_INET, SOCK_STREAM, 0);
  const int on = 1;
  setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  if (bind(listener, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0 ||
      listen(listener, 1) != 0) {
    const std::string cause = std::generic_category().message(errno);
    close(listener);
    throw formats::InputError(fmt::format("GDB port {}: {}; choose another", port, cause));
  }
  return listener;
}

bool IsListening(int descriptor) {
  int listening = 0;
  socklen_t size = sizeof listening;
  return getsockopt(descriptor, SOL_SOCKET, SO_ACCEPTCONN, &listening, &size) == 0 && listening != 0;
}

// simavr takes the start of SRAM for I/O space, where it does not look for write watchpoints.
void WatchLowSram(avr_t& avr) {
  for (unsigned address = kSramStart; address < AVR_IO_TO_DATA(MAX_IOs); ++address) {
    avr.io[AVR_DATA_TO_IO(address)].w.c = [](avr_t* core, avr_io_addr_t at, uint8_t value, void* /*unused*/) {
      avr_core_watch_write(core, at, value);
    };
  }
}

}  // namespace

// simavr listens on every interface, with no way to ask otherwise. Its socket takes the lowest free
// descriptor, so ours can be put in its place before it has accepted anyone.
Debugger::Debugger(Cpu& cpu, int port) : cpu_(cpu) {
  const int ours = ListenOnLoopback(port);
  const int theirs = dup(ours);
  close(theirs);
  const SilencedOutput silenced;
  const bool replaced = avr_gdb_init(&cpu_.simavr()) == 0 && IsListening(theirs) && dup2(ours, theirs) >= 0;
  close(ours);
  if (!replaced) {
    avr_deinit_gdb(&cpu_.simavr());
    throw std::runtime_error("simavr's GDB server did not start");
  }
  WatchLowSram(cpu_.simavr());
  cpu_.UseOnlySimavr();
  cpu_.simavr().state = cpu_Stopped;
}

Pause Debugger::Execute() {
  avr_t& avr = cpu_.simavr();
  cpu_.CopyToSimavr();
  {
    const SilencedOutput silenced;
    do {
      avr_gdb_processor(&avr, avr.state == cpu_Stopped ? kPollMicroseconds : 0);
    } while (avr.state != cpu_Running && avr.state != cpu_Step);
  }
  cpu_.CopyFromSimavr();
  const bool stepping = std::exchange(avr.state, cpu_Running) == cpu_Step;
  const Pause pause = cpu_.Execute(cpu_.cycle() + 1);
  if (stepping) avr.state = cpu_StepDone;
  return pause;
}

}  // namespace bc100::sim::mcu
