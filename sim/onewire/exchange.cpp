#include "sim/onewire/exchange.h"

#include <algorithm>
#include <array>
#include <stdexcept>

namespace bc100::sim {
namespace {

using Bytes = std::vector<std::uint8_t>;

constexpr std::uint8_t kReadRom = 0x33;
constexpr std::uint8_t kSkipRom = 0xCC;
constexpr std::uint8_t kReadMemory = 0xF0;
constexpr std::uint8_t kReadData = 0xC3;
constexpr std::uint8_t kReadStatus = 0xAA;

constexpr std::uint8_t kBlank = 0xFF;
constexpr std::size_t kMemoryBytes = Ds2502Description::kPages * Ds2502Description::kPageBytes;

std::uint8_t Crc(std::span<const std::uint8_t> bytes, bool spoiled) {
  return static_cast<std::uint8_t>(OneWireCrc8(bytes) ^ (spoiled ? 0x10 : 0));
}

bool HasMemory(const Ds2502Description& chip) { return chip.family == 0x09 || chip.family == 0x89; }

/// Appends `field` from `address` on, with a CRC at the end of each block.
void AppendBlocks(Bytes& answer, std::span<const std::uint8_t> field, std::size_t address,
                  std::size_t block_bytes, bool spoiled) {
  while (address < field.size()) {
    const auto block = field.subspan(address, block_bytes - address % block_bytes);
    for (const std::uint8_t byte : block) answer.push_back(byte);
    answer.push_back(Crc(block, spoiled));
    address += block.size();
  }
}

Bytes AnswerRead(const Ds2502Description& chip, std::uint8_t command, std::uint8_t low, std::uint8_t high) {
  Bytes answer{Crc(std::array{command, low, high}, chip.fault == ChipFault::kBadCommandCrc)};
  const std::size_t address = low + std::size_t{high} * 256;
  if (command == kReadStatus) {
    const auto& to = chip.redirection;
    const std::array<std::uint8_t, 8> status = {kBlank, to[0], to[1], to[2], to[3], kBlank, kBlank, 0};
    AppendBlocks(answer, status, address, status.size(), chip.fault == ChipFault::kBadStatusCrc);
  } else {
    Bytes memory = chip.memory;
    memory.resize(kMemoryBytes, kBlank);
    const std::size_t block_bytes = command == kReadData ? Ds2502Description::kPageBytes : kMemoryBytes;
    AppendBlocks(answer, memory, address, block_bytes, chip.fault == ChipFault::kBadDataCrc);
  }
  return answer;
}

}  // namespace

std::uint8_t OneWireCrc8(std::span<const std::uint8_t> bytes) {
  constexpr unsigned kReflectedPolynomial = 0x8C;
  unsigned crc = 0;
  for (const std::uint8_t byte : bytes) {
    crc ^= byte;
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ ((crc & 1) != 0 ? kReflectedPolynomial : 0);
  }
  return static_cast<std::uint8_t>(crc);
}

void Ds2502Description::Write(std::size_t page, std::span<const std::uint8_t> bytes) {
  if (page >= kPages || bytes.size() > kPageBytes) {
    throw std::invalid_argument("a DS2502 has pages 0 to 3, of 32 bytes each");
  }
  memory.resize(kMemoryBytes, kBlank);
  std::ranges::copy(bytes, &memory[page * kPageBytes]);
}

void Ds2502Description::Redirect(std::size_t page, std::size_t to_page) {
  redirection.at(page) = static_cast<std::uint8_t>(~to_page);
}

std::array<std::uint8_t, 8> Ds2502Description::Rom() const {
  std::array<std::uint8_t, 8> rom{family};
  for (std::size_t i = 0; i < 6; ++i) rom.at(1 + i) = static_cast<std::uint8_t>(serial >> (8 * i));
  rom.back() = Crc(std::span(rom).first(7), fault == ChipFault::kBadRomCrc);
  return rom;
}

Bytes ChipExchange::Receive(const Ds2502Description& chip, std::uint8_t byte) {
  switch (step_) {
    case Step::kRomCommand:
      step_ = (byte == kReadRom || byte == kSkipRom) && HasMemory(chip) ? Step::kCommand : Step::kOver;
      if (byte == kReadRom) {
        const auto rom = chip.Rom();
        return {rom.begin(), rom.end()};
      }
      break;
    case Step::kCommand:
      command_ = byte;
      step_ =
          byte == kReadMemory || byte == kReadData || byte == kReadStatus ? Step::kAddressLow : Step::kOver;
      break;
    case Step::kAddressLow:
      address_low_ = byte;
      step_ = Step::kAddressHigh;
      break;
    case Step::kAddressHigh: step_ = Step::kOver; return AnswerRead(chip, command_, address_low_, byte);
    case Step::kOver: break;
  }
  return {};
}

}  // namespace bc100::sim
