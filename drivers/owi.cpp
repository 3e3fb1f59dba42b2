// The 1-Wire part of src/base/hal.h. Every time holds with the clock 10 % off either way. The link at full
// speed takes almost half of the CPU, so the times that have an upper limit are kept by a timer.
#include <avr/interrupt.h>
#include <avr/io.h>
#include <util/delay_basic.h>

#include "drivers/adc.h"
#include "drivers/pins.h"
#include "src/base/fixed_point.h"
#include "src/base/hal.h"

namespace bc100 {
namespace hal {
namespace {

void PullLow(bool low) { SetPin(DDRA, board::kOneWireMask, low); }
bool LineIsHigh() { return (PINA & board::kOneWireMask) != 0; }

/// Up to 95 us, at three cycles a turn.
__attribute__((always_inline)) inline void ShortDelay(uint8_t us) { _delay_loop_1(U8(us * 8U / 3)); }

}  // namespace

bool OneWireReset() {
  PullLow(true);
  WaitOnScanTimer(536 / kScanTimerUs);
  PullLow(false);
  WaitOnScanTimer(536 / kScanTimerUs);
  return LineIsHigh();
}

uint8_t OneWireExchange(uint8_t byte) {
  for (uint8_t slots = 8; slots != 0; --slots) {
    // The sample is due within 15 us. Interrupts are off for those 12 us only.
    cli();
    PullLow(true);
    ShortDelay(2);
    if ((byte & 1U) != 0) PullLow(false);
    ShortDelay(9);
    byte /= 2;
    if (LineIsHigh()) byte |= 0x80U;
    WaitOnScanTimer(56 / kScanTimerUs);
    PullLow(false);
    ShortDelay(6);
  }
  return byte;
}

}  // namespace hal
}  // namespace bc100
