#include "sim/programmer/serial_programmer.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "sim/programmer/chip_folder.h"

namespace bc100::sim {
namespace {

// Shorter than the pause with which avrdude begins, so each run starts afresh.
constexpr int kSilenceMs = 100;

void Require(bool succeeded, const char* what) {
  if (!succeeded) throw std::system_error(errno, std::generic_category(), what);
}

}  // namespace

SerialProgrammer::SerialProgrammer(const std::string& folder, std::optional<Part> part)
    : folder_(folder), chip_(OpenChip(folder, part)), saved_(chip_.memories()) {
  ours_ = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC | O_NONBLOCK);
  std::array<char, 64> name{};
  Require(ours_ >= 0 && grantpt(ours_) == 0 && unlockpt(ours_) == 0 &&
              ptsname_r(ours_, name.data(), name.size()) == 0,
          "cannot make a pseudo-terminal");
  port_ = name.data();
  theirs_ = open(name.data(), O_RDWR | O_NOCTTY | O_CLOEXEC);
  termios mode{};
  Require(theirs_ >= 0 && tcgetattr(theirs_, &mode) == 0, "cannot open the pseudo-terminal");
  cfmakeraw(&mode);
  tcsetattr(theirs_, TCSANOW, &mode);
}

SerialProgrammer::~SerialProgrammer() {
  close(theirs_);
  close(ours_);
}

void SerialProgrammer::ServeUntil(const std::function<bool()>& done) {
  while (!done()) {
    pollfd request{.fd = ours_, .events = POLLIN, .revents = 0};
    if (poll(&request, 1, kSilenceMs) > 0) {
      Exchange();
    } else {
      protocol_.Resynchronise();
    }
  }
}

int SerialProgrammer::ServeCommand(const std::string& command) {
  std::string words[] = {"env", "BC100_PORT=" + port_, "sh", "-c", command};
  char* const arguments[] = {words[0].data(), words[1].data(), words[2].data(),
                             words[3].data(), words[4].data(), nullptr};
  pid_t child = 0;
  errno = posix_spawnp(&child, arguments[0], nullptr, nullptr, arguments, environ);
  Require(errno == 0, "cannot start a shell");
  int status = 0;
  ServeUntil([&] { return waitpid(child, &status, WNOHANG) != 0; });
  return WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_FAILURE;
}

void SerialProgrammer::Exchange() {
  std::array<uint8_t, 512> buffer{};
  const ssize_t count = read(ours_, buffer.data(), buffer.size());
  if (count <= 0) return;
  const Stk500::Bytes reply = protocol_.Receive(std::span(buffer).first(static_cast<size_t>(count)));
  if (chip_.memories() != saved_) {
    saved_ = chip_.memories();
    SaveChip(folder_, saved_);
  }
  // As on a serial line, what nobody reads is lost.
  Require(write(ours_, reply.data(), reply.size()) >= 0 || errno == EAGAIN,
          "cannot write to the pseudo-terminal");
}

}  // namespace bc100::sim
