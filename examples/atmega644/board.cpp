#include "board.h"

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdio.h>
#include <util/delay_basic.h>

#define BAUD 38400
#include <util/setbaud.h>

namespace board {
namespace {

static_assert(F_CPU == 8000000, "the SPI divider and DelayUs() are for 8 MHz");

constexpr uint16_t kTimerPrescaler = 256;
constexpr uint8_t kDelayLoopsPerUs = 2;

// The indices wrap by themselves. Typing goes on while the main loop waits for the charger.
volatile char typed[256];
volatile uint8_t typed_in;
volatile uint8_t typed_out;
volatile bool second_passed = true;

FILE uart;  // NOLINT(misc-non-copyable-objects): avr-libc's way to a stream with no heap

void Send(char character) {
  loop_until_bit_is_set(UCSR0A, UDRE0);
  UDR0 = static_cast<uint8_t>(character);
}

int Put(char character, FILE* /*stream*/) {
  if (character == '\n') Send('\r');
  Send(character);
  return 0;
}

}  // namespace

void Init() {
  // A low SS would turn the master into a slave.
  PORTB = _BV(PB4);
  DDRB = _BV(PB4) | _BV(PB5) | _BV(PB7);
  SPCR = _BV(SPE) | _BV(MSTR) | _BV(SPR0);
  SPSR = _BV(SPI2X);

  UBRR0H = UBRRH_VALUE;
  UBRR0L = UBRRL_VALUE;
  UCSR0B = _BV(RXCIE0) | _BV(RXEN0) | _BV(TXEN0);
  fdev_setup_stream(&uart, Put, nullptr, _FDEV_SETUP_WRITE);
  stdout = &uart;

  TCCR1B = _BV(WGM12) | _BV(CS12);
  OCR1A = F_CPU / kTimerPrescaler - 1;
  TIMSK1 = _BV(OCIE1A);

  sleep_enable();
  sei();
}

uint8_t SpiPort::Transfer(uint8_t byte) {
  SPDR = byte;
  loop_until_bit_is_set(SPSR, SPIF);
  return SPDR;
}

void SpiPort::DelayUs(uint16_t us) {
  if (us != 0) _delay_loop_2(us * kDelayLoopsPerUs);  // The client asks for at most 1000.
}

int ReadCharacter() {
  if (typed_out == typed_in) return -1;
  return static_cast<uint8_t>(typed[typed_out++]);
}

bool TakeSecond() {
  if (!second_passed) return false;
  second_passed = false;
  return true;
}

void Sleep() {
  cli();
  if (!second_passed && typed_out == typed_in) {
    sei();  // Takes effect after the next instruction, so no wake-up is missed.
    sleep_cpu();
  }
  sei();
}

}  // namespace board

ISR(USART0_RX_vect) {
  const auto character = static_cast<char>(UDR0);
  if (static_cast<uint8_t>(board::typed_in + 1) != board::typed_out)
    board::typed[board::typed_in++] = character;
}

ISR(TIMER1_COMPA_vect) { board::second_passed = true; }
