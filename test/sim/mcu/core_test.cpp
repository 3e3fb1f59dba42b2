// The CPU, interrupts, ports, supply and clock, against the data sheet.
#include <gtest/gtest.h>

#include <set>
#include <thread>

#include "formats/input_error.h"
#include "test/sim/mcu/probe.h"

namespace bc100::sim {
namespace {

using namespace std::chrono_literals;
using testing::IsSubstring;

constexpr auto kOverflow = static_cast<size_t>(Vector::kTimer0Overflow);

Firmware CoreWithFuses(Fuses fuses) {
  Firmware firmware = ProbeProgram("core");
  firmware.fuses = fuses;
  return firmware;
}

std::vector<uint8_t> UntouchedSram(const Probe& probe) {
  const auto bytes = probe.chip.Peek(0x100, 256);
  return {bytes.begin(), bytes.end()};
}

TEST(McuClock, RunsAtEightMegahertzLessItsError) {
  Probe nominal("core");
  nominal.Run("MarkOneMillisecond");
  EXPECT_DOUBLE_EQ(nominal.Microseconds(1), 1000);

  Probe slow("core", {.clock_error = -0.1});
  slow.Run("MarkOneMillisecond");
  EXPECT_NEAR(slow.Microseconds(1), 1111.11, 0.01);
}

TEST(McuClock, FactoryFusesDivideByEightAndWait64Milliseconds) {
  Probe probe(CoreWithFuses({}));
  probe.Run("MarkOneMillisecond", {}, 100ms);
  EXPECT_DOUBLE_EQ(probe.Microseconds(1), 8000);
  EXPECT_GT(probe.marks[0], 64ms);
  EXPECT_LT(probe.marks[0], 65ms);
}

TEST(McuClock, PrescalerNeedsItsSequenceAndLeavesTrueTimeAlone) {
  Probe probe("core");
  probe.Start("DivideClockByFour");
  Time called{};
  probe.chip.At(7ms, [&] { called = probe.chip.now(); });
  probe.chip.RunUntil(8ms);
  EXPECT_DOUBLE_EQ(probe.Microseconds(1), 1000);
  EXPECT_DOUBLE_EQ(probe.Microseconds(3), 4000);
  EXPECT_NEAR(static_cast<double>(called.count()), 7e6, 500);
  EXPECT_NEAR(static_cast<double>(probe.chip.now().count()), 8e6, 500);
}

TEST(McuFuses, ThatAreNotModelledAreRefused) {
  for (const Fuses fuses :
       {Fuses{0xFF, 0xDF}, Fuses{0xA2, 0xDF}, Fuses{0xF2, 0xDF}, Fuses{0xE2, 0x5F}, Fuses{0xE2, 0xD8}}) {
    EXPECT_THROW(Probe{CoreWithFuses(fuses)}, formats::InputError);
  }
}

TEST(McuReset, ShowsEachCauseInMcusr) {
  Probe probe("core");
  probe.Run("ReportResetFlags");
  probe.chip.Reset();
  probe.chip.Run(1ms);
  probe.chip.SetVcc(2.6);
  probe.chip.Run(1ms);
  EXPECT_EQ(probe.chip.state(), CpuState::kOff);
  EXPECT_EQ(probe.chip.drive(Pin::kPB6), Drive::kFloating);
  probe.chip.SetVcc(3.3);
  probe.chip.Run(1ms);
  EXPECT_EQ(probe.results(), (Results{0x01, 0x02, 0x04}));
  EXPECT_EQ(probe.resets, (std::vector{ResetCause::kPowerOn, ResetCause::kExternal, ResetCause::kBrownOut}));
}

TEST(McuReset, BrownOutAt4v3HoldsA3v3Board) {
  Probe probe(CoreWithFuses({0xC2, 0xDC}));
  EXPECT_EQ(probe.Run("ReportResetFlags"), Results{});
  EXPECT_EQ(probe.chip.state(), CpuState::kOff);
}

TEST(McuReset, RestoresTheRegistersAndKeepsSram) {
  Probe probe("core");
  probe.Run("ReportResetValues");
  const std::vector<uint8_t> before = UntouchedSram(probe);
  probe.chip.Reset();
  probe.chip.Run(1ms);
  EXPECT_EQ(probe.results(), (Results{0xC8, 0xFF, 0xFF, 0, 0, 0x55, 0xC8, 0xFF, 0xFF, 0, 0, 0x55}));
  EXPECT_EQ(UntouchedSram(probe), before);
}

TEST(McuPower, SramIsRandomBySeedAndLostWithTheSupply) {
  Probe first("core");
  Probe same("core");
  Probe other("core", {.seed = 2});
  for (Probe* probe : {&first, &same, &other}) probe->Start("Idle");
  const std::vector<uint8_t> sram = UntouchedSram(first);
  EXPECT_GT(std::set(sram.begin(), sram.end()).size(), 128U);
  EXPECT_EQ(UntouchedSram(same), sram);
  EXPECT_NE(UntouchedSram(other), sram);
  first.Start("Idle");
  EXPECT_NE(UntouchedSram(first), sram);
}

TEST(McuInterrupts, AnEarlierFlagIsServedWhenEnabledAndCostsItsEntry) {
  Probe probe("core");
  EXPECT_EQ(probe.Run("EnableAfterFlag"), Results{0});
  ASSERT_EQ(probe.marks.size(), 3U);
  EXPECT_EQ(probe.Cycles(1), 2 + 2 + 4 + 2);  // SBI; LDI and OUT; entry; the vector's RJMP.
  EXPECT_EQ(probe.Cycles(2), 2 + 4);          // SBI; RETI.
}

TEST(McuInterrupts, OneInstructionFollowsSeiAndEachReti) {
  Probe probe("core");
  probe.Run("SeiThenCli");
  EXPECT_EQ(probe.marks.size(), 0U);
  probe.Run("InstructionBetweenInterrupts");
  EXPECT_EQ(probe.marks.size(), 3U);
}

TEST(McuInterrupts, TheLowerVectorGoesFirst) { EXPECT_EQ(Probe("core").Run("TwoPending"), (Results{2, 14})); }

TEST(McuSleep, WakingFromIdleAddsFourCyclesAndIsCounted) {
  Probe probe("core");
  probe.Run("OverflowWhileAsleep", {kIdle});
  probe.chip.ClearStatistics();
  probe.chip.Run(256ms);
  const ChipStatistics totals = probe.chip.statistics();
  EXPECT_EQ(totals.interrupts[kOverflow], 1000U);
  EXPECT_EQ(totals.worst_latency_cycles[kOverflow], 8U);
  // Waking 4, entry 4, RJMP 2, SBI 2, RETI 4; then RJMP 2, OUT, SEI and SLEEP.
  EXPECT_EQ(totals.awake_cycles, 1000U * 21);
  EXPECT_EQ(totals.cycles, 1000U * 2048);
}

TEST(McuSleep, DeeperModesStopTheIoClock) {
  Probe probe("core");
  probe.Run("OverflowWhileAsleep", {kNoiseReduction});
  EXPECT_EQ(probe.chip.state(), CpuState::kAdcNoiseReduction);
  EXPECT_TRUE(probe.marks.empty());
  probe.Run("OverflowWhileAsleep", {kPowerDown}, 24h * 100);
  EXPECT_EQ(probe.chip.state(), CpuState::kPowerDown);
  EXPECT_TRUE(probe.marks.empty());
}

TEST(McuSleep, NeedsSleepEnable) {
  Probe probe("core");
  probe.Run("SleepWithoutEnable");
  EXPECT_EQ(probe.marks.size(), 1U);
}

TEST(McuSleep, OnlyAnEnabledPinOfAnEnabledGroupWakesFromPowerDown) {
  constexpr uint8_t kPcie1 = 0x20;
  Probe probe("core");
  probe.Run("WakeOnPinChange", {kPcie1});
  probe.chip.SetPin(Pin::kPA0, Level::kHigh);
  probe.chip.SetPin(Pin::kPB0, Level::kHigh);
  probe.chip.Run(1ms);
  EXPECT_EQ(probe.results(), Results{});
  probe.chip.SetPin(Pin::kPA1, Level::kHigh);
  probe.chip.Run(1ms);
  EXPECT_EQ(probe.results(), Results{2});
  EXPECT_EQ(probe.chip.statistics().worst_latency_cycles[2], 6U + 4 + 4);
}

TEST(McuPorts, DriveAndPullUp) {
  Probe probe("core");
  probe.chip.SetPin(Pin::kPA0, Level::kHigh);
  probe.chip.SetPin(Pin::kPA2, Level::kLow);
  probe.chip.SetPin(Pin::kPA4, Level::kHigh);
  EXPECT_EQ(probe.Run("SetPortA", {0x03, 0x0E}), Results{0x1A});
  EXPECT_EQ(probe.chip.drive(Pin::kPA0), Drive::kLow);
  EXPECT_EQ(probe.chip.drive(Pin::kPA1), Drive::kHigh);
  EXPECT_EQ(probe.chip.drive(Pin::kPA2), Drive::kPullUp);
  EXPECT_EQ(probe.chip.drive(Pin::kPA4), Drive::kFloating);
}

TEST(McuPorts, PudRemovesPullUpsAndDidrBlindsInputs) {
  Probe probe("core");
  EXPECT_EQ(probe.Run("SetPortA", {0x00, 0x0F, 0x00, 0x03}), Results{0x0C});
  probe.Run("SetPortA", {0x00, 0x0F, 0x40});
  EXPECT_EQ(probe.chip.drive(Pin::kPA0), Drive::kFloating);
}

TEST(McuPorts, PinLagsByAnInstructionAndSbiTogglesOneBit) {
  EXPECT_EQ(Probe("core").Run("ReadBackAtOnce"), (Results{0x00, 0x0F, 0x0E}));
}

TEST(McuStack, LowestPointerIsExactAcrossPageBoundaries) {
  Probe probe("core");
  for (const int goal : {0x230, 0x200, 0x1FF, 0x1FE, 0x180, 0x0F0}) {
    probe.Run("PushTo", {static_cast<uint8_t>(goal), static_cast<uint8_t>(goal >> 8)});
    EXPECT_EQ(probe.chip.statistics().lowest_stack_pointer, goal);
    EXPECT_EQ(probe.chip.statistics().stack_bytes, 0x25F - goal);
  }
}

// simavr 1.6, left alone, skips this ADIW and the instruction after it.
TEST(McuCpu, SkipsOneWordOverAdiw) {
  for (const bool only_simavr : {false, true}) {
    Probe probe("core");
    if (only_simavr) probe.chip.UseOnlySimavr();
    EXPECT_EQ(probe.Run("SkipAdiw", {0}), Results{1});
    EXPECT_EQ(probe.Cycles(1), 2 + 2 + 2);
    EXPECT_EQ(probe.Run("SkipAdiw", {1}), Results{17});
    EXPECT_EQ(probe.Cycles(1), 2 + 1 + 2 + 2);
  }
}

TEST(McuCpu, LpmReadsAnOpcodeThatCannotRun) { EXPECT_EQ(Probe("core").Run("ReadOwnCode"), Results{0x9C00}); }

TEST(McuCpu, ReportsEachKindOfCrash) {
  const std::pair<const char*, const char*> crashes[] = {
      {"Multiply", "opcode 0x9C00 does not exist"},
      {"LongJump", "opcode 0x940C does not exist"},
      {"SelfProgram", "SPM"},
      {"WriteBeyondSram", "beyond SRAM"},
      {"JumpIntoErasedFlash", "erased flash"},
      {"JumpBeyondFlash", "end of flash"},
      {"TakeUnhandledInterrupt", "no handler"},
      {"UnbalanceStack", "stack pointer"},
  };
  Probe probe("core");
  for (const auto& [test_case, words] : crashes)
    EXPECT_PRED_FORMAT2(IsSubstring, words, probe.Failure(test_case));
  EXPECT_EQ(probe.Failure("Idle"), "");
}

TEST(McuCpu, RefusesWhatIsNotModelled) {
  const std::pair<Probe::Arguments, const char*> uses[] = {
      {{0x31, 0x80}, "OSCCAL"},     {{0x37, 0x01}, "SPMCSR"},        {{0x3B, 0x40}, "INT0"},
      {{0x08, 0x08}, "comparator"}, {{0x15, 0x40}, "input capture"}, {{0x33, 0x06}, "external clock"},
      {{0x26, 0x01}, "TCCR1D"},     {{0x24, 0x11}, "dead time"},     {{0x30, 0x10}, "without PWM"},
      {{0x0D, 0x20}, "two-wire"},   {{0x21, 0x22}, "reserved"},      {{0x3C, 0x00}, "0x3C"},
  };
  Probe probe("core");
  for (const auto& [write, words] : uses)
    EXPECT_PRED_FORMAT2(IsSubstring, words, probe.Failure("WriteRegister", write));
  EXPECT_EQ(probe.Failure("WriteRegister", {0x08, 0x80}), "") << "switching the comparator off";
}

TEST(McuParts, TheAttiny461HasHalfTheMemories) {
  Probe probe("attiny461/core");
  probe.Run("PushTo", {0x40, 0x01});
  EXPECT_EQ(probe.chip.statistics().stack_bytes, 0x15F - 0x140);
  EXPECT_EQ(probe.chip.eeprom().size(), 256U);
  EXPECT_THROW(probe.chip.Peek(0x15F, 2), std::out_of_range);
  EXPECT_PRED_FORMAT2(IsSubstring, "beyond SRAM", probe.Failure("WriteBeyondSram"));

  Firmware large = ProbeProgram("attiny461/core");
  large.flash.resize(4097);
  EXPECT_THROW(Probe{large}, formats::InputError);
}

class McuFaults : public testing::Test {
 protected:
  McuFaults() { probe_.Run("CountInMainLoop"); }

