// The timers, watchdog, ADC, EEPROM and USI, against the data sheet. Register values are spelt out here, and
// take nothing from sim/mcu/.
#include <gtest/gtest.h>

#include <set>

#include "test/sim/mcu/probe.h"

namespace bc100::sim {
namespace {

using namespace std::chrono_literals;
using testing::IsSubstring;

constexpr uint8_t kIdle = 0x00;
constexpr uint8_t kNoiseReduction = 0x08;
constexpr uint8_t kPowerDown = 0x10;

double Milliseconds(Time time) { return std::chrono::duration<double, std::milli>(time).count(); }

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

// The ADC.

class McuAdc : public testing::Test {
 protected:
  static constexpr uint8_t kAref = 0x40;   // ADMUX
  static constexpr uint8_t k1v1 = 0x80;    //
  static constexpr uint8_t kRefs2 = 0x10;  // ADCSRB
  static constexpr uint8_t kIpr = 0x20;
  static constexpr uint8_t kGsel = 0x40;
  static constexpr uint8_t kBin = 0x80;

  /// With 2.048 V on AREF a count is 2 mV.
  McuAdc() { probe_.aref_volts = 2.048; }

  double& Adc(int channel) {
    constexpr size_t kPins[] = {0, 1, 2, 4, 5, 6, 7, 12, 13, 14, 15};
    return probe_.volts[kPins[channel]];
  }
  int Convert(int mux, int admux = kAref, int adcsrb = 0) {
    const Probe::Arguments arguments{static_cast<uint8_t>(admux | (mux & 0x1F)),
                                     static_cast<uint8_t>(adcsrb | (mux >> 5) << 3)};
    const int result = probe_.Run("ConvertOnce", arguments, 1ms).at(0);
    return (adcsrb & kBin) != 0 && result >= 512 ? result - 1024 : result;
  }
  /// Every pair of inputs then differs by an amount of its own, in steps of 0.8 mV.
  void SpreadInputs() {
    for (int channel = 0; channel <= 10; ++channel) Adc(channel) = 1 + 0.0008 * kRuler[channel];
  }
  void ExpectPair(int mux, int adcsrb, int positive, int negative, int gain) {
    const double counts = (Adc(positive) - Adc(negative)) * gain * 512 / 2.048;
    EXPECT_NEAR(Convert(mux, kAref, kBin | adcsrb), counts, 0.501) << "MUX " << mux;
    EXPECT_EQ(probe_.last_gain, gain) << "MUX " << mux;
  }

