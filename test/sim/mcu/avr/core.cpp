// The CPU, interrupts, ports, clock and resets.
#include "test/sim/mcu/avr/harness.h"

#include <avr/pgmspace.h>
#include <avr/power.h>

ISR(TIMER0_OVF_vect, ISR_NAKED) {
  Mark();
  reti();
}
ISR(TIMER0_COMPA_vect) { Report(TIMER0_COMPA_vect_num); }
ISR(PCINT_vect) { Report(PCINT_vect_num); }
ISR(EE_RDY_vect, ISR_NAKED) {
  Mark();
  reti();
}

static void RaiseTimerFlags() {
  TCCR0B = _BV(CS00);
  _delay_us(100);
  TCCR0B = 0;
}

CASE(Idle) {}

CASE(ReportResetFlags) {
  Report(MCUSR);
  MCUSR = 0;
  Mark();
}

CASE(ReportResetValues) {
  Report(PCMSK0);
  Report(PCMSK1);
  Report(OCR1C);
  Report(CLKPR);
  Report(GPIOR0);
  GPIOR0 = 0x55;
  Report(GPIOR0);
}

CASE(MarkOneMillisecond) {
  Mark();
  __builtin_avr_delay_cycles(7998);
  Mark();
}

CASE(DivideClockByFour) {
  CLKPR = 1;  // Not unlocked, so ignored.
  MarkOneMillisecond();
  clock_prescale_set(clock_div_4);
  MarkOneMillisecond();
}

CASE(EnableAfterFlag) {
  RaiseTimerFlags();
  sei();
  Mark();
  TIMSK = _BV(TOIE0);
  Mark();
  Report(TIFR & _BV(TOV0));
}

CASE(SeiThenCli) {
  RaiseTimerFlags();
  TIMSK = _BV(TOIE0);
  sei();
  cli();
  TIMSK = 0;
}

CASE(InstructionBetweenInterrupts) {
  EECR = _BV(EERIE);
  asm volatile("sei\n nop\n nop\n nop\n cli");
  EECR = 0;
}

CASE(TwoPending) {
  RaiseTimerFlags();
  TIMSK = _BV(OCIE0A);
  PCMSK0 = _BV(PCINT0);
  GIMSK = _BV(PCIE1);
  PORTA = _BV(PA0);
}

CASE(OverflowWhileAsleep) {
  TIMSK = _BV(TOIE0);
  TCCR0B = _BV(CS01);
  SleepForEver(arguments[0]);
}

CASE(SleepWithoutEnable) {
  sleep_cpu();
  Mark();
}

CASE(WakeOnPinChange) {
  PCMSK0 = _BV(PCINT1);
  PCMSK1 = _BV(PCINT8);
  GIMSK = arguments[0];
  SleepForEver(SLEEP_MODE_PWR_DOWN);
}

CASE(CountInMainLoop) {
  TIMSK = _BV(TOIE0);
  TCCR0B = _BV(CS01);
  for (;;) {
    Sleep(SLEEP_MODE_IDLE);
    ++arguments[3];
  }
}

CASE(SetPortA) {
  DDRA = arguments[0];
  PORTA = arguments[1];
  MCUCR = arguments[2];
  DIDR0 = arguments[3];
  _delay_us(1);
  Report(PINA);
  for (;;) {
  }
}

CASE(ReadBackAtOnce) {
  DDRA = 0xFF;
  uint8_t at_once;
  uint8_t later;
  asm volatile("out %2, %3\n in %0, %4\n in %1, %4"
               : "=&r"(at_once), "=&r"(later)
               : "I"(_SFR_IO_ADDR(PORTA)), "r"(uint8_t{0x0F}), "I"(_SFR_IO_ADDR(PINA)));
  Report(at_once);
  Report(later);
  PINA |= _BV(PA0);
  Report(PORTA);
}

// Pushes down to the address in the first two arguments, and pops again.
CASE(PushTo) {
  const uint16_t goal = static_cast<uint16_t>(arguments[0] | arguments[1] << 8);
  const uint16_t start = SP;
  while (SP != goal) asm volatile("push r1" ::: "memory");
  while (SP != start) asm volatile("pop r0" ::: "memory");
}

CASE(SkipAdiw) {
  uint16_t value = arguments[0];
  Mark();
  asm volatile("sbrc %A0, 0\n adiw %0, 15\n adiw %0, 1" : "+w"(value));
  Mark();
  Report(value);
}

CASE(Multiply) { asm volatile(".word 0x9C00"); }
CASE(LongJump) { asm volatile(".word 0x940C, 0x0040"); }
CASE(SelfProgram) { asm volatile("spm"); }
CASE(WriteBeyondSram) { *reinterpret_cast<volatile uint8_t*>(RAMEND + 1) = 0; }
CASE(JumpIntoErasedFlash) { reinterpret_cast<void (*)()>(FLASHEND / 2 - 4)(); }
CASE(JumpBeyondFlash) { reinterpret_cast<void (*)()>(FLASHEND / 2 + 100)(); }
CASE(TakeUnhandledInterrupt) {
  RaiseTimerFlags();
  TIMSK = _BV(OCIE0B);
}
CASE(UnbalanceStack) { asm volatile("1: push r1\n rjmp 1b"); }
CASE(WriteRegister) { _SFR_MEM8(arguments[0] + __SFR_OFFSET) = arguments[1]; }
CASE(ReadOwnCode) { Report(pgm_read_word(2 * reinterpret_cast<uint16_t>(Multiply))); }
