#include "src/fixed_point.h"

namespace bc100 {

__attribute__((noinline)) uint16_t Scale(uint16_t value, uint16_t numerator, uint8_t bits) {
  uint32_t sum = 0;
  do {
    if ((numerator & 1U) != 0) sum += value;
    sum >>= 1;
    numerator = U16(numerator >> 1);
  } while (--bits != 0);
  return U16(sum);
}

__attribute__((noinline)) uint16_t MulDiv(uint16_t a, uint16_t b, uint16_t divisor) {
  if (divisor == 0) return 0xFFFF;
  const uint32_t quotient = static_cast<uint32_t>(a) * b / divisor;
  return U16(quotient >> 16) != 0 ? 0xFFFF : U16(quotient);
}

}  // namespace bc100
