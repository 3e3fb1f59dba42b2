// The fast path against simavr, which it must match in everything.
#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "sim/bench/bench.h"
#include "sim/mcu/cpu.h"

namespace bc100::sim::mcu {
namespace {

using namespace std::chrono_literals;

/// A CPU whose I/O registers keep a trace of each access and its cycle.
struct TracedCpu {
  explicit TracedCpu(const Firmware& firmware) : cpu(firmware, firmware.part) {
    for (unsigned address = 0; address < kRegisterCount; ++address) {
      cpu.Map(
          static_cast<Register>(address), [this, address] { return Trace(address); },
          [this, address](unsigned value) { Trace((0x100 + value) << 8 | address); });
    }
    cpu.OnWatchdogInstruction([] {});
  }

  unsigned Trace(unsigned access) {
    trace = trace * 1'000'003 + cpu.cycle() * 31 + cpu.written_bits() + access;
    cpu.Stall(access % 3);
    return static_cast<unsigned>(trace >> 8);
  }

  auto StepFrom(const std::array<uint8_t, 32>& registers, unsigned sreg, unsigned stack, uint32_t pc) {
    Core& core = cpu.core();
    std::copy(registers.begin(), registers.end(), core.data.begin());
    core.sreg = sreg;
    core.pc = pc;
    core.SetWord(kStackPointerAddress, stack);
    core.lowest_stack_pointer = std::max(stack - sreg % 4, kSramStart - 1U);
    std::string crash;
    Pause pause = Pause::kYielded;
    try {
      pause = cpu.Execute(core.cycle + 1);
    } catch (const Misuse& misuse) {
      crash = misuse.what();
    }
    return std::tuple(crash, static_cast<int>(pause), core.pc, core.sreg, core.cycle, core.stack_pointer(),
                      core.lowest_stack_pointer, trace);
  }

  Cpu cpu;
  uint64_t trace = 0;
};

bool Same(std::span<uint8_t> a, std::span<uint8_t> b) {
  return std::memcmp(a.data(), b.data(), a.size()) == 0;
}

class McuFastPath : public testing::TestWithParam<Part> {
 protected:
  unsigned Pick(std::initializer_list<unsigned> choices) {
    return choices.begin()[random_() % choices.size()];
  }
  unsigned Any(unsigned count) { return static_cast<unsigned>(random_() % count); }
  /// Often at an edge of the flags, or the high byte of a pointer into SRAM or flash.
  uint8_t Byte() {
    return static_cast<uint8_t>(Pick({Any(256), Any(256), 0, 1, 0x7F, 0x80, 0xFF, 0x5F, 0x60}));
  }
  unsigned Address() {
    const unsigned end = facts_.sram_end();
    return Pick({kSramStart + Any(facts_.sram_bytes), kSramStart + Any(facts_.sram_bytes),
                 kSramStart + 1 - Any(3), end - Any(3)});
  }

  /// Opcodes from `first` up, in the odd words. Each is followed by a word that matters to LDS, STS or a
  /// skip.
  Firmware Program(unsigned first) {
    Firmware firmware;
    firmware.part = GetParam();
    for (unsigned i = 0; i < facts_.flash_bytes / 4U; ++i) {
      for (const unsigned word :
           {Pick({Address(), Address(), Any(0x300), Any(0x10000), 0x9200, 0x960F}), first + i}) {
        firmware.flash.insert(firmware.flash.end(),
                              {static_cast<uint8_t>(word), static_cast<uint8_t>(word >> 8)});
      }
    }
    return firmware;
  }

  void Compare(TracedCpu& fast, TracedCpu& simavr, uint32_t pc, unsigned opcode) {
    std::array<uint8_t, 32>& registers = register_sets_[Any(kRegisterSets)];
    const unsigned sreg = Any(256);
    const unsigned stack = Address();
    ASSERT_EQ(fast.StepFrom(registers, sreg, stack, pc), simavr.StepFrom(registers, sreg, stack, pc))
        << "opcode " << std::hex << opcode;
    ASSERT_TRUE(Same(fast.cpu.registers(), simavr.cpu.registers()) &&
                Same(fast.cpu.sram(), simavr.cpu.sram()))
        << "opcode " << std::hex << opcode;
  }

  void SetUp() override {
    for (auto& registers : register_sets_) {
      for (uint8_t& value : registers) value = Byte();
      for (size_t pointer = 26; pointer < 32; pointer += 2) {
        if (Any(4) != 0) registers[pointer + 1] = static_cast<uint8_t>(Any(3));
      }
    }
  }

  static constexpr unsigned kRegisterSets = 4096;
  const PartFacts facts_ = FactsOf(GetParam());
  std::minstd_rand random_;
  std::vector<std::array<uint8_t, 32>> register_sets_{kRegisterSets};
};

TEST_P(McuFastPath, RunsEveryOpcodeAsSimavrDoes) {
  const unsigned per_program = facts_.flash_bytes / 4U;
  for (unsigned first = 0; first < 0x10000; first += per_program) {
    const Firmware firmware = Program(first);
    TracedCpu fast(firmware);
    TracedCpu simavr(firmware);
    simavr.cpu.UseOnlySimavr();
    for (uint8_t& byte : fast.cpu.sram()) byte = Byte();
    std::ranges::copy(fast.cpu.sram(), simavr.cpu.sram().begin());
    for (unsigned i = 0; i < per_program; ++i) {
      // Where an instruction has few opcodes, each needs more trials.
      const int trials = (first + i) >> 10 == 0x9400 >> 10 ? 64 : 4;
      for (int trial = 0; trial < trials; ++trial)
        ASSERT_NO_FATAL_FAILURE(Compare(fast, simavr, 4 * i + 2, first + i));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Mcu, McuFastPath, testing::Values(Part::kAttiny861, Part::kAttiny461));

TEST(McuFastPathCharge, IsTheSameCycleForCycle) {
  const auto charge = [](bool only_simavr) {
    Bench bench{PackDescription{}};
    Attiny& chip = bench.chip();
    if (only_simavr) chip.UseOnlySimavr();
    std::vector<std::pair<Time, double>> duties;
    bench.OnDuty([&](double duty) { duties.emplace_back(bench.now(), duty); });
    EXPECT_TRUE(bench.RunUntil(State::kFastCharge, 30s));
    bench.Run(5s);
    const auto sram = chip.Peek(kSramStart, FactsOf(Part::kAttiny861).sram_bytes);
    return std::tuple(duties, std::vector(sram.begin(), sram.end()), chip.statistics().awake_cycles,
                      chip.statistics().stack_bytes, bench.truth().charge_in_mah);
  };
  EXPECT_TRUE(charge(false) == charge(true));
}

}  // namespace
}  // namespace bc100::sim::mcu
