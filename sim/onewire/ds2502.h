// A DS2502 add-only memory on a 1-Wire bus, driven by the master's timed edges.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace bc100::sim {

/// The 1-Wire CRC-8: x^8 + x^5 + x^4 + 1, least significant bit first, from zero.
std::uint8_t OneWireCrc8(std::span<const std::uint8_t> bytes);

enum class ChipFault {
  kNone,
  kBadRomCrc,
  kBadCommandCrc,  ///< The CRC that answers a command and its address.
  kBadStatusCrc,
  kBadDataCrc,
  kStuckLow,
};

/// What a chip holds. The default is a blank DS2502.
struct Ds2502Description {
  static constexpr std::size_t kPages = 4;
  static constexpr std::size_t kPageBytes = 32;

  std::uint8_t family = 0x09;  ///< Other than 0x09 or 0x89, the chip answers only the ROM commands.
  std::uint64_t serial = 0x0000'00BC'1001;  ///< 48 bits.
  std::vector<std::uint8_t> memory = {};    ///< From address 0. The rest of the 128 bytes are 0xFF.
  /// Status bytes 1 to 4: 0xFF, or the complement of the page that replaces this one.
  std::array<std::uint8_t, kPages> redirection = {0xFF, 0xFF, 0xFF, 0xFF};
  ChipFault fault = ChipFault::kNone;
  double presence_delay_us = 30;  ///< Chips differ: 15 to 60.
  double presence_us = 120;       ///< 60 to 240.
  double zero_hold_us = 15;       ///< How long a 0 is held after the slot starts: 15 to 60.

  /// Programs up to a page of bytes at the start of `page`.
  void Write(std::size_t page, std::span<const std::uint8_t> bytes);
  void Redirect(std::size_t page, std::size_t to_page);
  /// Family, serial number and CRC, in the order sent.
  [[nodiscard]] std::array<std::uint8_t, 8> Rom() const;
};

struct TimingViolation {
  double at_us;
  std::string what;  ///< Such as "write-0 low for 52.0 us, outside 60 to 120".
};

/// Times are true microseconds from any origin, and never go back. The bus is low while the master or the
/// chip pulls it. After a violation the chip is deaf until the next good reset.
class Ds2502 {
 public:
  explicit Ds2502(const Ds2502Description& description);
  Ds2502(Ds2502&& other) noexcept;
  Ds2502& operator=(Ds2502&& other) noexcept;
  ~Ds2502();

  /// The master starts or stops pulling the bus low. Repeating the same level does nothing.
  void MasterDrives(bool low, double now_us);

  [[nodiscard]] bool PullsLow(double now_us) const;

  /// When PullsLow() next changes, strictly after `now_us`, unless the master acts first.
  [[nodiscard]] std::optional<double> NextChangeUs(double now_us) const;

  /// The chip loses its bus, and so its power: a relay opened or the pack was pulled.
  void Disconnect();

  [[nodiscard]] const std::vector<TimingViolation>& violations() const;
  /// Every ROM and memory command byte received, in order.
  [[nodiscard]] const std::vector<std::uint8_t>& commands() const;

 private:
  class Chip;
  std::unique_ptr<Chip> chip_;
};

}  // namespace bc100::sim
