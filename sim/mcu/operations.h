// What each instruction of the fast path does. Each ends by calling the next, which an optimiser makes a
// jump, so the place in the program, the cycles left and SREG stay in the host's registers.
#pragma once

#include "sim/mcu/alu.h"
#include "sim/mcu/fast_path.h"
#include "sim/mcu/part.h"

namespace bc100::sim::mcu::operations {

using At = const Instruction*;

inline unsigned WordAddress(const Core& core, At at) { return static_cast<unsigned>(at - core.program); }

/// Brings the core up to date, as of the start of `at`.
inline void Save(Core& core, At at, int64_t left, unsigned sreg) {
  core.cycle = core.deadline - static_cast<uint64_t>(left);
  core.pc = 2 * WordAddress(core, at);
  core.sreg = sreg;
}
inline int64_t CyclesLeft(const Core& core) { return static_cast<int64_t>(core.deadline - core.cycle); }

template <Pause kWhy>
[[gnu::noinline]] Pause Leave(Core& core, At at, int64_t left, unsigned sreg) {
  Save(core, at, left, sreg);
  return kWhy;
}
inline constexpr Instruction::Run kDecline = Leave<Pause::kLeftToSimavr>;

[[gnu::always_inline]] inline Pause Continue(Core& core, At at, int64_t left, unsigned sreg) {
  if (left <= 0) [[unlikely]] {
    return Leave<Pause::kYielded>(core, at, left, sreg);
  }
  return at->run(core, at, left, sreg);
}

// Registers.

enum Options : unsigned { kConstant = 1, kCompare = 2 };

template <auto kOperate, unsigned kOptions = 0>
Pause Compute(Core& core, At at, int64_t left, unsigned sreg) {
  uint8_t& target = core.data[at->d];
  const alu::Result result = kOperate(target, (kOptions & kConstant) != 0 ? at->r : core.data[at->r], sreg);
  if ((kOptions & kCompare) == 0) target = static_cast<uint8_t>(result.value);
  return Continue(core, at + 1, left - 1, result.sreg);
}

template <auto kOperate>
Pause ComputeWord(Core& core, At at, int64_t left, unsigned sreg) {
  const alu::Result result = kOperate(core.RegisterPair(at->d), at->r, sreg);
  core.SetWord(at->d, result.value);
  return Continue(core, at + 1, left - 2, result.sreg);
}

inline Pause Movw(Core& core, At at, int64_t left, unsigned sreg) {
  core.SetWord(at->d, core.RegisterPair(at->r));
  return Continue(core, at + 1, left - 1, sreg);
}

// SREG.

inline Pause ChangeSreg(Core& core, At at, int64_t left, unsigned sreg, unsigned changed) {
  if ((changed & ~sreg & alu::kI) != 0)
    return Leave<Pause::kEnabledInterrupts>(core, at + 1, left - 1, changed);
  return Continue(core, at + 1, left - 1, changed);
}
inline Pause Bset(Core& core, At at, int64_t left, unsigned sreg) {
  return ChangeSreg(core, at, left, sreg, sreg | at->r);
}
inline Pause Bclr(Core& core, At at, int64_t left, unsigned sreg) {
  return Continue(core, at + 1, left - 1, sreg & ~unsigned{at->r});
}
inline Pause OutSreg(Core& core, At at, int64_t left, unsigned sreg) {
  return ChangeSreg(core, at, left, sreg, core.data[at->d]);
}
inline Pause InSreg(Core& core, At at, int64_t left, unsigned sreg) {
  core.data[at->d] = static_cast<uint8_t>(sreg);
  return Continue(core, at + 1, left - 1, sreg);
}

// Memory.

inline bool InSram(const Core& core, unsigned address) {
  return address >= kSramStart && address <= core.sram_end;
}

template <bool kStore>
void Move(Core& core, At at, unsigned address) {
  core.data[kStore ? address : at->d] = core.data[kStore ? at->d : address];
}

template <bool kStore>
Pause Direct(Core& core, At at, int64_t left, unsigned sreg) {
  Move<kStore>(core, at, static_cast<unsigned>(at->k));
  return Continue(core, at + 2, left - 2, sreg);
}

/// The pointer is register r. It moves by kStep, and k is added to it for the access.
template <bool kStore, int kStep>
Pause Indirect(Core& core, At at, int64_t left, unsigned sreg) {
  const unsigned pointer = core.RegisterPair(at->r);
  const unsigned address = pointer + static_cast<unsigned>(at->k);
  if (!InSram(core, address)) return kDecline(core, at, left, sreg);
  if (kStep != 0) core.SetWord(at->r, pointer + static_cast<unsigned>(kStep));
  Move<kStore>(core, at, address);
  return Continue(core, at + 1, left - 2, sreg);
}

template <int kStep>
Pause Lpm(Core& core, At at, int64_t left, unsigned sreg) {
  const unsigned pointer = core.RegisterPair(at->r);
  if (kStep != 0) core.SetWord(at->r, pointer + kStep);
  core.data[at->d] = core.flash[pointer];
  return Continue(core, at + 1, left - 3, sreg);
}

// The stack. A new low is left to simavr, after which it is checked and noted.

inline bool CanPush(const Core& core, unsigned bytes) {
  return core.stack_pointer() >= core.lowest_stack_pointer + bytes && core.stack_pointer() <= core.sram_end;
}
inline bool CanPop(const Core& core, unsigned bytes) {
  return core.stack_pointer() >= core.lowest_stack_pointer && core.stack_pointer() + bytes <= core.sram_end;
}

inline Pause Push(Core& core, At at, int64_t left, unsigned sreg) {
  if (!CanPush(core, 1)) return kDecline(core, at, left, sreg);
  const unsigned top = core.stack_pointer();
  core.SetWord(kStackPointerAddress, top - 1);
  Move<true>(core, at, top);
  return Continue(core, at + 1, left - 2, sreg);
}

inline Pause Pop(Core& core, At at, int64_t left, unsigned sreg) {
  if (!CanPop(core, 1)) return kDecline(core, at, left, sreg);
  const unsigned top = core.stack_pointer() + 1;
  core.SetWord(kStackPointerAddress, top);
  Move<false>(core, at, top);
  return Continue(core, at + 1, left - 2, sreg);
}

// Jumps. k is the distance in words.

inline Pause Rjmp(Core& core, At at, int64_t left, unsigned sreg) {
  return Continue(core, at + at->k, left - 2, sreg);
}

inline Pause Rcall(Core& core, At at, int64_t left, unsigned sreg) {
  if (!CanPush(core, 2)) return kDecline(core, at, left, sreg);
  core.PushReturnAddress(WordAddress(core, at) + 1);
  return Continue(core, at + at->k, left - 3, sreg);
}

template <bool kCall>
Pause JumpToZ(Core& core, At at, int64_t left, unsigned sreg) {
  const unsigned target = core.RegisterPair(at->r);
  if (target >= core.flash_words || (kCall && !CanPush(core, 2))) return kDecline(core, at, left, sreg);
  if (kCall) core.PushReturnAddress(WordAddress(core, at) + 1);
  return Continue(core, core.program + target, left - (kCall ? 3 : 2), sreg);
}

template <bool kFromInterrupt>
Pause Return(Core& core, At at, int64_t left, unsigned sreg) {
  const unsigned top = core.stack_pointer();
  const unsigned target = unsigned{core.data[top + 1]} << 8 | core.data[top + 2];
  if (!CanPop(core, 2) || target >= core.flash_words) return kDecline(core, at, left, sreg);
  core.SetWord(kStackPointerAddress, top + 2);
  if (kFromInterrupt)
    return Leave<Pause::kReturnedFromInterrupt>(core, core.program + target, left - 4, sreg | alu::kI);
  return Continue(core, core.program + target, left - 4, sreg);
}

template <bool kIfSet>
Pause Branch(Core& core, At at, int64_t left, unsigned sreg) {
  if (((sreg & at->r) != 0) == kIfSet) return Continue(core, at + at->k, left - 2, sreg);
  return Continue(core, at + 1, left - 1, sreg);
}

/// A skip takes a cycle for each word that it moves on.
[[gnu::always_inline]] inline Pause SkipIf(bool skip, Core& core, At at, int64_t left, unsigned sreg) {
  if (skip) return Continue(core, at + at->k, left - at->k, sreg);
  return Continue(core, at + 1, left - 1, sreg);
}
inline Pause Cpse(Core& core, At at, int64_t left, unsigned sreg) {
  return SkipIf(core.data[at->d] == core.data[at->r], core, at, left, sreg);
}
template <bool kIfSet>
Pause SkipOnBit(Core& core, At at, int64_t left, unsigned sreg) {
  return SkipIf(((core.data[at->d] & at->r) != 0) == kIfSet, core, at, left, sreg);
}

inline Pause Sleep(Core& core, At at, int64_t left, unsigned sreg) {
  return Leave<Pause::kSleepInstruction>(core, at + 1, left - 1, sreg);
}

// I/O. A peripheral may look at the time, stall the CPU or bring its deadline forward.

inline Pause In(Core& core, At at, int64_t left, unsigned sreg) {
  Save(core, at, left, sreg);
  core.data[at->d] = static_cast<uint8_t>(core.readers[at->r]());
  return Continue(core, at + 1, CyclesLeft(core) - 1, sreg);
}

inline Pause Out(Core& core, At at, int64_t left, unsigned sreg) {
  Save(core, at, left, sreg);
  core.writers[at->r](core.data[at->d]);
  return Continue(core, at + 1, CyclesLeft(core) - 1, sreg);
}

template <bool kSet>
Pause WriteIoBit(Core& core, At at, int64_t left, unsigned sreg) {
  Save(core, at, left, sreg);
  const unsigned value = core.readers[at->d]() & 0xFF;
  core.writers[at->d](kSet ? value | at->r : value & ~unsigned{at->r});
  return Continue(core, at + 1, CyclesLeft(core) - 2, sreg);
}

template <bool kIfSet>
Pause SkipOnIoBit(Core& core, At at, int64_t left, unsigned sreg) {
  Save(core, at, left, sreg);
  const bool set = (core.readers[at->d]() & at->r) != 0;
  return SkipIf(set == kIfSet, core, at, CyclesLeft(core), sreg);
}

}  // namespace bc100::sim::mcu::operations
