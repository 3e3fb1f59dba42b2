#include "sim/mcu/cpu.h"

#include <avr_flash.h>
#include <avr_watchdog.h>
#include <fmt/core.h>
#include <sim_core.h>

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "sim/mcu/traps.h"

namespace bc100::sim::mcu {
namespace {

// simavr makes a wild access before it reports it, so both memories fill all that a pointer can reach.
constexpr size_t kAddressSpaceBytes = 0x10002;
constexpr unsigned kFirstIoAddress = 0x20;
constexpr unsigned kInterruptEntryCycles = 4;
constexpr uint16_t kRetiOpcode = 0x9518;
// SPM, which simavr hands to an I/O module. Put in an instruction's place, it costs the others nothing.
constexpr uint16_t kTrapOpcode = 0x95E8;

}  // namespace

Cpu::Cpu(const Firmware& firmware, Part part) : data_(kAddressSpaceBytes) {
  const PartFacts facts = FactsOf(part);
  avr_.mmcu = facts.name;
  avr_.ioend = kSramStart - 1;
  avr_.ramend = facts.sram_end();
  avr_.flashend = facts.flash_bytes - 1U;
  avr_.e2end = facts.eeprom_bytes - 1U;
  avr_.vector_size = 2;
  avr_.custom.data = this;
  avr_init(&avr_);
  avr_.log = LOG_NONE;
  std::free(avr_.flash);
  std::free(avr_.data);
  avr_.data = data_.data();
  // Every RETI raises these, and nothing listens.
  for (avr_irq_t& irq : avr_.interrupts.irq) irq.flags |= IRQ_FLAG_FILTERED;

  LoadFlash(firmware);
  HookRegisters();
  Reset();
  ForgetStackDepth();
}

Cpu::~Cpu() {
  avr_.flash = nullptr;
  avr_.data = nullptr;
  avr_terminate(&avr_);
  avr_free_irq(avr_.interrupts.irq, AVR_INT_IRQ_COUNT);
  std::free(avr_.irq_pool.irq);
}

void Cpu::LoadFlash(const Firmware& firmware) {
  const uint32_t flash_bytes = avr_.flashend + 1;
  program_ = firmware.flash;
  program_.resize(flash_bytes, 0xFF);
  flash_.resize(kAddressSpaceBytes);
  for (size_t i = 0; i < flash_.size(); ++i) flash_[i] = program_[i % flash_bytes];  // LPM wraps.
  avr_.flash = flash_.data();
  SetOpcode(0, kTrapOpcode);
  for (const uint32_t address : FindTraps(firmware, flash_bytes)) SetOpcode(address, kTrapOpcode);
}

void Cpu::HookRegisters() {
  for (unsigned i = 0; i < kRegisterCount; ++i) {
    const char* name = kRegisterNames[i];
    handlers_[i].read = [name]() -> unsigned { throw Misuse(fmt::format("{} is not modelled", name)); };
    handlers_[i].write = [name](unsigned) { RefuseIf(true, name); };
    avr_.io[i].r = {this, ReadRegister};
    avr_.io[i].w = {this, WriteRegister};
  }
  avr_.io[R_SPL - kFirstIoAddress].w = {this, WriteStackPointer};
  special_instructions_.kind = "special instructions";
  special_instructions_.ioctl = SpecialInstruction;
  avr_register_io(&avr_, &special_instructions_);
}

void Cpu::Map(Register address, Reader read, Writer write) {
  handlers_[static_cast<size_t>(address)] = {std::move(read), std::move(write)};
}

void Cpu::MapPlain(Register address, unsigned& value, unsigned mask) {
  Map(
      address, [&value] { return value; }, [&value, mask](unsigned written) { value = written & mask; });
}

void Cpu::MapUnused(Register address, const char* feature) {
  Map(
      address, [] { return 0U; }, [feature](unsigned value) { RefuseIf(value != 0, feature); });
}

unsigned Cpu::written_bits() const {
  const bool sbi_or_cbi = (opcode() & 0xFD00) == 0x9800;
  return sbi_or_cbi ? 1U << (opcode() & 7U) : 0xFFU;
}

void Cpu::Reset() {
  avr_.pc = 0;
  avr_.interrupt_state = 0;
  std::ranges::fill(avr_.sreg, 0);
  data_[R_SPL] = static_cast<uint8_t>(avr_.ramend);
  data_[R_SPH] = static_cast<uint8_t>(avr_.ramend >> 8);
  fresh_from_reset_ = true;
}

Cpu::Pause Cpu::Execute(uint64_t cycles) {
  avr_.run_cycle_count = cycles;
  next_pc_ = avr_run_one(&avr_);
  if (needs_attention_ || avr_.state == cpu_Crashed) [[unlikely]] {
    Attend();
  }
  Pause pause = Pause::kYielded;
  if (avr_.state == cpu_Sleeping) {
    avr_.state = cpu_Running;
    pause = Pause::kSleepInstruction;
  } else if (avr_.interrupt_state != 0) {
    avr_.interrupt_state = 0;
    pause = opcode() == kRetiOpcode ? Pause::kReturnedFromInterrupt : Pause::kEnabledInterrupts;
  }
  avr_.pc = next_pc_;
  return pause;
}

void Cpu::Attend() {
  if (std::exchange(trapped_, false)) next_pc_ = RunTrappedInstruction();
  needs_attention_ = false;
  if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
  if (avr_.state == cpu_Crashed) {
    avr_.state = cpu_Running;
    throw Misuse(avr_.pc >= avr_.flashend ? "the program ran off the end of flash"
                                          : "the program used a data address beyond SRAM");
  }
  CheckStack();
}

uint32_t Cpu::RunTrappedInstruction() {
  const uint32_t address = avr_.pc;
  const auto original = static_cast<uint16_t>(program_[address] | program_[address + 1] << 8);
  if (address == 0 && !std::exchange(fresh_from_reset_, false)) {
    throw Misuse("the program jumped to address 0: a null pointer, or an interrupt with no handler");
  }
  if (original == 0xFFFF) throw Misuse("the program ran into erased flash");
  RefuseIf(original == kTrapOpcode, "self-programming (SPM)");
  if (!IsSupportedOpcode(original)) {
    throw Misuse(fmt::format("opcode 0x{:04X} does not exist on the {} (it has no MUL, JMP or CALL)",
                             original, avr_.mmcu));
  }
  --avr_.cycle;  // The trap's own.
  SetOpcode(address, original);
  const uint32_t next = avr_run_one(&avr_);
  SetOpcode(address, kTrapOpcode);
  return next;
}

void Cpu::SetOpcode(uint32_t address, uint16_t opcode) {
  flash_[address] = static_cast<uint8_t>(opcode);
  flash_[address + 1] = static_cast<uint8_t>(opcode >> 8);
}

void Cpu::EnterInterrupt(unsigned vector) {
  const uint16_t top = stack_pointer();
  data_[top] = static_cast<uint8_t>(avr_.pc >> 1);
  data_[static_cast<uint16_t>(top - 1)] = static_cast<uint8_t>(avr_.pc >> 9);
  data_[R_SPL] = static_cast<uint8_t>(top - 2);
  data_[R_SPH] = static_cast<uint8_t>((top - 2) >> 8);
  CheckStack();
  avr_.sreg[S_I] = 0;
  avr_.pc = vector * avr_.vector_size;
  avr_.cycle += kInterruptEntryCycles;
}

void Cpu::CheckStack() {
  const uint16_t top = stack_pointer();
  if (top < kSramStart - 1 || top > avr_.ramend) [[unlikely]] {
    throw Misuse(fmt::format("the stack pointer, 0x{:04X}, left SRAM", top));
  }
  lowest_stack_pointer_ = std::min(lowest_stack_pointer_, top);
}

uint8_t Cpu::ReadRegister(avr_t* /*avr*/, avr_io_addr_t address, void* self) {
  Cpu& cpu = *static_cast<Cpu*>(self);
  try {
    return static_cast<uint8_t>(cpu.handlers_[address - kFirstIoAddress].read());
  } catch (...) {
    cpu.error_ = std::current_exception();
    cpu.AskForAttention();
    return 0;
  }
}

void Cpu::WriteRegister(avr_t* /*avr*/, avr_io_addr_t address, uint8_t value, void* self) {
  Cpu& cpu = *static_cast<Cpu*>(self);
  try {
    cpu.handlers_[address - kFirstIoAddress].write(value);
  } catch (...) {
    cpu.error_ = std::current_exception();
    cpu.AskForAttention();
  }
}

// A push writes SPL before SPH, so the pair is only looked at once the instruction is over: when it may be
// a new low, or may have borrowed from SPH.
void Cpu::WriteStackPointer(avr_t* avr, avr_io_addr_t /*address*/, uint8_t value, void* self) {
  Cpu& cpu = *static_cast<Cpu*>(self);
  uint8_t* data = avr->data;
  if ((value | data[R_SPH] << 8) < cpu.lowest_stack_pointer_ || value >= 0xFE) cpu.AskForAttention();
  data[R_SPL] = value;
}

int Cpu::SpecialInstruction(avr_io_t* module, uint32_t request, void* /*argument*/) {
  Cpu& cpu = *static_cast<Cpu*>(module->avr->custom.data);
  if (request == AVR_IOCTL_WATCHDOG_RESET) {
    cpu.on_wdr_();
  } else if (request == AVR_IOCTL_FLASH_SPM) {
    cpu.trapped_ = true;
    cpu.AskForAttention();
  } else {
    return -1;
  }
  return 0;
}

}  // namespace bc100::sim::mcu
