#include "sim/programmer/isp_chip.h"

#include <algorithm>
#include <utility>

#include "sim/mcu/part.h"

namespace bc100::sim {
namespace {

// Second bytes of IspChip::kControl.
constexpr uint8_t kErase = 0x80;
constexpr uint8_t kWriteLowFuse = 0xA0;
constexpr uint8_t kWriteExtendedFuse = 0xA4;
constexpr uint8_t kWriteHighFuse = 0xA8;
constexpr uint8_t kWriteLock = 0xE0;
constexpr uint8_t kOperationMask = 0xE0;
constexpr uint8_t kOtherFuse = 0x08;

constexpr uint8_t kErased = 0xFF;
constexpr uint8_t kLb1 = 0x01;  // Programmed, it stops writes. With the other lock bit, reads too.
constexpr uint8_t kLockBits = 0x03;
constexpr uint8_t kSelfprgen = 0x01;
constexpr uint8_t kCalibrationByte = 0x80;
// CKSEL from 1 to 3 is the PLL or an internal oscillator. The board has no other clock.
constexpr uint8_t kLastInternalClock = 3;

size_t AddressOf(const IspChip::Instruction& instruction) {
  return size_t{instruction[1]} << 8 | instruction[2];
}

size_t FlashAddressOf(const IspChip::Instruction& instruction) {
  return 2 * AddressOf(instruction) + ((instruction[0] & IspChip::kHighByte) != 0 ? 1 : 0);
}

}  // namespace

ChipMemories::ChipMemories(Part chip_part)
    : part(chip_part),
      flash(FactsOf(part).flash_bytes, kErased),
      eeprom(FactsOf(part).eeprom_bytes, kErased) {}

IspChip::IspChip(ChipMemories memories) : memories_(std::move(memories)) {}

// Fuses are latched here, so a bad one is only felt the next time.
bool IspChip::Enter() {
  const Fuses& fuses = memories_.fuses;
  const int clock = fuses.low & kCksel;
  programming_ = powered_ && clock != 0 && clock <= kLastInternalClock && IsProgrammed(fuses, kSpien) &&
                 !IsProgrammed(fuses, kRstdisbl) && !IsProgrammed(fuses, kDwen);
  flash_page_.fill(kErased);
  eeprom_page_ = {};
  return programming_;
}

std::optional<uint8_t> IspChip::Execute(const Instruction& instruction) {
  if (programming_) Write(instruction);
  if (!programming_) return std::nullopt;
  return Read(instruction);
}

// With nothing to say, the chip echoes the byte before.
uint8_t IspChip::Read(const Instruction& instruction) const {
  const bool readable = (memories_.lock & kLockBits) != 0;
  const bool other = (instruction[1] & kOtherFuse) != 0;
  const uint8_t echo = instruction[2];
  switch (instruction[0]) {
    case kReadFlash:
    case kReadFlash | kHighByte:
      return readable ? memories_.flash[FlashAddressOf(instruction) % memories_.flash.size()] : echo;
    case kReadEeprom:
      return readable ? memories_.eeprom[AddressOf(instruction) % memories_.eeprom.size()] : echo;
    case kReadSignature: return echo % 4 < 3 ? FactsOf(memories_.part).signature[echo % 4] : kErased;
    case kReadCalibration: return kCalibrationByte;
    case kReadLowOrExtendedFuse: return other ? memories_.fuses.extended : memories_.fuses.low;
    case kReadLockOrHighFuse: return other ? memories_.fuses.high : memories_.lock;
    case kPollBusy: return 0;
    default: return echo;
  }
}

void IspChip::Write(const Instruction& instruction) {
  const uint8_t value = instruction[3];
  switch (instruction[0]) {
    case kLoadFlashPage:
    case kLoadFlashPage | kHighByte:
      flash_page_[FlashAddressOf(instruction) % flash_page_.size()] = value;
      break;
    case kWriteFlashPage: WriteFlashPage(2 * AddressOf(instruction)); break;
    case kLoadEepromPage: eeprom_page_[instruction[2] % eeprom_page_.size()] = value; break;
    case kWriteEepromPage: WriteEepromPage(AddressOf(instruction)); break;
    case kWriteEeprom: WriteEeprom(AddressOf(instruction), value); break;
    case kControl: Control(instruction[1], value); break;
    default: break;
  }
}

// Serial programming cannot reach SPIEN, and only an erase can undo a lock bit.
void IspChip::Control(uint8_t operation, uint8_t value) {
  Fuses& fuses = memories_.fuses;
  if ((operation & kOperationMask) == kErase) {
    if (SurvivesWrite()) Erase();
  } else if ((operation & kOperationMask) == kWriteLock) {
    if (SurvivesWrite()) memories_.lock &= static_cast<uint8_t>(value | ~kLockBits);
  } else if ((operation & kOperationMask) == kWriteLowFuse && writable() && SurvivesWrite()) {
    if (operation == kWriteLowFuse) fuses.low = value;
    if (operation == kWriteHighFuse)
      fuses.high = static_cast<uint8_t>((value & ~kSpien) | (fuses.high & kSpien));
    if (operation == kWriteExtendedFuse) fuses.extended = static_cast<uint8_t>(value | ~kSelfprgen);
  }
}

bool IspChip::writable() const { return (memories_.lock & kLb1) != 0; }

bool IspChip::SurvivesWrite() {
  if (writes_left_ && (*writes_left_)-- == 0) powered_ = programming_ = false;
  return powered_;
}

// Unlike the other fuses, EESAVE acts as soon as it is written.
void IspChip::Erase() {
  std::ranges::fill(memories_.flash, kErased);
  if (!IsProgrammed(memories_.fuses, kEesave)) std::ranges::fill(memories_.eeprom, kErased);
  memories_.lock = kErased;
}

// Writing flash can only clear bits.
void IspChip::WriteFlashPage(size_t address) {
  const size_t start = address % memories_.flash.size() / flash_page_.size() * flash_page_.size();
  if (writable() && SurvivesWrite()) {
    for (size_t i = 0; i < flash_page_.size(); ++i) memories_.flash[start + i] &= flash_page_[i];
  }
  flash_page_.fill(kErased);
}

void IspChip::WriteEepromPage(size_t address) {
  const size_t start = address / eeprom_page_.size() * eeprom_page_.size();
  for (size_t i = 0; i < eeprom_page_.size(); ++i) {
    if (const auto value = std::exchange(eeprom_page_[i], std::nullopt)) WriteEeprom(start + i, *value);
  }
}

void IspChip::WriteEeprom(size_t address, uint8_t value) {
  if (!writable() || !powered_) return;
  memories_.eeprom[address % memories_.eeprom.size()] = SurvivesWrite() ? value : kErased;
}

}  // namespace bc100::sim
