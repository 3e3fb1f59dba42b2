#include "sim/master/master.h"

#include <fmt/format.h>

#include <chrono>

#include "bc100/names.h"
#include "sim/master/spi_pins.h"

namespace bc100::sim {
namespace {

/// More than the bench can overrun a time by.
constexpr Duration kOverrun = std::chrono::microseconds{2};

std::string Describe(const Status& status) {
  const BayStatus& bay = status.bays[status.charger.active_bay % kBayCount];
  return fmt::format("{}, {} mV, {} mA, {} mAh", Name(status.charger.state), bay.rest_mv, bay.current_ma,
                     bay.charge_mah);
}

}  // namespace

SpiPort::SpiPort(Bench& bench, double clock_hz) : bench_{bench}, half_period_{FromSeconds(0.5 / clock_hz)} {
  bench_.chip().SetPin(kSckPin, Level::kLow);
}

uint8_t SpiPort::Transfer(uint8_t byte) {
  unsigned received = 0;
  for (unsigned mask = 0x80; mask != 0; mask >>= 1U) {
    if (TransferBit((byte & mask) != 0)) received |= mask;
  }
  if (observer_) observer_(byte, static_cast<uint8_t>(received));
  return static_cast<uint8_t>(received);
}

void SpiPort::DelayUs(uint16_t us) { Wait(std::chrono::microseconds{us}); }

bool SpiPort::TransferBit(bool bit) {
  Attiny& chip = bench_.chip();
  chip.SetPin(kMosiPin, ToLevel(bit));
  Wait(half_period_);
  const bool received = chip.is_high(kMisoPin);
  chip.SetPin(kSckPin, Level::kHigh);
  Wait(half_period_);
  chip.SetPin(kSckPin, Level::kLow);
  return received;
}

void SpiPort::Wait(Duration duration) {
  // Counting from when the last wait was due keeps the overruns from slowing the clock.
  const Duration now = bench_.now();
  if (now > due_ + kOverrun) due_ = now;
  due_ += duration;
  if (due_ > now) bench_.RunTo(due_);
}

std::string Perform(Bench& bench, const MasterRequest& request) {
  Master master{bench};
  if (!request.command) {
    const Reply<Status> status = master.ReadStatus();
    return status ? Describe(status.value) : Name(status.error);
  }
  const Reply<uint16_t> reply = master.Execute(*request.command, request.a, request.b);
  const bool reads = request.command == Command::kReadAdc || request.command == Command::kReadEeprom;
  return reply && reads ? fmt::format("{}", reply.value) : Name(reply.error);
}

}  // namespace bc100::sim
