// Seeded damage on the wires, while the real image charges a pack.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <random>
#include <set>
#include <vector>

#include "sim/master/spi_pins.h"
#include "test/sim/link/link_support.h"

namespace bc100::sim::link_test {
namespace {

enum class Damage { kFlippedOut, kFlippedIn, kStrayEdges, kTruncation, kNoGaps, kRandomBytes };
constexpr unsigned kDamageKinds = 6;

class Dice {
 public:
  explicit Dice(uint32_t seed) : engine_{seed} {}
  unsigned Below(size_t limit) { return static_cast<unsigned>(engine_() % limit); }

 private:
  std::mt19937 engine_;
};

/// A port that spoils one frame of `frame_bytes` bytes.
class NoisyPort {
 public:
  NoisyPort(Bench& bench, SpiPort& port, SnapshotWitness& witness, Dice& dice, size_t frame_bytes)
      : bench_{bench},
        port_{port},
        witness_{witness},
        dice_{dice},
        damage_{static_cast<Damage>(dice.Below(kDamageKinds))},
        short_gap_us_{static_cast<uint16_t>(dice.Below(8))} {
    // Half of the damage falls on the request, however long the reply is.
    const size_t bits =
        8 * (damage_ != Damage::kFlippedIn && dice.Below(2) == 0 ? kRequestBytes : frame_bytes);
    for (unsigned count = 1 + dice.Below(3); count > 0; --count) places_.insert(dice.Below(bits));
  }

  uint8_t Transfer(uint8_t byte) {
    if (damage_ == Damage::kRandomBytes && IsPastFirstPlace(8)) byte = static_cast<uint8_t>(dice_.Below(256));
    unsigned received = 0;
    for (unsigned mask = 0x80; mask != 0; mask >>= 1U, ++bit_) {
      if (TransferBit((byte & mask) != 0)) received |= mask;
    }
    witness_.AfterByte(bit_ / 8 - 1);
    return static_cast<uint8_t>(received);
  }

  void DelayUs(uint16_t us) {
    if (damage_ == Damage::kTruncation && IsPastFirstPlace()) return;
    port_.DelayUs(damage_ == Damage::kNoGaps && IsPastFirstPlace() ? short_gap_us_ : us);
  }

 private:
  [[nodiscard]] bool IsPastFirstPlace(unsigned ahead = 0) const { return bit_ + ahead >= *places_.begin(); }

  bool TransferBit(bool bit) {
    const bool here = places_.contains(bit_);
    if (damage_ == Damage::kTruncation && IsPastFirstPlace()) return bench_.chip().is_high(kMisoPin);
    if (damage_ == Damage::kStrayEdges && here) {
      bench_.chip().SetPin(kSckPin, Level::kHigh);
      if (dice_.Below(4) != 0) bench_.chip().SetPin(kSckPin, Level::kLow);
    }
    const bool received = port_.TransferBit(bit != (damage_ == Damage::kFlippedOut && here));
    return received != (damage_ == Damage::kFlippedIn && here);
  }

  Bench& bench_;
  SpiPort& port_;
  SnapshotWitness& witness_;
  Dice& dice_;
  Damage damage_;
  uint16_t short_gap_us_;
  std::set<unsigned> places_;
  unsigned bit_ = 0;
};

/// Sends damaged frames, and keeps its own account of what the charger was really asked to do.
class NoiseRun {
 public:
  explicit NoiseRun(uint32_t seed, const std::string& elf = "firmware.elf")
      : dice_{seed}, bench_{WithPack(PackDescription{}, "nimh-overnight"), {.firmware = Built(elf)}} {}

  void Play(int frames) {
    ASSERT_TRUE(StartsCharging(bench_));
    const std::vector<uint8_t> settings = StoredSettings();
    for (int frame = 0; frame < frames; ++frame) {
      SCOPED_TRACE(frame);
      ASSERT_NO_FATAL_FAILURE(dice_.Below(3) == 0 ? ReadStatus() : SendCommand());
    }

    EXPECT_EQ(StoredSettings(), settings);
    EXPECT_EQ(bench_.record().bays.a.fast_charges, 1);
    EXPECT_EQ(bench_.record().resets, 0);
    EXPECT_TRUE(KeptTheInvariants(bench_));
    EXPECT_GT(rejected_, frames / 2);
    fmt::print("figure: {} damaged frames: {} rejected by the client, {} intended commands ran, no other\n",
               frames, rejected_, commands_run_);
  }

 private:
  std::vector<uint8_t> StoredSettings() {
    const auto eeprom = bench_.chip().eeprom();
    const auto stored = eeprom.first(std::min<size_t>(eeprom.size(), kProgressAddress));
    return {stored.begin(), stored.end()};
  }

  template <class T>
  bool SendDamaged(const RequestFrame& request, T& payload) {
    NoisyPort noisy{bench_, port_, witness_, dice_,
                    kRequestBytes + kTurnaroundBytes + sizeof(T) + kCrcBytes + 1};
    const Error error =
        ExchangeFrame(noisy, kByteGapUs, request, reinterpret_cast<uint8_t*>(&payload), sizeof(T));
    if (error != Error::kNone) ++rejected_;
    // A master that was reset in mid-frame starts its next one with no idle gap.
    if (dice_.Below(4) == 0) {
      Greeting greeting{};
      const Error next = Greet(greeting);
      EXPECT_TRUE(next != Error::kNone || SameBytes(greeting.identity, identity_));
    }
    bench_.Run(std::chrono::milliseconds{kIdleGapMs});
    return error == Error::kNone;
  }

