// Multiplication and division for a chip that has neither.
#pragma once

#include <stdint.h>

namespace bc100 {

/// value * numerator / 2^bits, rounded down, for a numerator below 2^bits and 1 to 16 bits.
uint16_t Scale(uint16_t value, uint16_t numerator, uint8_t bits);

/// a * b / divisor, rounded down. 65535 if that does not fit, or if the divisor is 0.
uint16_t MulDiv(uint16_t a, uint16_t b, uint16_t divisor);

/// A sum in 256ths, so that the sum of 256 values has their mean in `whole`.
struct Sum {
  uint16_t whole;
  uint8_t fraction;
};

void Accumulate(Sum& sum, int16_t value);

template <typename T>
constexpr T Min(T a, T b) {
  return b < a ? b : a;
}

// Sums wrap at 16 bits on the chip. These casts make the host's do the same.
template <typename T>
constexpr uint8_t U8(T value) {
  return static_cast<uint8_t>(value);
}
template <typename T>
constexpr uint16_t U16(T value) {
  return static_cast<uint16_t>(value);
}
template <typename T>
constexpr int16_t I16(T value) {
  return static_cast<int16_t>(value);
}

inline void ClearBits(uint8_t& flags, uint8_t bits) { flags = U8(flags & ~bits); }

/// Whether -bound <= value <= bound, in one comparison.
constexpr bool IsWithin(int16_t value, uint16_t bound) { return U16(U16(value) + bound) <= U16(2 * bound); }

}  // namespace bc100