  /// Interrupts, and turns of the main loop, in ten overflows' time.
  std::pair<int, int> Activity() {
    probe_.chip.Run(1ms);
    const size_t marks = probe_.marks.size();
    const uint8_t turns = Turns();
    probe_.chip.Run(2560us);
    return {probe_.marks.size() - marks, static_cast<uint8_t>(Turns() - turns)};
  }
  uint8_t Turns() const { return probe_.chip.Peek(probe_.AddressOf("arguments") + 3, 1)[0]; }

  Probe probe_{"core"};
};

TEST_F(McuFaults, AHungMainLoopLeavesInterruptsRunningUntilReset) {
  probe_.chip.HangMainLoop();
  EXPECT_EQ(Activity(), std::pair(10, 0));
  probe_.chip.Reset();
  EXPECT_EQ(Activity(), std::pair(10, 10));
}

TEST_F(McuFaults, ADeadInterruptWakesNothingUntilReset) {
  probe_.chip.KillInterrupt(Vector::kTimer0Overflow);
  EXPECT_EQ(Activity(), std::pair(0, 0));
  probe_.chip.Reset();
  EXPECT_EQ(Activity(), std::pair(10, 10));
}

TEST_F(McuFaults, AWatchReportsOnlyTheByteThatChanged) {
  int changing = 0;
  int steady = 0;
  probe_.chip.WatchAtSleep(probe_.AddressOf("arguments") + 3, [&] { ++changing; });
  probe_.chip.WatchAtSleep(probe_.AddressOf("arguments"), [&] { ++steady; });
  probe_.chip.Run(2560us);
  EXPECT_EQ(changing, 10);
  EXPECT_EQ(steady, 0);
}

TEST(McuTimers, FireInOrderOnTimeWithOrWithoutPower) {
  Probe probe("core");
  probe.Start("SetPortA");
  std::vector<std::pair<char, Time>> calls;
  const auto note = [&](char name) { return [&, name] { calls.emplace_back(name, probe.chip.now()); }; };
  probe.chip.At(3ms, note('c'));
  probe.chip.At(1ms, note('a'));
  probe.chip.At(1ms, note('b'));
  probe.chip.Cancel(probe.chip.At(500us, note('x')));
  probe.chip.At(2ms, [&] { probe.chip.PowerOff(); });
  probe.chip.At(4ms, [&] { probe.chip.Stop(); });
  probe.chip.RunUntil(Time::max());
  EXPECT_EQ(calls, (decltype(calls){{'a', 1ms}, {'b', 1ms}, {'c', 3ms}}));
  EXPECT_EQ(probe.chip.now(), 4ms);
}

TEST(McuTimers, AnExceptionFromTheBoardReachesTheCaller) {
  Probe probe("core");
  probe.Start("Idle");
  probe.on_drive = [](Pin, Drive) { throw std::domain_error("from the board"); };
  EXPECT_THROW(probe.chip.Run(1ms), std::domain_error);
}

TEST(McuThreads, ChipsSideBySideRunAsOneAlone) {
  const auto marks = [] {
    Probe probe("core", {.clock_error = 0.013});
    probe.Run("CountInMainLoop", {}, 2s);
    return probe.marks;
  };
  std::vector<Time> other;
  std::thread thread([&] { other = marks(); });
  const std::vector<Time> beside = marks();
  thread.join();
  EXPECT_EQ(beside, marks());
  EXPECT_EQ(other, beside);
}

}  // namespace
}  // namespace bc100::sim
