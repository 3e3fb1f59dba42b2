// The CPU's state, on which both simavr and the fast path work.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <functional>
#include <vector>

#include "sim/mcu/registers.h"

namespace bc100::sim::mcu {

static_assert(std::endian::native == std::endian::little);

/// simavr makes a wild access before it reports it, so both memories fill all that a pointer can reach.
constexpr size_t kAddressSpaceBytes = 0x10002;
constexpr unsigned kFirstIoAddress = 0x20;
constexpr unsigned kStackPointerAddress = 0x5D;
constexpr unsigned kInterruptFlag = 0x80;

/// Why the CPU stopped running instructions.
enum class Pause : uint8_t {
  kYielded,
  kSleepInstruction,
  kEnabledInterrupts,  ///< One more instruction runs before any is taken.
  kReturnedFromInterrupt,
  kLeftToSimavr,  ///< From the fast path, which has not begun the instruction at `pc`.
};

struct Core {
  using Reader = std::function<unsigned()>;
  using Writer = std::function<void(unsigned)>;

  /// Low byte first, as on the host.
  unsigned Word(size_t address) const {
    uint16_t word = 0;
    std::memcpy(&word, &data[address], sizeof word);
    return word;
  }
  /// Registers are mostly written a byte at a time, and the host stalls on a wider read of such a write.
  unsigned RegisterPair(size_t low) const {
    const volatile uint8_t* const bytes = &data[low];
    return bytes[0] | unsigned{bytes[1]} << 8;
  }
  void SetWord(size_t address, unsigned value) {
    const auto word = static_cast<uint16_t>(value);
    std::memcpy(&data[address], &word, sizeof word);
  }
  unsigned stack_pointer() const { return Word(kStackPointerAddress); }
  /// Returns the new stack pointer.
  unsigned PushReturnAddress(unsigned word_address) {
    const unsigned top = stack_pointer();
    data[top] = static_cast<uint8_t>(word_address);
    data[static_cast<uint16_t>(top - 1)] = static_cast<uint8_t>(word_address >> 8);
    SetWord(kStackPointerAddress, top - 2);
    return static_cast<uint16_t>(top - 2);
  }

  uint64_t cycle = 0;     ///< While an instruction runs, that at which it began.
  uint64_t deadline = 0;  ///< No further instruction begins at or after this cycle.
  uint32_t pc = 0;        ///< In bytes.
  unsigned sreg = 0;
  unsigned lowest_stack_pointer = 0;
  unsigned sram_end = 0;
  unsigned flash_words = 0;
  const struct Instruction* program = nullptr;  ///< The fast path's, one for each word of flash.
  std::vector<uint8_t> flash;                   ///< Repeated to fill the address space, since LPM wraps.
  std::array<Reader, kRegisterCount> readers;
  std::array<Writer, kRegisterCount> writers;
  std::array<uint8_t, kAddressSpaceBytes> data{};
};

}  // namespace bc100::sim::mcu