  Error Greet(Greeting& greeting) {
    return ExchangeFrame(port_, kByteGapUs, EncodeRequest(Object::kGreeting),
                         reinterpret_cast<uint8_t*>(&greeting), sizeof greeting);
  }

  void ReadStatus() {
    Status status{};
    if (SendDamaged(EncodeRequest(Object::kStatus), status)) {
      ASSERT_TRUE(SameBytes(status, witness_.snapshot()));
    }
    CheckEffects(receipt_, flags_);
  }

  void SendCommand() {
    const auto sequence = static_cast<uint8_t>(receipt_.sequence + 1 + dice_.Below(255));
    Receipt intended{sequence, Result::kDone, 0};
    unsigned flags = flags_;
    Command command = Command::kInhibit;
    auto a = static_cast<uint16_t>(dice_.Below(2));
    uint16_t b = 0;
    const bool only_inhibit = (identity_.features & kAllCommands) == 0;
    if (only_inhibit) intended.value = a;
    switch (only_inhibit ? 0 : dice_.Below(3)) {
      case 0: flags = (flags & ~unsigned{kInhibited}) | (a != 0 ? unsigned{kInhibited} : 0U); break;
      case 1:
        command = Command::kEnableBay;
        b = std::exchange(a, kBayB);
        flags = (flags & ~unsigned{kBayBDisabled}) | (b == 0 ? unsigned{kBayBDisabled} : 0U);
        break;
      default:
        command = Command::kReadEeprom;
        a = static_cast<uint16_t>(dice_.Below(kProgressAddress - 1));
        intended.value =
            static_cast<uint16_t>(bench_.chip().eeprom()[a] | bench_.chip().eeprom()[a + 1U] << 8U);
    }

    Receipt receipt{};
    if (SendDamaged(EncodeRequest(sequence, static_cast<uint8_t>(command), a, b), receipt)) {
      ASSERT_EQ(receipt.sequence, sequence);
      ASSERT_TRUE(receipt.result == Result::kBusy || SameBytes(receipt, intended));
    }
    CheckEffects(intended, flags);
  }

  /// A single good frame must succeed, and show either no command at all or the intended one.
  void CheckEffects(const Receipt& intended, unsigned intended_flags) {
    Greeting greeting{};
    ASSERT_EQ(Greet(greeting), Error::kNone);
    if (!SameBytes(greeting.receipt, receipt_)) {
      ASSERT_TRUE(SameBytes(greeting.receipt, intended));
      receipt_ = intended;
      flags_ = intended_flags;
      ++commands_run_;
    }
    ASSERT_EQ(bench_.status().charger.flags, flags_);
    ASSERT_EQ(bench_.state(), State::kFastCharge);
  }

  static Identity ReadIdentity(Bench& bench) {
    bench.Run(100ms);
    return Master{bench}.ReadIdentity().value;
  }

  Dice dice_;
  Bench bench_;
  Identity identity_ = ReadIdentity(bench_);
  SpiPort port_{bench_};
  SnapshotWitness witness_{bench_};
  Receipt receipt_{};
  unsigned flags_ = 0;
  int rejected_ = 0;
  int commands_run_ = 0;
};

TEST(LinkNoise, DamagedFramesDoNoHarm) { NoiseRun{1}.Play(2000); }

TEST(LinkAttiny461, DamagedFramesDoNoHarm) { NoiseRun(3, "attiny461/firmware.elf").Play(1000); }

/// Clocks with no gap, which takes most or all of the CPU.
void Babble(Bench& bench, double clock_hz, Duration duration) {
  SpiPort port{bench, clock_hz};
  for (const Duration end = bench.now() + duration; bench.now() < end;) port.Transfer(kRequestStart);
}

TEST(LinkNoise, AClockThatNeverStopsCannotKeepTheOutputOn) {
  for (const double clock_hz : {0.5e6, 1e6, 2e6, 4e6}) {
    Bench bench{kHalfFull};
    ASSERT_TRUE(StartsCharging(bench));
    Babble(bench, clock_hz, 20ms);
    bench.Remove(Bay::kA);
    const Duration removed = bench.now();
    Babble(bench, clock_hz, 300ms);

    ASSERT_EQ(bench.duty(), 0) << clock_hz;
    fmt::print("figure: pack pulled under a gapless {} MHz clock: PWM off after {:.1f} ms\n", clock_hz / 1e6,
               1e3 * ToSeconds(bench.last_pwm_off().value() - removed));
    bench.Run(500ms);
    EXPECT_EQ(Master{bench}.ReadStatus().error, Error::kNone);
  }
}

TEST(SoakLink, HundredThousandDamagedFramesDoNoHarm) { NoiseRun{2}.Play(100'000); }

}  // namespace
}  // namespace bc100::sim::link_test
