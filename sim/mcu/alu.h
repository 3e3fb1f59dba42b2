// The arithmetic of AVR instructions, with its effect on SREG.
#pragma once

#include <array>
#include <cstdint>

namespace bc100::sim::mcu::alu {

enum Flag : unsigned {
  kC = 0x01,
  kZ = 0x02,
  kN = 0x04,
  kV = 0x08,
  kS = 0x10,
  kH = 0x20,
  kT = 0x40,
  kI = 0x80
};

/// Only the low 8 bits of `value` count, or 16 for a word.
struct Result {
  unsigned value;
  unsigned sreg;
};

// S is N xor V. Each table sets S along with its own one of the two, so that xor joins them.
inline constexpr auto kFlagsOfValue = [] {
  std::array<uint8_t, 256> flags{kZ};
  for (unsigned value = 0x80; value < flags.size(); ++value) flags[value] = kN | kS;
  return flags;
}();

/// By the carries into bits 4 to 8.
inline constexpr auto kFlagsOfCarries = [] {
  std::array<uint8_t, 32> flags{};
  for (unsigned carries = 0; carries < flags.size(); ++carries) {
    const unsigned out = carries >> 4;
    flags[carries] =
        static_cast<uint8_t>((carries & 1) * kH | out * kC | ((carries >> 3 & 1) ^ out) * (kV | kS));
  }
  return flags;
}();

inline Result Sum(unsigned a, unsigned b, unsigned value, unsigned sreg) {
  return {value,
          (sreg & (kI | kT)) | (kFlagsOfCarries[(a ^ b ^ value) >> 4 & 31] ^ kFlagsOfValue[value & 0xFF])};
}
inline Result Add(unsigned a, unsigned b, unsigned sreg) { return Sum(a, b, a + b, sreg); }
inline Result Adc(unsigned a, unsigned b, unsigned sreg) { return Sum(a, b, a + b + (sreg & kC), sreg); }
inline Result Sub(unsigned a, unsigned b, unsigned sreg) { return Sum(a, b, a - b, sreg); }
inline Result Sbc(unsigned a, unsigned b, unsigned sreg) {
  const Result result = Sum(a, b, a - b - (sreg & kC), sreg);
  return {result.value, result.sreg & (sreg | ~kZ)};
}
inline Result Neg(unsigned a, unsigned /*b*/, unsigned sreg) { return Sub(0, a, sreg); }

inline Result WordSum(unsigned a, unsigned b, unsigned value, unsigned sreg) {
  const unsigned carries = (a ^ b ^ value) >> 12 & 0x18;
  const unsigned squeezed = (value >> 8 & 0xFF) | ((value & 0xFF) != 0 ? 1 : 0);
  return {value, (sreg & (kI | kT | kH)) | (kFlagsOfCarries[carries] ^ kFlagsOfValue[squeezed])};
}
inline Result Adiw(unsigned a, unsigned b, unsigned sreg) { return WordSum(a, b, a + b, sreg); }
inline Result Sbiw(unsigned a, unsigned b, unsigned sreg) { return WordSum(a, b, a - b, sreg); }

inline Result Logical(unsigned value, unsigned sreg, bool overflow = false) {
  return {value, (sreg & (kI | kT | kH | kC)) | (kFlagsOfValue[value & 0xFF] ^ (overflow ? kV | kS : 0))};
}
inline Result And(unsigned a, unsigned b, unsigned sreg) { return Logical(a & b, sreg); }
inline Result Or(unsigned a, unsigned b, unsigned sreg) { return Logical(a | b, sreg); }
inline Result Eor(unsigned a, unsigned b, unsigned sreg) { return Logical(a ^ b, sreg); }
inline Result Com(unsigned a, unsigned /*b*/, unsigned sreg) { return Logical(~a, sreg | kC); }
inline Result Inc(unsigned a, unsigned /*b*/, unsigned sreg) { return Logical(a + 1, sreg, a == 0x7F); }
inline Result Dec(unsigned a, unsigned /*b*/, unsigned sreg) { return Logical(a - 1, sreg, a == 0x80); }

/// By the result of a shift to the right, with the bit that fell out below it. V is N xor C, so S equals C.
inline constexpr auto kFlagsOfShift = [] {
  std::array<uint8_t, 512> flags{};
  for (unsigned bits = 0; bits < flags.size(); ++bits) {
    flags[bits] =
        static_cast<uint8_t>(((bits & 1) * (kC | kV | kS) ^ (bits >> 8) * (kN | kV)) | (bits < 2 ? kZ : 0U));
  }
  return flags;
}();

inline Result ShiftRight(unsigned a, unsigned top, unsigned sreg) {
  const unsigned bits = top << 8 | a;
  return {bits >> 1, (sreg & (kI | kT | kH)) | kFlagsOfShift[bits]};
}
inline Result Lsr(unsigned a, unsigned /*b*/, unsigned sreg) { return ShiftRight(a, 0, sreg); }
inline Result Asr(unsigned a, unsigned /*b*/, unsigned sreg) { return ShiftRight(a, a >> 7, sreg); }
inline Result Ror(unsigned a, unsigned /*b*/, unsigned sreg) { return ShiftRight(a, sreg & kC, sreg); }

inline Result Mov(unsigned /*a*/, unsigned b, unsigned sreg) { return {b, sreg}; }
inline Result Swap(unsigned a, unsigned /*b*/, unsigned sreg) { return {a << 4 | a >> 4, sreg}; }
inline Result Bld(unsigned a, unsigned mask, unsigned sreg) {
  return {(sreg & kT) != 0 ? a | mask : a & ~mask, sreg};
}
inline Result Bst(unsigned a, unsigned mask, unsigned sreg) {
  return {a, (a & mask) != 0 ? sreg | kT : sreg & ~kT};
}

}  // namespace bc100::sim::mcu::alu
