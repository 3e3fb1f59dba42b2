// The DS2502's commands, byte by byte, with no notion of time.
#pragma once

#include <cstdint>
#include <vector>

#include "sim/onewire/ds2502.h"

namespace bc100::sim {

/// One exchange, from a reset to the next.
class ChipExchange {
 public:
  /// Takes a byte from the master and returns the whole answer, which is empty until a command is complete.
  std::vector<std::uint8_t> Receive(const Ds2502Description& chip, std::uint8_t byte);

  /// Whether the next byte is a ROM or memory command.
  [[nodiscard]] bool expects_command() const { return step_ == Step::kRomCommand || step_ == Step::kCommand; }

 private:
  enum class Step { kRomCommand, kCommand, kAddressLow, kAddressHigh, kOver };

  Step step_ = Step::kRomCommand;
  std::uint8_t command_ = 0;
  std::uint8_t address_low_ = 0;
};

}  // namespace bc100::sim
