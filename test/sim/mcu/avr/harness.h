// What every probe program shares. The host names a case by its symbol, and reads back what it reported.
#pragma once

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdint.h>
#include <util/delay.h>

#define NOINIT __attribute__((used, section(".noinit")))
#define INLINE inline __attribute__((always_inline))
#define CASE(name) extern "C" __attribute__((used)) void name()

// 8 MHz, the shortest start-up, brown-out at 2.7 V.
FUSES = {0xC2, 0xDD, 0xFF};

// NOLINTBEGIN(misc-definitions-in-headers): each probe program is one source file.

// The host sets these after power-on, and they outlast a reset.
extern "C" {
void (*volatile entry)() NOINIT;
volatile uint8_t arguments[4] NOINIT;
volatile uint8_t result_count NOINIT;
volatile uint16_t results[16] NOINIT;
}

static inline void Report(uint16_t value) {
  const uint8_t count = result_count;
  if (count == sizeof results / sizeof results[0]) return;
  results[count] = value;
  result_count = static_cast<uint8_t>(count + 1);
}

/// Toggles PB6, in two cycles. The host notes when.
static INLINE void Mark() { PINB |= _BV(PB6); }

static INLINE void Sleep(uint8_t mode) {
  MCUCR = static_cast<uint8_t>(_BV(SE) | mode);
  sei();
  sleep_cpu();
}

[[noreturn]] static INLINE void SleepForEver(uint8_t mode) {
  for (;;) Sleep(mode);
}

int main() {
  DDRB = _BV(PB6);
  entry();
  SleepForEver(SLEEP_MODE_IDLE);
}

// NOLINTEND(misc-definitions-in-headers)
