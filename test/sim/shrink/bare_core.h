// simavr's CPU with no clock and no peripherals. What the program reads depends only on the inputs and on
// what it has done so far, so two builds of one program must do the very same things, whatever their speed.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "sim/mcu/firmware.h"

struct avr_t;  // NOLINT(readability-identifier-naming): simavr's name.

namespace bc100::test {

/// Three I/O registers that are plain memory, by their data addresses.
constexpr unsigned kFirstGpior = 0x2A, kGpiors = 3;

/// One flat array, so that a mutation need not know what it changes.
struct Inputs {
  static constexpr unsigned kIo = 0, kAdc = 64, kLinkCount = 96, kLink = 97, kLinkBytes = 15, kOneWire = 112,
                            kOneWireBytes = 64, kEeprom = 176, kEepromBytes = 512;
  std::array<uint8_t, kEeprom + kEepromBytes> bytes{};
};

/// An access to an I/O register or to a variable that an interrupt may share, or cli, sei, wdr or sleep.
struct Effect {
  char kind = 0;  ///< 'r' or 'w' for I/O, 'm' for memory, 'x' for an instruction.
  uint16_t what = 0;
  uint8_t value = 0;
  bool operator==(const Effect&) const = default;
};

/// All that lasts from one sleep to the next.
struct CoreState {
  std::array<uint8_t, 0x300> data{};
  std::array<uint8_t, 8> flags{};
  uint32_t pc = 0;
};

class BareCore {
 public:
  /// `vector_bytes` is the size of an entry in the vector table.
  BareCore(sim::Firmware firmware, unsigned vector_bytes);
  ~BareCore();
  BareCore(const BareCore&) = delete;
  BareCore& operator=(const BareCore&) = delete;

  /// Forgets the effects so far, and goes on from `state`.
  void Start(const CoreState& state, const Inputs& inputs);
  /// These two set trouble(), and then do nothing more, if the program runs wild.
  void RunToSleep();
  /// A register that the handler leaves changed is from then on spoiled before each instruction of the main
  /// program.
  void Interrupt(unsigned vector);
  CoreState state() const;

  const sim::Firmware& firmware() const { return firmware_; }
  const std::vector<Effect>& effects() const { return effects_; }
  const std::string& trouble() const { return trouble_; }
  /// Whether a handler has touched bc100_charger since Start().
  bool handler_trespassed() const { return handler_trespassed_; }
  const Inputs& inputs() const { return inputs_; }  ///< With the EEPROM as it now is.
  uint32_t statics_end() const { return statics_end_; }
  /// The pairs of unequal bytes that were compared since Start().
  const std::vector<std::array<uint8_t, 2>>& comparisons() const { return comparisons_; }
  /// How often each way was taken. A flash word has two: on to the next word, and elsewhere.
  const std::vector<uint64_t>& ways() const { return ways_; }
  unsigned way_count() const { return way_count_; }  ///< How many have been taken at all.
  uint32_t newest_way() const { return newest_way_; }
  /// The most bytes that the main program, and that any handler with its return address, have pushed.
  unsigned main_stack_bytes() const { return main_stack_bytes_; }
  unsigned handler_stack_bytes() const { return handler_stack_bytes_; }

 private:
  uint16_t Run(uint16_t last_opcode);
  void Inspect(uint16_t opcode);
  uint8_t Read(unsigned io);
  void Write(unsigned io, uint8_t value);
  uint16_t Word(unsigned address) const;

  sim::Firmware firmware_;
  unsigned vector_bytes_;
  uint32_t statics_end_;
  sim::Symbol unshared_;
  bool starting_ = false;
  bool handling_ = false;
  bool handler_trespassed_ = false;
  std::unique_ptr<avr_t> avr_;
  Inputs inputs_;
  std::array<uint8_t, 64> written_{};
  std::array<unsigned, 64> reads_{};
  std::vector<Effect> effects_;
  std::vector<std::array<uint8_t, 2>> comparisons_;
  std::vector<uint64_t> ways_;
  uint32_t newest_way_ = 0;
  unsigned way_count_ = 0;
  uint32_t spoiled_ = 0;
  unsigned main_stack_bytes_ = 0;
  unsigned handler_stack_bytes_ = 0;
  std::string trouble_;
};

}  // namespace bc100::test
