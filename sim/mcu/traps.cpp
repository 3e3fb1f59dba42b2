#include "sim/mcu/traps.h"

#include <algorithm>
#include <span>

namespace bc100::sim::mcu {
namespace {

struct Pattern {
  uint16_t mask;
  uint16_t bits;
};

constexpr Pattern kUnsupported[] = {
    {0xFE00, 0x0200},  // MULS, MULSU, FMUL, FMULS, FMULSU
    {0xFC00, 0x9C00},  // MUL
    {0xFE0C, 0x940C},  // JMP, CALL
    {0xFE0E, 0x9006},  // ELPM
    {0xFE0C, 0x9204},  // XCH, LAS, LAC, LAT
    {0xFC07, 0x9003},  // Reserved loads and stores
    {0xFC0F, 0x9008},  //
    {0xFE0F, 0x9404},  // Reserved
    {0xFE0F, 0x940B},  // DES
    {0xF808, 0xF808},  // Reserved bit operations, erased flash among them
};
// The rows 0x95x8 and 0x94x9 to 0x95x9 are mostly reserved. These are RET, RETI, SLEEP, BREAK, WDR, LPM,
// IJMP and ICALL.
constexpr Pattern kControlRows[] = {{0xFF0F, 0x9508}, {0xFE0F, 0x9409}};
constexpr uint16_t kControls[] = {0x9508, 0x9518, 0x9588, 0x9598, 0x95A8, 0x95C8, 0x9409, 0x9509};

constexpr Pattern kSkips[] = {{0xFC00, 0x1000}, {0xFD00, 0x9900}, {0xFC08, 0xFC00}};     // CPSE, SBIx, SBRx
constexpr Pattern kDeadEnds[] = {{0xFFEF, 0x9508}, {0xFFFF, 0x9409}, {0xF000, 0xC000}};  // RETx, IJMP, RJMP
constexpr Pattern kRelative{0xE000, 0xC000};                                             // RJMP, RCALL
constexpr Pattern kBranch{0xF800, 0xF000};
constexpr Pattern kTwoWords{0xFC0F, 0x9000};  // LDS, STS
constexpr Pattern kSkippedWrongly{0xFE0C, 0x960C};

bool Matches(uint16_t opcode, Pattern pattern) { return (opcode & pattern.mask) == pattern.bits; }

bool MatchesAny(uint16_t opcode, std::span<const Pattern> patterns) {
  return std::ranges::any_of(patterns, [opcode](Pattern pattern) { return Matches(opcode, pattern); });
}

/// Unsigned, because addresses wrap round the flash.
uint32_t SignExtend(uint32_t field, unsigned bits) {
  const uint32_t sign = 1U << (bits - 1);
  return ((field & (2 * sign - 1)) ^ sign) - sign;
}

uint16_t OpcodeAt(const Firmware& firmware, uint32_t address) {
  if (address + 1 >= firmware.flash.size()) return 0xFFFF;
  return static_cast<uint16_t>(firmware.flash[address] | firmware.flash[address + 1] << 8);
}

uint32_t After(const Firmware& firmware, uint32_t address) {
  return address + (Matches(OpcodeAt(firmware, address), kTwoWords) ? 4 : 2);
}

std::vector<uint32_t> EntryPoints(const Firmware& firmware) {
  std::vector<uint32_t> entries;
  entries.reserve(kVectorCount);
  for (uint32_t vector = 0; vector < kVectorCount; ++vector) entries.push_back(2 * vector);
  for (const auto& [name, symbol] : firmware.symbols) {
    if (symbol.is_function) entries.push_back(symbol.address & ~1U);
  }
  return entries;
}

}  // namespace

bool IsSupportedOpcode(uint16_t opcode) {
  if (opcode > 0 && opcode < 0x0100) return false;
  if (MatchesAny(opcode, kControlRows)) return std::ranges::count(kControls, opcode) != 0;
  return !MatchesAny(opcode, kUnsupported);
}

bool SkipsWrongly(uint16_t opcode, uint16_t next) {
  return Matches(next, kSkippedWrongly) && MatchesAny(opcode, kSkips);
}

std::vector<uint32_t> FindTraps(const Firmware& firmware, uint32_t flash_bytes) {
  std::vector<uint32_t> traps;
  std::vector<bool> seen(flash_bytes);
  std::vector<uint32_t> open = EntryPoints(firmware);
  while (!open.empty()) {
    const uint32_t address = open.back() % flash_bytes;
    open.pop_back();
    if (seen[address]) continue;
    seen[address] = true;

    const uint16_t opcode = OpcodeAt(firmware, address);
    if (!IsSupportedOpcode(opcode)) {
      traps.push_back(address);
      continue;
    }
    const uint32_t next = After(firmware, address);
    if (!MatchesAny(opcode, kDeadEnds)) open.push_back(next);
    if (Matches(opcode, kRelative)) open.push_back(next + 2 * SignExtend(opcode, 12));
    if (Matches(opcode, kBranch)) open.push_back(next + 2 * SignExtend(opcode >> 3U, 7));
    if (MatchesAny(opcode, kSkips)) {
      open.push_back(After(firmware, next));
      if (SkipsWrongly(opcode, OpcodeAt(firmware, next))) traps.push_back(next);
    }
  }
  return traps;
}

}  // namespace bc100::sim::mcu
