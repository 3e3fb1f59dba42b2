// simavr's instruction decoder, with the memories and the I/O space of an ATtiny861 or 461.
#pragma once

#include <sim_avr.h>

#include <array>
#include <cstdint>
#include <exception>
#include <functional>
#include <span>
#include <vector>

#include "sim/mcu/firmware.h"
#include "sim/mcu/part.h"
#include "sim/mcu/registers.h"

namespace bc100::sim::mcu {

class Cpu {
 public:
  /// Why Execute() returned.
  enum class Pause : uint8_t {
    kYielded,
    kSleepInstruction,
    kEnabledInterrupts,  ///< One more instruction runs before any is taken.
    kReturnedFromInterrupt,
  };
  using Reader = std::function<unsigned()>;
  using Writer = std::function<void(unsigned)>;

  Cpu(const Firmware& firmware, Part part);
  ~Cpu();
  Cpu(const Cpu&) = delete;
  Cpu& operator=(const Cpu&) = delete;

  /// A register that nobody maps throws Misuse when it is touched.
  void Map(Register address, Reader read, Writer write);
  /// A register that only holds the bits of `mask`.
  void MapPlain(Register address, unsigned& value, unsigned mask = 0xFF);
  /// A register that may be left at zero, its value after reset. Anything else would use `feature`.
  void MapUnused(Register address, const char* feature);
  void OnWatchdogInstruction(std::function<void()> handler) { on_wdr_ = std::move(handler); }
  /// Inside a Writer: the one bit that SBI or CBI addresses, or all eight for any other instruction.
  unsigned written_bits() const;

  void Reset();
  /// Runs whole instructions, at least one, for `cycles` or to a Pause. Throws Misuse on a crash.
  Pause Execute(uint64_t cycles);
  /// Makes Execute() return at `cycle`, if it would have run longer.
  void YieldAt(uint64_t cycle) {
    if (cycle - avr_.cycle < avr_.run_cycle_count) avr_.run_cycle_count = cycle - avr_.cycle;
  }
  void Yield() { avr_.run_cycle_count = 0; }
  void Stall(unsigned cycles) {
    avr_.cycle += cycles;
    Yield();
  }
  void EnterInterrupt(unsigned vector);

  uint64_t cycle() const { return avr_.cycle; }
  void set_cycle(uint64_t cycle) { avr_.cycle = cycle; }
  uint32_t pc() const { return avr_.pc; }
  bool interrupts_enabled() const { return avr_.sreg[S_I] != 0; }
  uint16_t lowest_stack_pointer() const { return lowest_stack_pointer_; }
  void ForgetStackDepth() { lowest_stack_pointer_ = stack_pointer(); }
  std::span<uint8_t> registers() { return std::span(data_).first(32); }
  std::span<uint8_t> sram() { return std::span(data_).subspan(kSramStart, avr_.ramend + 1U - kSramStart); }
  avr_t& simavr() { return avr_; }

 private:
  struct Handlers {
    Reader read;
    Writer write;
  };

  static uint8_t ReadRegister(avr_t* avr, avr_io_addr_t address, void* self);
  static void WriteRegister(avr_t* avr, avr_io_addr_t address, uint8_t value, void* self);
  static void WriteStackPointer(avr_t* avr, avr_io_addr_t address, uint8_t value, void* self);
  static int SpecialInstruction(avr_io_t* module, uint32_t request, void* argument);

  void LoadFlash(const Firmware& firmware);
  void HookRegisters();
  void Attend();
  uint16_t stack_pointer() const { return static_cast<uint16_t>(data_[R_SPL] | data_[R_SPH] << 8); }
  void CheckStack();
  uint16_t opcode() const { return static_cast<uint16_t>(flash_[avr_.pc] | flash_[avr_.pc + 1] << 8); }
  void SetOpcode(uint32_t address, uint16_t opcode);
  uint32_t RunTrappedInstruction();
  /// Has Execute() stop and look at what a callback left for it.
  void AskForAttention() {
    needs_attention_ = true;
    Yield();
  }

  avr_t avr_{};
  avr_io_t special_instructions_{};
  std::vector<uint8_t> flash_;    // With the traps set.
  std::vector<uint8_t> program_;  // Without.
  std::vector<uint8_t> data_;
  std::array<Handlers, kRegisterCount> handlers_;
  std::function<void()> on_wdr_;
  std::exception_ptr error_;  // Carried round simavr's C frames.
  uint32_t next_pc_ = 0;
  uint16_t lowest_stack_pointer_ = 0;
  bool needs_attention_ = false;
  bool trapped_ = false;
  bool fresh_from_reset_ = false;
};

}  // namespace bc100::sim::mcu
