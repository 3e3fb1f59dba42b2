// Runs the ordinary instructions from a table that is decoded once, where simavr decodes each every time.
// It must do exactly what simavr would, and leaves to it whatever is rare or might be a crash.
#pragma once

#include <cstdint>
#include <vector>

#include "sim/mcu/core.h"

namespace bc100::sim::mcu {

struct Instruction {
  using Run = Pause (*)(Core& core, const Instruction* at, int64_t cycles_left, unsigned sreg);

  Run run;
  uint8_t d = 0;  ///< The first operand: a register, or the I/O address of a bit instruction.
  uint8_t r = 0;  ///< The second: a register, a constant, a mask or an I/O address.
  int32_t k = 0;  ///< An address, a displacement or a distance.
};

/// The table for Core::program.
std::vector<Instruction> Decode(const Core& core);

/// Runs from Core::pc, which is in flash, to Core::deadline or a pause. Without optimisation each
/// instruction nests a call, so the deadline must be near.
inline Pause RunFastPath(Core& core) {
  const Instruction* at = core.program + core.pc / 2;
  return at->run(core, at, static_cast<int64_t>(core.deadline - core.cycle), core.sreg);
}

}  // namespace bc100::sim::mcu
