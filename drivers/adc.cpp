#include "drivers/adc.h"

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/pgmspace.h>

#include "src/features.h"
#include "src/fixed_point.h"

namespace bc100 {
namespace {

// 8 MHz / 64 / 49 is 2551 conversions a second. A long one takes 200 of those 392 us at 125 kHz.
constexpr uint8_t kTimerTop = 48;
constexpr uint8_t kAdcOn = _BV(ADEN) | _BV(ADATE) | _BV(ADIE) | _BV(ADPS2) | _BV(ADPS1);
constexpr uint8_t kTriggerOnTimer0A = _BV(ADTS1) | _BV(ADTS0);

constexpr uint8_t kReference = board::kInternalReference ? _BV(REFS1) : _BV(REFS0);
constexpr uint8_t kControlB = kTriggerOnTimer0A | (board::kInternalReference ? _BV(REFS2) : 0);
// MUX 0x3F against 1.1 V, which is the same REFS1 without REFS2.
constexpr uint8_t kDieMux = 0x1F;
constexpr uint8_t kDieControlB = _BV(MUX5) | kTriggerOnTimer0A;

constexpr uint8_t kCurrent = U8(AdcChannel::kCurrent);
constexpr uint8_t kVoltage = U8(AdcChannel::kVoltage);
constexpr uint8_t kSupply = U8(AdcChannel::kSupply);
constexpr uint8_t kFirstSlow = U8(AdcChannel::kNtc);
constexpr uint8_t kLastSlow = U8(feature::kDieSensor ? AdcChannel::kDie : AdcChannel::kRid);
constexpr uint8_t kOversampling = 4;

const uint8_t kMux[] PROGMEM = {
    kReference | board::kCurrentMux, kReference | board::kVoltageMux, kReference | board::kSupplyMux,
    kReference | board::kNtcMux,     kReference | board::kRidMux,     kReference | kDieMux,
};

RawReadings readings;
uint16_t sum;
uint8_t channel;
uint8_t slow_channel;
uint8_t conversions;
volatile bool tick_ready;

/// The order is current, voltage, one slow channel, supply. With the supply last, a tick that saw the effect
/// of a supply step also sees the step.
uint8_t NextChannel(uint8_t finished) {
  if (finished == kCurrent) return kVoltage;
  if (finished == kVoltage) {
    slow_channel = slow_channel == kLastSlow - kFirstSlow ? uint8_t{0} : U8(slow_channel + 1);
    return U8(kFirstSlow + slow_channel);
  }
  if (finished != kSupply) return kSupply;
  tick_ready = true;
  return kCurrent;
}

}  // namespace

void AdcInit() {
  DIDR0 = board::kAnalogPinsMask;
  TCCR0A = _BV(WGM00);  // CTC
  OCR0A = kTimerTop;
  TCCR0B = _BV(CS01) | _BV(CS00);
  ADMUX = kReference | board::kCurrentMux;
  ADCSRB = kControlB | _BV(BIN);
  AdcResume();
}

void AdcResume() {
  ADCSRA = kAdcOn;
  TIFR = _BV(OCF0A);  // The trigger is this flag's rising edge.
}

void AdcStop() { ADCSRA = 0; }

bool AdcTickIsReady() { return tick_ready; }

void AdcTickDone() { tick_ready = false; }

const RawReadings& AdcReadings() {
  __asm__ volatile("" ::: "memory");  // The interrupt writes them.
  return readings;
}

ISR(ADC_vect) {
  uint16_t counts = ADC;
  const uint8_t finished = channel;
  if (finished == kCurrent) counts ^= 0x200;  // Two's complement to offset binary.
  sum = U16(sum + counts);
  if (finished > kVoltage || ++conversions % kOversampling == 0) {
    readings.counts[finished] = sum;
    sum = 0;
    const uint8_t next = NextChannel(finished);
    channel = next;
    // Off and on again makes the next conversion a long one, as a new gain or reference needs.
    ADCSRA = 0;
    ADMUX = pgm_read_byte(&kMux[next]);
    ADCSRB = kControlB;
    if (next == kCurrent) ADCSRB |= _BV(BIN);
    if (feature::kDieSensor && next == U8(AdcChannel::kDie)) ADCSRB = kDieControlB;
    ADCSRA = kAdcOn;
  }
  // Last: were a late handler to abort a conversion with the flag left set, no trigger would come again.
  TIFR = _BV(OCF0A);
}

}  // namespace bc100
