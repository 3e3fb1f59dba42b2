// simavr's GDB server, on the loopback address only.
#pragma once

#include "sim/mcu/cpu.h"

namespace bc100::sim::mcu {

class Debugger {
 public:
  /// Throws formats::InputError if the port cannot be had.
  Debugger(Cpu& cpu, int port);

  /// Serves GDB for as long as it holds the CPU, then runs one instruction.
  Pause Execute();

 private:
  Cpu& cpu_;
};

}  // namespace bc100::sim::mcu
