// The two timers and the watchdog, against the data sheet. Register values are spelt out here, and take
// nothing from sim/mcu/.
#include <gtest/gtest.h>

#include "test/sim/mcu/probe.h"

namespace bc100::sim {
namespace {

using namespace std::chrono_literals;
using testing::IsSubstring;

// Timer0. RunTimer0 takes TCCR0A, TCCR0B, TIMSK and PRR, and compares at 99 and 40.

TEST(McuTimer0, OverflowsAtEachPrescaler) {
  Probe probe("timers");
  uint8_t select = 0;
  for (const int prescaler : {1, 8, 64, 256, 1024}) {
    probe.Run("RunTimer0", {0x00, ++select, 0x02}, 100us * prescaler + 1ms);
    EXPECT_EQ(probe.Cycles(2), 256 * prescaler);
  }
}

TEST(McuTimer0, CtcRepeatsAtOcr0aPlusOneAndNeverOverflows) {
  Probe probe("timers");
  probe.Run("RunTimer0", {0x01, 2, 0x10 | 0x08 | 0x02});
  EXPECT_EQ(probe.Cycles(1), (99 - 40) * 8);
  EXPECT_EQ(probe.Cycles(2), 41 * 8);
  EXPECT_EQ(probe.chip.statistics().interrupts[static_cast<size_t>(Vector::kTimer0Overflow)], 0U);
}

TEST(McuTimer0, PastItsCtcTopItRunsRoundFirst) {
  Probe probe("timers");
  probe.Run("MissCtcTop");
  EXPECT_NEAR(probe.Cycles(1), (56 + 11) * 8 + 20, 10);
  EXPECT_EQ(probe.Cycles(2), 11 * 8);
}

TEST(McuTimer0, SixteenBitModeComparesAndLatchesBothBytes) {
  Probe probe("timers");
  probe.Run("RunTimer0", {0x80, 1, 0x02}, 20ms);
  EXPECT_EQ(probe.Cycles(1), 65536);
  EXPECT_EQ(probe.Run("CompareSixteenBits", {}, 10ms), Results{0x1235});
}

TEST(McuTimer0, WritingTheCountBlocksOneMatch) {
  Probe probe("timers");
  EXPECT_EQ(probe.Run("WriteCountAtCompare", {9}), Results{0x10});
  EXPECT_EQ(probe.Run("WriteCountAtCompare", {10}), Results{0});
}

TEST(McuTimer0, StopsInPowerDownAndWithPrtim0) {
  Probe probe("timers");
  EXPECT_EQ(probe.Run("CountAcrossPowerDown", {kIdle}, 20ms), Results{125});
  EXPECT_EQ(probe.Run("CountAcrossPowerDown", {kPowerDown}, 20ms), Results{0});
  probe.Run("RunTimer0", {0x00, 1, 0x02, 0x04});
  EXPECT_TRUE(probe.marks.empty());
}

// Timer1. RunPwm takes TCCR1A, TCCR1B, OCR1B and the clock.

constexpr uint8_t kNonInverting = 0x21;
constexpr uint8_t kNoPll = 1;

TEST(McuTimer1, FastPwmHasTheDataSheetsDutyAndFrequency) {
  const std::pair<Probe::Arguments, Pwm> cases[] = {
      {{kNonInverting, 1, 63}, {0.25, 250e3}},       {{kNonInverting, 1, 0}, {1 / 256.0, 250e3}},
      {{kNonInverting, 1, 255}, {1, 250e3}},         {{0x31, 1, 63}, {0.75, 250e3}},
      {{kNonInverting, 0x81, 63}, {0.75, 250e3}},    {{kNonInverting, 3, 63}, {0.25, 62.5e3}},
      {{kNonInverting, 1, 63, 0x80}, {0.25, 125e3}}, {{kNonInverting, 1, 63, kNoPll}, {0.25, 31.25e3}},
  };
  Probe probe("timers");
  for (const auto& [arguments, expected] : cases) {
    probe.Run("RunPwm", arguments);
    EXPECT_EQ(probe.chip.drive(Pin::kPB3), Drive::kPwm);
    EXPECT_EQ(probe.pb3_waveforms, std::vector{expected});
    EXPECT_EQ(probe.chip.drive(Pin::kPB2), Drive::kLow);
  }
}

TEST(McuTimer1, ThePllFollowsTheOscillatorsError) {
  Probe probe("timers", {.clock_error = 0.1});
  probe.Run("RunPwm", {kNonInverting, 1, 63});
  EXPECT_NEAR(probe.chip.pwm(Pin::kPB3).frequency_hz, 275e3, 1e-3);
}

TEST(McuTimer1, ComplementaryModeTakesTheUsiClockPin) {
  Probe probe("timers");
  probe.Run("RunPwm", {0x11, 1, 63});
  EXPECT_EQ(probe.chip.pwm(Pin::kPB2), (Pwm{0.75, 250e3}));
}

TEST(McuTimer1, TopBitsPassThroughTc1h) {
  Probe probe("timers");
  EXPECT_EQ(probe.Run("TenBitPwm", {kNonInverting, 1, 127}), Results{0x3FF});
  EXPECT_EQ(probe.chip.pwm(Pin::kPB3), (Pwm{0.375, 62.5e3}));
}

TEST(McuTimer1, Tccr1cShadowsTheOutputMode) {
  Probe probe("timers");
  EXPECT_EQ(probe.Run("PwmThenClearShadow", {kNonInverting, 1, 63}), (Results{0x20, 0x01}));
  EXPECT_EQ(probe.pb3_waveforms, (std::vector<Pwm>{{0.25, 250e3}, {}}));
}

TEST(McuTimer1, PowerDownFreezesThePinAndResetFreesIt) {
  Probe probe("timers");
  probe.Run("PwmThenPowerDown", {kNonInverting, 10, 200});
  EXPECT_EQ(probe.chip.drive(Pin::kPB3), Drive::kHigh);
  probe.chip.Reset();
  EXPECT_EQ(probe.pb3_waveforms.back(), Pwm{});
}

TEST(McuTimer1, ThePllLocksIn100MicrosecondsAndNotBefore) {
  Probe probe("timers");
  probe.Run("TimePllLock");
  EXPECT_NEAR(probe.Microseconds(1), 100, 1);
  EXPECT_PRED_FORMAT2(IsSubstring, "PCKE", probe.Failure("UsePllTooSoon"));
}

TEST(McuTimer1, OverflowsAtOcr1c) {
  Probe probe("timers");
  probe.Run("OverflowTimer1");
  EXPECT_DOUBLE_EQ(probe.Microseconds(2), 200 * 32 / 64.0);
}

// The watchdog. SetWatchdog reports MCUSR, writes WDTCR and powers down.

TEST(McuWatchdog, InterruptsAtEachPrescalerByItsOwnClock) {
  Probe probe("timers", {.clock_error = -0.1, .watchdog_error = 0.25});
  for (int prescaler = 0; prescaler <= 9; ++prescaler) {
    const auto wdtcr = static_cast<uint8_t>(0x40 | (prescaler & 7) | (prescaler & 8) << 2);
    probe.Run("SetWatchdog", {wdtcr}, 40ms * (1 << prescaler));
    EXPECT_NEAR(probe.Microseconds(1), 16000 / 1.25 * (1 << prescaler), 1);
    EXPECT_EQ(probe.resets.size(), 1U);
  }
}

TEST(McuWatchdog, ResetsAndSaysSo) {
  Probe probe("timers");
  EXPECT_EQ(probe.Run("SetWatchdog", {0x08 | 3}, 1s), (Results{0x01, 0x08}));
  ASSERT_EQ(probe.resets, (std::vector{ResetCause::kPowerOn, ResetCause::kWatchdog}));
  EXPECT_NEAR(Milliseconds(probe.reset_times[1]), 128, 0.1);
}

TEST(McuWatchdog, WithBothEnablesItInterruptsOnceThenResets) {
  Probe probe("timers");
  probe.Run("SetWatchdog", {0x48}, 1s);
  EXPECT_EQ(probe.marks.size(), 1U);
  EXPECT_NEAR(Milliseconds(probe.reset_times.at(1)), 32, 0.1);
}

TEST(McuWatchdog, WdrHoldsItOff) {
  Probe probe("timers");
  probe.Run("KickWatchdog", {}, 1s);
  EXPECT_EQ(probe.resets.size(), 1U);
}

TEST(McuWatchdog, OnlyTheTimedSequenceStopsIt) {
  EXPECT_EQ(Probe("timers").Run("ClearWdeWithoutSequence"), (Results{0x08, 0x08, 0}));
}

TEST(McuWatchdog, WdrfKeepsItOnAtItsShortest) {
  Probe probe("timers");
  probe.Run("LeaveWdrfSet", {}, 90ms);
  ASSERT_EQ(probe.resets.size(), 3U);
  EXPECT_NEAR(Milliseconds(probe.reset_times[2] - probe.reset_times[1]), 16, 0.1);
}

TEST(McuWatchdog, TheWdtonFuseCannotBeOverruled) {
  Firmware firmware = ProbeProgram("timers");
  firmware.fuses.high = 0xCD;
  Probe probe(firmware);
  EXPECT_EQ(probe.Run("ClearWdeWithoutSequence", {}, 10ms), (Results{0x08, 0x08, 0x08}));
  probe.chip.Run(10ms);
  EXPECT_EQ(probe.resets.back(), ResetCause::kWatchdog);
}

}  // namespace
}  // namespace bc100::sim