  static constexpr int kRuler[] = {0, 1, 4, 13, 28, 33, 47, 54, 64, 70, 72};
  Probe probe_{"adc"};
};

TEST_F(McuAdc, ReadsEachSingleEndedChannel) {
  for (int channel = 0; channel <= 10; ++channel) Adc(channel) = 0.1 * (channel + 1);
  for (int channel = 0; channel <= 10; ++channel) EXPECT_EQ(Convert(channel), 50 * (channel + 1));
  EXPECT_EQ(Convert(0x1E), 550);
  EXPECT_EQ(Convert(0x1F), 0);
}

TEST_F(McuAdc, ReadsEachPairOfFixedGain) {
  SpreadInputs();
  const int rows[][4] = {{0x0B, 0, 1, 20}, {0x0C, 0, 1, 1},   {0x0D, 1, 1, 20}, {0x0E, 2, 1, 20},
                         {0x0F, 2, 1, 1},  {0x10, 2, 3, 1},   {0x11, 3, 3, 20}, {0x12, 4, 3, 20},
                         {0x13, 4, 3, 1},  {0x14, 4, 5, 20},  {0x15, 4, 5, 1},  {0x16, 5, 5, 20},
                         {0x17, 6, 5, 20}, {0x18, 6, 5, 1},   {0x19, 8, 9, 20}, {0x1A, 8, 9, 1},
                         {0x1B, 9, 9, 20}, {0x1C, 10, 9, 20}, {0x1D, 10, 9, 1}};
  for (const auto& [mux, positive, negative, gain] : rows) {
    ExpectPair(mux, 0, positive, negative, gain);
    ExpectPair(mux, kGsel, positive, negative, gain);
  }
}

// Two triads of inputs, each pair of them both ways round at 20x or 32x and then 1x or 8x; then the offsets.
TEST_F(McuAdc, ReadsEachPairOfSelectableGain) {
  SpreadInputs();
  int mux = 0x20;
  const auto expect = [&](int positive, int negative, int gain) {
    ExpectPair(mux, 0, positive, negative, gain);
    ExpectPair(mux++, kGsel, positive, negative, gain == 1 ? 8 : 32);
  };
  for (const auto& [a, b] : {std::pair{0, 1}, {1, 2}, {2, 0}, {4, 5}, {5, 6}, {6, 4}}) {
    for (const int gain : {20, 1}) expect(a, b, gain);
    for (const int gain : {20, 1}) expect(b, a, gain);
  }
  for (const int gain : {20, 1}) expect(0, 0, gain);
  for (const int channel : {1, 2, 4, 5, 6}) expect(channel, channel, 20);
  EXPECT_EQ(mux, 0x3F);
}

TEST_F(McuAdc, UnipolarHidesANegativeDifferenceAndBothModesSaturate) {
  Adc(5) = 1;
  Adc(6) = 0.99;
  EXPECT_EQ(Convert(0x17), 0);
  EXPECT_EQ(Convert(0x17, kAref, kIpr), 100);
  EXPECT_EQ(Convert(0x17, kAref, kBin), -50);
  Adc(6) = 0;
  EXPECT_EQ(Convert(0x17, kAref, kBin), -512);
  Adc(6) = 3;
  EXPECT_EQ(Convert(0x17, kAref, kBin), 511);
  EXPECT_EQ(Convert(0x17), 1023);
}

TEST_F(McuAdc, AddsTheBoardsErrorThenRoundsAndAdjusts) {
  Adc(0) = 1;
  probe_.error_counts = 2.4;
  EXPECT_EQ(Convert(0), 502);
  probe_.error_counts = -0.6;
  EXPECT_EQ(Convert(0, kAref | 0x20), 499 << 6);
}

TEST_F(McuAdc, HasEachReferenceAndTheDieSensor) {
  probe_.aref_volts.reset();
  Adc(0) = 0.55;
  EXPECT_EQ(Convert(0, 0), 171);
  EXPECT_EQ(Convert(0, k1v1), 512);
  EXPECT_EQ(Convert(0, k1v1, kRefs2), 220);
  EXPECT_EQ(Convert(0, k1v1 | kAref, kRefs2), 220);
  for (const auto& [celsius, counts] : {std::pair{-40, 230}, {25, 300}, {85, 370}}) {
    probe_.die_celsius = celsius;
    EXPECT_EQ(Convert(0x3F, k1v1), counts);
  }
}

TEST_F(McuAdc, RefusesWhatTheDataSheetForbids) {
  EXPECT_PRED_FORMAT2(IsSubstring, "board drives AREF", probe_.Failure("ConvertOnce", {k1v1}));
  EXPECT_PRED_FORMAT2(IsSubstring, "needs the 1.1 V", probe_.Failure("ConvertOnce", {kAref | 0x1F, 0x08}));
  EXPECT_PRED_FORMAT2(IsSubstring, "500 kHz", probe_.Failure("ConvertTooFast"));
  probe_.aref_volts.reset();
  EXPECT_PRED_FORMAT2(IsSubstring, "does not drive", probe_.Failure("ConvertOnce", {kAref}));
  EXPECT_PRED_FORMAT2(IsSubstring, "reserved", probe_.Failure("ConvertOnce", {k1v1 | kAref}));
  probe_.chip.SetVcc(2.9);
  EXPECT_PRED_FORMAT2(IsSubstring, "3 V or more", probe_.Failure("ConvertOnce", {k1v1, kRefs2}));
}

TEST_F(McuAdc, Takes25ClocksThen13FromTheNextEdge) {
  probe_.Run("TimeConversions");
  EXPECT_NEAR(probe_.Cycles(1), 25 * 64, 20);
  EXPECT_NEAR(probe_.Cycles(2), 14 * 64, 4);
  EXPECT_NEAR(Milliseconds(probe_.samples.at(0) - probe_.marks[0]), 13.5 * 0.008, 0.002);
  EXPECT_NEAR(Milliseconds(probe_.marks[2] - probe_.samples.at(1)), 11.5 * 0.008, 0.002);
}

TEST_F(McuAdc, TheFirstShortConversionOfANewPairOrReferenceIsWrong) {
  Adc(1) = 1;
  Adc(2) = 1.033;
  for (const auto& [admux, right] : {std::pair<uint8_t, int>{0x0E, 205}, {kAref | 1, 500}}) {
    const Results hasty = probe_.Run("SwitchAndConvertTwice", {admux});
    EXPECT_GT(std::abs(hasty.at(0) - right), 10);
    EXPECT_EQ(hasty.at(1), right);
    EXPECT_EQ(probe_.Run("SwitchAndConvertTwice", {admux, 0, 1}), (Results{right, right}));
  }
  EXPECT_EQ(probe_.Run("SwitchAndConvertTwice", {1}), (Results{310, 310}));
}

TEST_F(McuAdc, HoldsItsChannelAndItsHalfReadResult) {
  Adc(0) = 1;
  Adc(1) = 3;
  EXPECT_EQ(probe_.Run("ChangeChannelMidway"), Results{310});
  EXPECT_EQ(probe_.Run("ReadLowByteAndWait"), Results{310});
  EXPECT_EQ(probe_.Run("AbortConversion"), Results{0});
}

TEST_F(McuAdc, RunsFreeOrOnEachRisingEdgeOfAFlag) {
  probe_.Run("AutoTrigger", {0});
  EXPECT_EQ(probe_.Cycles(2), 13 * 64);
  probe_.Run("AutoTrigger", {3, 0x10});
  EXPECT_EQ(probe_.Cycles(1), 50 * 64 - 25 * 64 + 13 * 64 + 32);
  EXPECT_EQ(probe_.Cycles(2), 50 * 64);
  probe_.Run("AutoTrigger", {3, 0});
  EXPECT_EQ(probe_.marks.size(), 1U) << "OCF0A was never cleared";
}

TEST_F(McuAdc, SleepStartsAConversionUnlessItIsPowerDown) {
  Adc(0) = 1;
  EXPECT_EQ(probe_.Run("ConvertBySleeping", {kNoiseReduction}), Results{310});
  EXPECT_EQ(probe_.Run("ConvertBySleeping", {kIdle}), Results{310});
  EXPECT_EQ(probe_.Run("ConvertBySleeping", {kPowerDown}), Results{});
}

// The EEPROM. WriteByte takes the value and EEPM, and writes to address 5.

TEST(McuEeprom, EachModeHasItsResultAndTime) {
  Probe probe("eeprom_usi");
  EXPECT_EQ(probe.Run("WriteByte", {0x5A, 0x00}), Results{0x5A});
  EXPECT_NEAR(probe.Microseconds(1), 3400, 1);
  EXPECT_EQ(probe.Run("WriteByte", {0x0F, 0x20}), Results{0x0A});
  EXPECT_NEAR(probe.Microseconds(1), 1800, 1);
  EXPECT_EQ(probe.Run("WriteByte", {0x00, 0x10}), Results{0xFF});
  EXPECT_NEAR(probe.Microseconds(1), 1800, 1);
  EXPECT_EQ(probe.chip.eeprom_writes()[5], 3U);
  EXPECT_EQ(probe.chip.eeprom_writes()[6], 0U);
}

TEST(McuEeprom, WorksWithAvrLibcOnBothParts) {
  for (const char* program : {"eeprom_usi", "attiny461/eeprom_usi"}) {
    Probe probe(program);
    EXPECT_EQ(probe.Run("UseLibrary", {}, 10ms), Results{0x43});
    EXPECT_EQ(probe.chip.eeprom().back(), 0x43);
    EXPECT_EQ(probe.chip.eeprom_writes().back(), 2U);
  }
}

TEST(McuEeprom, GuardsItsWritesAndStallsItsReads) {
  Probe probe("eeprom_usi");
  EXPECT_EQ(probe.Run("WriteTooLate"), Results{0});
  EXPECT_EQ(probe.chip.eeprom_writes()[5], 0U);
  probe.Run("TimeRead");
  EXPECT_EQ(probe.Cycles(1), 2 + 2 + 4);
  EXPECT_PRED_FORMAT2(IsSubstring, "read during a write", probe.Failure("ReadWhileBusy"));
}

TEST(McuEeprom, InterruptsWhenReady) {
  Probe probe("eeprom_usi");
  probe.Run("InterruptWhenReady");
  EXPECT_NEAR(probe.Microseconds(1), 3400, 4);
}

TEST(McuEeprom, AResetLetsAWriteFinish) {
  Probe probe("eeprom_usi");
  probe.Run("WriteByte", {0x5A}, 1ms);
  ASSERT_TRUE(probe.chip.eeprom_busy());
  probe.chip.Reset();
  probe.chip.Run(5ms);
  EXPECT_EQ(probe.chip.eeprom()[5], 0x5A);
}

TEST(McuEeprom, APowerCutTearsTheByte) {
  Probe probe("eeprom_usi");
  for (const auto& [delay, kept_bits] : {std::pair{1ms, 0x81}, {3ms, 0x18}}) {
    probe.chip.OnEepromWrite([&, delay = delay](uint16_t address) {
      EXPECT_EQ(address, 5);
      probe.chip.At(probe.chip.now() + delay, [&] { probe.chip.PowerOff(); });
    });
    std::set<int> torn;
    for (int i = 0; i < 20; ++i) {
      probe.chip.eeprom()[5] = 0x81;
      probe.Run("WriteByte", {0x18});
      torn.insert(probe.chip.eeprom()[5]);
      EXPECT_EQ(probe.chip.eeprom()[5] & kept_bits, kept_bits);
    }
    EXPECT_GT(torn.size(), 10U);
  }
}

// The USI.

class McuUsi : public testing::Test {
 protected:
  void Set(Pin pin, bool high) { probe_.chip.SetPin(pin, high ? Level::kHigh : Level::kLow); }
  void Edge() {
    Set(Pin::kPB2, !probe_.chip.is_high(Pin::kPB2));
    probe_.chip.Run(500ns);
  }
  /// A master at 1 MHz. It spoils DI straight after the sampling edge, and checks that DO holds.
  int Transfer(int byte, int mode = 0) {
    int received = 0;
    for (int bit = 7; bit >= 0; --bit) {
      if (mode == 1) Edge();
      const bool sent = (byte >> bit & 1) != 0;
      Set(Pin::kPB0, sent);
      const bool answer = probe_.chip.is_high(Pin::kPB1);
      Edge();
      EXPECT_EQ(probe_.chip.is_high(Pin::kPB1), answer);
      Set(Pin::kPB0, !sent);
      received = received << 1 | (answer ? 1 : 0);
      if (mode == 0) Edge();
    }
    probe_.chip.Run(30us);
    return received;
  }

