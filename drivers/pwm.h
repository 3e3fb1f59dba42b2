// The buck converter's PWM: Timer1 on the 64 MHz PLL, 250 kHz, 8 bits, on OC1B.
#pragma once

#include <avr/io.h>
#include <util/delay_basic.h>

namespace bc100 {

inline void PwmInit() {
  PLLCSR = _BV(PLLE);
  _delay_loop_2(
      120 *
      (F_CPU / 4'000'000));  // PLOCK means nothing for the first 100 us, and the clock may be 10 % fast.
  loop_until_bit_is_set(PLLCSR, PLOCK);
  PLLCSR = _BV(PLLE) | _BV(PCKE);
  TCCR1B = _BV(CS10);  // TOP is 255 from reset.
  DDRB |= _BV(PB3);
}

inline void PwmSet(uint8_t duty) {
  OCR1B = duty;
  // A compare value of 0 may still give a spike. Handing the pin back to its port is surely off.
  TCCR1A = duty != 0 ? _BV(COM1B1) | _BV(PWM1B) : _BV(PWM1B);
}

}  // namespace bc100
