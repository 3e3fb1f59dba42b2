// The relays, the discharge load and the LED.
#pragma once

#include <avr/io.h>

#include "src/features.h"

namespace bc100 {

/// With a one-bit mask this is a single instruction, which no interrupt can split.
__attribute__((always_inline)) inline void SetPin(volatile uint8_t& port, uint8_t mask, bool on) {
  if (mask == 0) return;
  if (on) {
    port |= mask;
  } else {
    port &= static_cast<uint8_t>(~mask);
  }
}

inline void PinsInit() {
  DDRB = board::kRelayAMask | board::kRelayBMask | board::kLedMask;
  SetPin(DDRA, board::kLoadMask, true);
}

/// Bit 0 is bay A's, bit 1 bay B's. Any other value opens both.
inline void SetRelays(uint8_t relays) {
  SetPin(PORTB, board::kRelayAMask, relays == 1);
  SetPin(PORTB, board::kRelayBMask, relays == 2);
}

inline void SetLoad(bool on) { SetPin(PORTA, board::kLoadMask, on); }
inline void SetLed(bool on) { SetPin(PORTB, board::kLedMask, on); }

}  // namespace bc100
