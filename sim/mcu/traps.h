// Finds the instructions that simavr's decoder must not be left to run.
#pragma once

#include <cstdint>
#include <vector>

#include "sim/mcu/firmware.h"

namespace bc100::sim::mcu {

/// False for multiplies, JMP, CALL and the other opcodes of larger AVRs, for SPM, and for reserved ones.
bool IsSupportedOpcode(uint16_t opcode);

/// Whether simavr 1.6 goes a word too far if `opcode` skips `next`.
bool SkipsWrongly(uint16_t opcode, uint16_t next);

/// The byte addresses of unsupported instructions, and of those that simavr 1.6 skips wrongly: it takes an
/// ADIW or SBIW whose constant has bits 2 and 3 set for a two-word instruction.
/// Only code that can be reached from a vector or a function symbol counts, since flash holds data too.
std::vector<uint32_t> FindTraps(const Firmware& firmware, uint32_t flash_bytes);

}  // namespace bc100::sim::mcu
