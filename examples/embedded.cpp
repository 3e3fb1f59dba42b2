// An application with a loop of its own, which gives the charger its turns. It runs a fan on PB6 during a
// fast charge and for ten seconds after. `make examples` links it with the charger as
// build/examples/embedded.elf.
#include <avr/io.h>
#include <avr/sleep.h>

#include "drivers/chip.h"
#include "src/link.h"

namespace {

constexpr uint8_t kFanMask = _BV(PB6);  // Check that nothing else on your board drives this pin.
constexpr uint16_t kRunOnTicks = bc100::Ticks(10000);

}  // namespace

int main() {
  bc100::ChipInit();
  DDRB |= kFanMask;  // After ChipInit(), which sets the whole port.

  uint16_t fan_ticks = 0;
  for (;;) {
    // ChipStep() runs the charger's Step() when a tick is due. Nothing else here may take over a millisecond.
    if (bc100::ChipStep()) {
      if (bc100_status.charger.state == bc100::State::kFastCharge) {
        fan_ticks = kRunOnTicks;
        PORTB |= kFanMask;
      } else if (fan_ticks != 0 && --fan_ticks == 0) {
        PORTB &= static_cast<uint8_t>(~kFanMask);
      }
    }
    // With nothing to charge, ChipSleep() powers down for seconds, in which no ticks would be counted.
    if (fan_ticks == 0) {
      bc100::ChipSleep();
    } else {
      MCUCR = _BV(SE) | SLEEP_MODE_IDLE;
      sleep_cpu();
    }
  }
}
