// An ATtiny861 or 461 held in reset, as its serial programming interface shows it.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "sim/mcu/chip_types.h"

namespace bc100::sim {

/// All that a chip keeps without power.
struct ChipMemories {
  /// As from the factory.
  explicit ChipMemories(Part chip_part);

  Part part;
  std::vector<uint8_t> flash;
  std::vector<uint8_t> eeprom;
  Fuses fuses;
  uint8_t lock = 0xFF;

  bool operator==(const ChipMemories&) const = default;
};

class IspChip {
 public:
  using Instruction = std::array<uint8_t, 4>;

  /// First bytes of the data sheet's instructions. kHighByte may be added to the two for flash words.
  enum Opcode : uint8_t {
    kHighByte = 0x08,
    kReadFlash = 0x20,
    kReadSignature = 0x30,
    kReadCalibration = 0x38,
    kLoadFlashPage = 0x40,
    kWriteFlashPage = 0x4C,
    kReadLowOrExtendedFuse = 0x50,
    kReadLockOrHighFuse = 0x58,
    kReadEeprom = 0xA0,
    kControl = 0xAC,
    kWriteEeprom = 0xC0,
    kLoadEepromPage = 0xC1,
    kWriteEepromPage = 0xC2,
    kPollBusy = 0xF0,
  };

  explicit IspChip(ChipMemories memories);

  /// Pulls RESET low and sends Programming Enable. False if the fuses have shut the programmer out.
  bool Enter();
  void Leave() { programming_ = false; }
  /// The fourth byte of the answer, or nothing if the chip is not listening.
  std::optional<uint8_t> Execute(const Instruction& instruction);

  /// The supply fails during the write after this many, which is left undone, or erased if it is to EEPROM.
  /// An erase, a fuse, a flash page and an EEPROM byte each count as one.
  void CutPowerAfter(unsigned writes) { writes_left_ = writes; }
  const ChipMemories& memories() const { return memories_; }

 private:
  uint8_t Read(const Instruction& instruction) const;
  void Write(const Instruction& instruction);
  void Control(uint8_t operation, uint8_t value);
  bool writable() const;
  bool SurvivesWrite();
  void Erase();
  void WriteFlashPage(size_t address);
  void WriteEepromPage(size_t address);
  void WriteEeprom(size_t address, uint8_t value);

  ChipMemories memories_;
  std::array<uint8_t, 64> flash_page_{};
  std::array<std::optional<uint8_t>, 4> eeprom_page_;
  std::optional<unsigned> writes_left_;
  bool powered_ = true;
  bool programming_ = false;
};

}  // namespace bc100::sim
