#include "sim/mcu/fast_path.h"

#include <algorithm>
#include <optional>

#include "sim/mcu/operations.h"

namespace bc100::sim::mcu {
namespace {

namespace op = operations;

constexpr unsigned kX = 26;
constexpr unsigned kY = 28;
constexpr unsigned kZ = 30;

/// An opcode where it stands.
struct Site {
  unsigned Bits(unsigned lowest, unsigned count) const { return opcode >> lowest & ((1U << count) - 1); }
  int SignedBits(unsigned lowest, unsigned count) const {
    return static_cast<int>(Bits(lowest, count)) - static_cast<int>(Bits(lowest + count - 1, 1) << count);
  }
  unsigned d() const { return Bits(4, 5); }
  unsigned r() const { return Bits(9, 1) << 4 | Bits(0, 4); }
  unsigned mask() const { return 1U << Bits(0, 3); }
  int skip() const { return (next & 0xFC0F) == 0x9000 || (next & 0xFE0C) == 0x940C ? 3 : 2; }

  const Core& core;
  int word_address;
  unsigned opcode;
  unsigned next;
};

struct Fields {
  unsigned d = 0;
  unsigned r = 0;
  int k = 0;
};
/// Nothing, if the instruction is one for simavr.
using Operands = std::optional<Fields>;

Operands None(const Site& /*site*/) { return Fields{}; }
Operands One(const Site& site) { return Fields{site.d()}; }
Operands Two(const Site& site) { return Fields{site.d(), site.r(), site.skip()}; }
Operands Constant(const Site& site) {
  return Fields{16 + site.Bits(4, 4), site.Bits(8, 4) << 4 | site.Bits(0, 4)};
}
Operands Pairs(const Site& site) { return Fields{2 * site.Bits(4, 4), 2 * site.Bits(0, 4)}; }
Operands PairAndConstant(const Site& site) {
  return Fields{24 + 2 * site.Bits(4, 2), site.Bits(6, 2) << 4 | site.Bits(0, 4)};
}
Operands RegisterBit(const Site& site) { return Fields{site.d(), site.mask(), site.skip()}; }
Operands SregBit(const Site& site) { return Fields{0, 1U << site.Bits(4, 3)}; }
Operands IoBit(const Site& site) { return Fields{site.Bits(3, 5), site.mask(), site.skip()}; }
Operands OnlyZ(const Site& /*site*/) { return Fields{0, kZ}; }

Operands Io(const Site& site) {
  const unsigned address = site.Bits(9, 2) << 4 | site.Bits(0, 4);
  return address < kRegisterCount ? Operands({site.d(), address}) : std::nullopt;
}

Operands Address(const Site& site) {
  return op::InSram(site.core, site.next) ? Operands({site.d(), 0, static_cast<int>(site.next)})
                                          : std::nullopt;
}

/// Moving a pointer through its own registers is undefined.
template <unsigned kPointer, int kOffset = 0>
Operands Pointer(const Site& site) {
  return (site.d() & ~1U) != kPointer ? Operands({site.d(), kPointer, kOffset}) : std::nullopt;
}
template <unsigned kPointer>
Operands FixedPointer(const Site& site) {
  return Fields{site.d(), kPointer};
}

Operands Displaced(const Site& site) {
  const unsigned displacement = site.Bits(13, 1) << 5 | site.Bits(10, 2) << 3 | site.Bits(0, 3);
  return Fields{site.d(), site.Bits(3, 1) != 0 ? kY : kZ, static_cast<int>(displacement)};
}

/// RJMP and RCALL wrap round the flash, whose size is a power of two.
Operands Far(const Site& site) {
  const int last = static_cast<int>(site.core.flash_words) - 1;
  return Fields{0, 0, ((site.word_address + 1 + site.SignedBits(0, 12)) & last) - site.word_address};
}

Operands Near(const Site& site) {
  const int distance = 1 + site.SignedBits(3, 7);
  const bool in_flash = static_cast<unsigned>(site.word_address + distance) < site.core.flash_words;
  return in_flash ? Operands({0, site.mask(), distance}) : std::nullopt;
}

struct Form {
  uint16_t mask;
  uint16_t bits;
  Instruction::Run run;
  Operands (*operands)(const Site&);
};

// The first that matches counts.
constexpr Form kForms[] = {
    {0xFFFF, 0x0000, op::Compute<alu::Mov>, None},  // NOP
    {0xFF00, 0x0100, op::Movw, Pairs},
    {0xFC00, 0x0400, op::Compute<alu::Sbc, op::kCompare>, Two},
    {0xFC00, 0x0800, op::Compute<alu::Sbc>, Two},
    {0xFC00, 0x0C00, op::Compute<alu::Add>, Two},
    {0xFC00, 0x1000, op::Cpse, Two},
    {0xFC00, 0x1400, op::Compute<alu::Sub, op::kCompare>, Two},
    {0xFC00, 0x1800, op::Compute<alu::Sub>, Two},
    {0xFC00, 0x1C00, op::Compute<alu::Adc>, Two},
    {0xFC00, 0x2000, op::Compute<alu::And>, Two},
    {0xFC00, 0x2400, op::Compute<alu::Eor>, Two},
    {0xFC00, 0x2800, op::Compute<alu::Or>, Two},
    {0xFC00, 0x2C00, op::Compute<alu::Mov>, Two},
    {0xF000, 0x3000, op::Compute<alu::Sub, op::kConstant | op::kCompare>, Constant},
    {0xF000, 0x4000, op::Compute<alu::Sbc, op::kConstant>, Constant},
    {0xF000, 0x5000, op::Compute<alu::Sub, op::kConstant>, Constant},
    {0xF000, 0x6000, op::Compute<alu::Or, op::kConstant>, Constant},
    {0xF000, 0x7000, op::Compute<alu::And, op::kConstant>, Constant},
    {0xD200, 0x8000, op::Indirect<false, 0>, Displaced},
    {0xD200, 0x8200, op::Indirect<true, 0>, Displaced},
    {0xFE0F, 0x9000, op::Direct<false>, Address},
    {0xFE0F, 0x9001, op::Indirect<false, 1>, Pointer<kZ>},
    {0xFE0F, 0x9002, op::Indirect<false, -1>, Pointer<kZ, -1>},
    {0xFE0F, 0x9004, op::Lpm<0>, FixedPointer<kZ>},
    {0xFE0F, 0x9005, op::Lpm<1>, Pointer<kZ>},
    {0xFE0F, 0x9009, op::Indirect<false, 1>, Pointer<kY>},
    {0xFE0F, 0x900A, op::Indirect<false, -1>, Pointer<kY, -1>},
    {0xFE0F, 0x900C, op::Indirect<false, 0>, FixedPointer<kX>},
    {0xFE0F, 0x900D, op::Indirect<false, 1>, Pointer<kX>},
    {0xFE0F, 0x900E, op::Indirect<false, -1>, Pointer<kX, -1>},
    {0xFE0F, 0x900F, op::Pop, One},
    {0xFE0F, 0x9200, op::Direct<true>, Address},
    {0xFE0F, 0x9201, op::Indirect<true, 1>, Pointer<kZ>},
    {0xFE0F, 0x9202, op::Indirect<true, -1>, Pointer<kZ, -1>},
    {0xFE0F, 0x9209, op::Indirect<true, 1>, Pointer<kY>},
    {0xFE0F, 0x920A, op::Indirect<true, -1>, Pointer<kY, -1>},
    {0xFE0F, 0x920C, op::Indirect<true, 0>, FixedPointer<kX>},
    {0xFE0F, 0x920D, op::Indirect<true, 1>, Pointer<kX>},
    {0xFE0F, 0x920E, op::Indirect<true, -1>, Pointer<kX, -1>},
    {0xFE0F, 0x920F, op::Push, One},
    {0xFE0F, 0x9400, op::Compute<alu::Com>, One},
    {0xFE0F, 0x9401, op::Compute<alu::Neg>, One},
    {0xFE0F, 0x9402, op::Compute<alu::Swap>, One},
    {0xFE0F, 0x9403, op::Compute<alu::Inc>, One},
    {0xFE0F, 0x9405, op::Compute<alu::Asr>, One},
    {0xFE0F, 0x9406, op::Compute<alu::Lsr>, One},
    {0xFE0F, 0x9407, op::Compute<alu::Ror>, One},
    {0xFE0F, 0x940A, op::Compute<alu::Dec>, One},
    {0xFF8F, 0x9408, op::Bset, SregBit},
    {0xFF8F, 0x9488, op::Bclr, SregBit},
    {0xFFFF, 0x9409, op::JumpToZ<false>, OnlyZ},
    {0xFFFF, 0x9509, op::JumpToZ<true>, OnlyZ},
    {0xFFFF, 0x9508, op::Return<false>, None},
    {0xFFFF, 0x9518, op::Return<true>, None},
    {0xFFFF, 0x9588, op::Sleep, None},
    {0xFFFF, 0x95C8, op::Lpm<0>, OnlyZ},
    {0xFF00, 0x9600, op::ComputeWord<alu::Adiw>, PairAndConstant},
    {0xFF00, 0x9700, op::ComputeWord<alu::Sbiw>, PairAndConstant},
    {0xFF00, 0x9800, op::WriteIoBit<false>, IoBit},
    {0xFF00, 0x9900, op::SkipOnIoBit<false>, IoBit},
    {0xFF00, 0x9A00, op::WriteIoBit<true>, IoBit},
    {0xFF00, 0x9B00, op::SkipOnIoBit<true>, IoBit},
    {0xFE0F, 0xB60F, op::InSreg, One},
    {0xFE0F, 0xBE0F, op::OutSreg, One},
    {0xF800, 0xB000, op::In, Io},
    {0xF800, 0xB800, op::Out, Io},
    {0xF000, 0xC000, op::Rjmp, Far},
    {0xF000, 0xD000, op::Rcall, Far},
    {0xF000, 0xE000, op::Compute<alu::Mov, op::kConstant>, Constant},
    {0xFC00, 0xF000, op::Branch<true>, Near},
    {0xFC00, 0xF400, op::Branch<false>, Near},
    {0xFE08, 0xF800, op::Compute<alu::Bld, op::kConstant>, RegisterBit},
    {0xFE08, 0xFA00, op::Compute<alu::Bst, op::kConstant>, RegisterBit},
    {0xFE08, 0xFC00, op::SkipOnBit<false>, RegisterBit},
    {0xFE08, 0xFE00, op::SkipOnBit<true>, RegisterBit},
};

Instruction DecodeOne(const Site& site) {
  const Form* form =
      std::ranges::find_if(kForms, [&](const Form& f) { return (site.opcode & f.mask) == f.bits; });
  const Operands operands = form != std::end(kForms) ? form->operands(site) : std::nullopt;
  if (!operands) return {op::kDecline};
  return {form->run, static_cast<uint8_t>(operands->d), static_cast<uint8_t>(operands->r), operands->k};
}

}  // namespace

// Address 0 and the words that a skip can reach beyond flash are declined, so that Cpu can report them.
std::vector<Instruction> Decode(const Core& core) {
  const auto word = [&](unsigned at) { return core.flash[2 * at] | unsigned{core.flash[2 * at + 1]} << 8; };
  std::vector<Instruction> program(core.flash_words + 3, {op::kDecline});
  for (unsigned at = 1; at < core.flash_words; ++at) {
    program[at] = DecodeOne({core, static_cast<int>(at), word(at), word(at + 1)});
  }
  return program;
}

}  // namespace bc100::sim::mcu
