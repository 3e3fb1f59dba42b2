#include "sim/onewire/ds2502.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "sim/onewire/exchange.h"

namespace bc100::sim {
namespace {

constexpr double kResetMinUs = 480;
constexpr double kResetMaxUs = 960;
constexpr double kResetHighMinUs = 480;
constexpr double kSlotMinUs = 60;
constexpr double kSlotMaxUs = 120;
constexpr double kShortLowMinUs = 1;
constexpr double kShortLowMaxUs = 15;
constexpr double kRecoveryMinUs = 5;

constexpr double kLongAgoUs = -std::numeric_limits<double>::infinity();
constexpr std::size_t kMostRecords = 10'000;  // A month on the charger must not fill the memory.

}  // namespace

class Ds2502::Chip {
 public:
  explicit Chip(Ds2502Description description) : description_(std::move(description)) {}

  void MasterDrives(bool low, double now_us) {
    if (low == bus_.master_low || stuck()) return;
    bus_.master_low = low;
    if (low) {
      Fall(now_us);
    } else {
      Rise(now_us);
    }
  }

  [[nodiscard]] bool PullsLow(double now_us) const {
    return stuck() || (now_us >= bus_.pull_from_us && now_us < bus_.pull_until_us);
  }

  [[nodiscard]] std::optional<double> NextChangeUs(double now_us) const {
    if (now_us < bus_.pull_from_us) return bus_.pull_from_us;
    if (now_us < bus_.pull_until_us) return bus_.pull_until_us;
    return std::nullopt;
  }

  void Disconnect() {
    bus_ = {};
    session_.reset();
  }

  [[nodiscard]] const std::vector<TimingViolation>& violations() const { return violations_; }
  [[nodiscard]] const std::vector<std::uint8_t>& commands() const { return commands_; }

 private:
  struct Bus {
    bool master_low = false;
    double fell_us = kLongAgoUs;
    double rose_us = kLongAgoUs;
    double pull_from_us = kLongAgoUs;
    double pull_until_us = kLongAgoUs;
  };

  /// What the chip remembers from one good reset on.
  struct Session {
    double reset_end_us = 0;
    ChipExchange exchange = {};
    std::vector<std::uint8_t> answer = {};
    std::size_t bits_sent = 0;
    unsigned received = 0;
    int bits_received = 0;

    [[nodiscard]] bool sending() const { return bits_sent < 8 * answer.size(); }
  };

  [[nodiscard]] bool stuck() const { return description_.fault == ChipFault::kStuckLow; }

  void Fall(double now_us) {
    if (session_) CheckGap("high after reset", now_us - session_->reset_end_us, kResetHighMinUs, now_us);
    if (session_) CheckGap("slot", now_us - bus_.fell_us, kSlotMinUs + kRecoveryMinUs, now_us);
    if (session_)
      CheckGap("recovery", now_us - std::max(bus_.rose_us, bus_.pull_until_us), kRecoveryMinUs, now_us);
    bus_.fell_us = now_us;
    if (!session_ || !session_->sending()) return;
    const std::size_t bit = session_->bits_sent;
    if (((session_->answer[bit / 8] >> (bit % 8)) & 1) == 0) Pull(now_us, description_.zero_hold_us);
  }

  void Rise(double now_us) {
    bus_.rose_us = now_us;
    const double low_us = now_us - bus_.fell_us;
    if (low_us > 2 * kSlotMaxUs) {
      if (CheckLow("reset", kResetMinUs, kResetMaxUs)) Reset(now_us);
    } else if (session_) {
      EndSlot(*session_, low_us);
    }
  }

  void Reset(double now_us) {
    session_ = Session{.reset_end_us = now_us};
    Pull(now_us + description_.presence_delay_us, description_.presence_us);
  }

  void EndSlot(Session& session, double low_us) {
    if (session.sending()) {
      if (CheckLow("read", kShortLowMinUs, kShortLowMaxUs)) ++session.bits_sent;
    } else if (low_us < kSlotMinUs / 2) {
      if (CheckLow("write-1", kShortLowMinUs, kShortLowMaxUs)) ReceiveBit(session, 1);
    } else if (CheckLow("write-0", kSlotMinUs, kSlotMaxUs)) {
      ReceiveBit(session, 0);
    }
  }

  void ReceiveBit(Session& session, unsigned bit) {
    session.received |= bit << session.bits_received;
    if (++session.bits_received < 8) return;
    const auto byte = static_cast<std::uint8_t>(std::exchange(session.received, 0));
    if (session.exchange.expects_command() && commands_.size() < kMostRecords) commands_.push_back(byte);
    session.answer = session.exchange.Receive(description_, byte);
    session.bits_sent = 0;
    session.bits_received = 0;
  }

  void Pull(double from_us, double duration_us) {
    bus_.pull_from_us = from_us;
    bus_.pull_until_us = from_us + duration_us;
  }

  bool CheckLow(const char* name, double min_us, double max_us) {
    const double low_us = bus_.rose_us - bus_.fell_us;
    if (low_us >= min_us && low_us <= max_us) return true;
    Reject(bus_.rose_us, fmt::format("{} low for {:.1f} us, outside {} to {}", name, low_us, min_us, max_us));
    return false;
  }

  void CheckGap(const char* name, double gap_us, double min_us, double now_us) {
    if (gap_us < min_us) Reject(now_us, fmt::format("{} of {:.1f} us, below {}", name, gap_us, min_us));
  }

  void Reject(double now_us, std::string what) {
    if (violations_.size() < kMostRecords) violations_.push_back({now_us, std::move(what)});
    session_.reset();
  }

  Ds2502Description description_;
  Bus bus_;
  std::optional<Session> session_;
  std::vector<TimingViolation> violations_;
  std::vector<std::uint8_t> commands_;
};

Ds2502::Ds2502(const Ds2502Description& description) : chip_(std::make_unique<Chip>(description)) {}
Ds2502::Ds2502(Ds2502&& other) noexcept = default;
Ds2502& Ds2502::operator=(Ds2502&& other) noexcept = default;
Ds2502::~Ds2502() = default;

void Ds2502::MasterDrives(bool low, double now_us) { chip_->MasterDrives(low, now_us); }
bool Ds2502::PullsLow(double now_us) const { return chip_->PullsLow(now_us); }
std::optional<double> Ds2502::NextChangeUs(double now_us) const { return chip_->NextChangeUs(now_us); }
void Ds2502::Disconnect() { chip_->Disconnect(); }
const std::vector<TimingViolation>& Ds2502::violations() const { return chip_->violations(); }
const std::vector<std::uint8_t>& Ds2502::commands() const { return chip_->commands(); }

}  // namespace bc100::sim
