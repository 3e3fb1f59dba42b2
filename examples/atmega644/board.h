// The ATmega644's side of a console: SPI master, UART 0 on stdout, and a one-second clock.
//
//     PB4 SS (held high, not wired)   PB5 MOSI   PB6 MISO   PB7 SCK   PD0 RXD   PD1 TXD, 38400 8N1
#pragma once

#include <stdint.h>

namespace board {

void Init();

/// What bc100::Client needs.
struct SpiPort {
  static uint8_t Transfer(uint8_t byte);
  static void DelayUs(uint16_t us);
};

/// The next typed character, or -1.
int ReadCharacter();

/// True once a second.
bool TakeSecond();

/// Sleeps until there may be a character or a second to take.
void Sleep();

}  // namespace board
