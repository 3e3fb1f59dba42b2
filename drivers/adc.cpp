#include "drivers/adc.h"

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/pgmspace.h>

#include "src/base/fixed_point.h"
#include "src/features.h"

namespace bc100 {
namespace {

// 8 MHz / 64 / 49 is 2551 conversions a second. Each is the first after switching on, and so a long one, as a
// new gain or reference needs. It takes 200 of those 392 us at 125 kHz.
constexpr uint8_t kTimerTop = 48;

// It clears the flag too. While the link holds the handler up, the timer can start a second conversion, which
// would then be taken for the next channel's.
constexpr uint8_t kAdcOff = _BV(ADIF) | _BV(ADIE) | _BV(ADPS2) | _BV(ADPS1);

constexpr uint8_t kReference = board::kInternalReference ? _BV(REFS1) : _BV(REFS0);
constexpr uint8_t kRailReference = 0;
constexpr uint8_t kControlB = board::kInternalReference ? _BV(REFS2) : 0;
// MUX 0x3F against 1.1 V, which is the same REFS1 without REFS2.
constexpr uint8_t kDieMux = 0x1F;
constexpr uint8_t kDieControlB = _BV(MUX5);

// A tick has four slots: current, voltage, one slow channel, supply. With the supply last, a tick that saw
// the effect of a supply step also sees the step. The NTC has every other slow slot.
constexpr uint8_t kSlotsPerTick = 4;
constexpr uint8_t kSlots = (feature::kDieSensor ? 4 : 2) * kSlotsPerTick;
constexpr uint8_t kDieSlot = 14;

constexpr AdcChannel ChannelOf(uint8_t slot) {
  if (slot % kSlotsPerTick == 0) return AdcChannel::kCurrent;
  if (slot % kSlotsPerTick == 1) return AdcChannel::kVoltage;
  if (slot % kSlotsPerTick == 3) return AdcChannel::kSupply;
  if (slot / kSlotsPerTick % 2 == 0) return AdcChannel::kNtc;
  return slot == kDieSlot ? AdcChannel::kDie : AdcChannel::kRid;
}

/// For the start of each slot: where the last one's sum goes, in bytes, and the new one's ADMUX.
struct Scan {
  uint8_t bytes[2 * kSlots];
};

constexpr Scan MakeScan() {
  constexpr uint8_t kMux[] = {board::kCurrentMux, board::kVoltageMux, board::kSupplyMux,
                              board::kNtcMux,     board::kRidMux,     kDieMux};
  Scan scan{};
  for (uint8_t slot = 0; slot != kSlots; ++slot) {
    scan.bytes[2 * slot] = U8(sizeof(uint16_t) * U8(ChannelOf(U8((slot + kSlots - 1) % kSlots))));
    const AdcChannel channel = ChannelOf(slot);
    scan.bytes[2 * slot + 1] = (IsReadAgainstRail(channel) ? kRailReference : kReference) | kMux[U8(channel)];
  }
  return scan;
}

constexpr Scan kScan PROGMEM = MakeScan();

// The scan's position counts four for each slot. The first two slots take four conversions, the others one.
constexpr uint8_t kOversampling = 4;
constexpr uint8_t kInSingleSlot = 2 * kOversampling;

// A general-purpose I/O register costs half the flash and time of RAM.
inline volatile uint8_t& Position() { return GPIOR0; }

RawReadings readings;
uint16_t slot_sum;
volatile bool tick_ready;

}  // namespace

void AdcInit() {
  DIDR0 = board::kAnalogPinsMask;
  TCCR0A = _BV(WGM00);  // CTC
  OCR0A = kTimerTop;
  TCCR0B = _BV(CS01) | _BV(CS00);
  ADMUX = kReference | board::kCurrentMux;
  ADCSRB = kControlB | _BV(BIN);
  ADCSRA = kAdcOff;
  AdcResume();
}

void AdcResume() {
  TIFR = _BV(OCF0A);
  TIMSK = _BV(OCIE0A);
}

void AdcStop() {
  TIMSK = 0;
  ADCSRA = kAdcOff;
}

void WaitOnScanTimer(uint8_t counts) {
  AdcStop();
  TCNT0L = U8(kTimerTop - counts);  // From above the top, it goes round by way of zero.
  TIFR = _BV(OCF0A);
  sei();
  loop_until_bit_is_set(TIFR, OCF0A);
  AdcResume();
}

bool AdcTickIsReady() { return tick_ready; }

void AdcTickDone() { tick_ready = false; }

const RawReadings& AdcReadings() {
  __asm__ volatile("" ::: "memory");  // The interrupt writes them.
  return readings;
}

// Each sbi changes no register and no flag.
ISR(TIMER0_COMPA_vect, ISR_NAKED) {
  ADCSRA |= _BV(ADEN);
  ADCSRA |= _BV(ADSC);
  reti();
}

ISR(ADC_vect) {
  uint16_t sum = ADC;
  ADCSRA = kAdcOff;
  if (bit_is_set(ADCSRB, BIN)) sum ^= 0x200;  // Two's complement to offset binary.
  sum = U16(sum + slot_sum);
  uint8_t position = Position();
  if ((position & kInSingleSlot) != 0) position |= kOversampling - 1;
  Position() = ++position;

  if (position % kOversampling == 0) {
    const uint16_t entry = pgm_read_word(&kScan.bytes[U8(position / 2) % sizeof(kScan)]);
    *reinterpret_cast<uint16_t*>(reinterpret_cast<uint8_t*>(&readings) + LowByte(entry)) = sum;
    sum = 0;
    ADMUX = HighByte(entry);
    ADCSRB = kControlB;
    if (position % (kSlotsPerTick * kOversampling) == 0) {
      ADCSRB |= _BV(BIN);
      tick_ready = true;
    }
    if (feature::kDieSensor && position % (kSlots * kOversampling) == kDieSlot * kOversampling) {
      ADCSRB = kDieControlB;
    }
  }
  slot_sum = sum;
}

}  // namespace bc100