  Probe probe_{"eeprom_usi"};
};

TEST_F(McuUsi, ExchangesBytesInModes0And1) {
  for (const int mode : {0, 1}) {
    probe_.Run("Slave", {static_cast<uint8_t>(mode << 2), kIdle});
    EXPECT_EQ(Transfer(0x3C, mode), 0xA5);
    EXPECT_EQ(Transfer(0x81, mode), 0xC3);
    EXPECT_EQ(Transfer(0x00, mode), 0x7E);
    EXPECT_EQ(probe_.results(), (Results{0x3C, 0x81, 0x00}));
  }
}

TEST_F(McuUsi, AStrayPulseCountsAsABit) {
  probe_.Run("Slave", {0, kIdle});
  Set(Pin::kPB0, true);
  Edge();
  Edge();
  Transfer(0x3C);
  EXPECT_EQ(probe_.results(), Results{0x80 | 0x3C >> 1});
}

TEST_F(McuUsi, OnlyTheStartInterruptWakesFromPowerDown) {
  probe_.Run("Slave", {0, kPowerDown});
  Transfer(0x3C);
  EXPECT_EQ(probe_.results(), Results{});
  probe_.Run("Slave", {0x80, kPowerDown});
  EXPECT_TRUE(probe_.marks.empty());
  Edge();
  probe_.chip.Run(10us);
  EXPECT_EQ(probe_.marks.size(), 1U);
}

TEST_F(McuUsi, AsAMasterItClocksItself) {
  probe_.on_drive = [this](Pin pin, Drive drive) {
    if (pin == Pin::kPB1) Set(Pin::kPB0, drive != Drive::kHigh);
  };
  EXPECT_EQ(probe_.Run("Master"), (Results{16, 0xFF ^ 0x6C}));
}

}  // namespace
}  // namespace bc100::sim
