#include "sim/host/host_chip.h"

#include <algorithm>
#include <stdexcept>

#include "sim/board/board.h"
#include "sim/master/spi_pins.h"
#include "sim/mcu/part.h"
#include "sim/mcu/watchdog.h"

namespace bc100::sim::host {
namespace {

// What the shipped fuses and drivers/ make of the chip.
constexpr double kClockHz = 8e6;
constexpr double kPwmHz = 250e3;
constexpr double kConversionUs = 392;
constexpr int kConversionsPerTick = 10;
constexpr int kOversampling = 4;
constexpr double kEepromWriteUs = 3400;
constexpr unsigned kWatchdogCycles = 16'384;
constexpr unsigned kStartUpWatchdogCycles = 8192;
constexpr double kBrownOutVolts = 2.7;
constexpr double kBrownOutHysteresisVolts = 0.05;

constexpr uint8_t kRailReference = 0;
constexpr uint8_t kExternalReference = 1;
constexpr uint8_t kBandGapReference = 2;
constexpr uint8_t kInternalReference = 6;
constexpr uint8_t kDieMux = 0x3F;

/// Unwinds the logic when the chip is reset while it waits.
struct ResetWhileWaiting {};

constexpr std::size_t Place(auto enumerator) { return static_cast<std::size_t>(enumerator); }

}  // namespace

HostChip::HostChip(LogicMaker make_logic, Sampling sampling, const ChipOptions& options, Wiring& wiring)
    : options_{options},
      wiring_{wiring},
      random_{options.seed},
      analog_{options_, wiring, [this] { return static_cast<uint8_t>(random_()); }},
      eeprom_(FactsOf(options.part).eeprom_bytes, 0xFF),
      eeprom_writes_(eeprom_.size()),
      logic_{make_logic(*this)} {
  eeprom_bytes = eeprom_;
  SetClockErrors(options.clock_error, options.watchdog_error);
  PlanScan(sampling);
}

// Times count from the moment at which a tick's outputs reach the pins. On the chip the first conversion of
// the current is taken at about that moment, since the logic runs meanwhile.
void HostChip::PlanScan(Sampling sampling) {
  const AdcWiring adc = logic_->adc_wiring();
  for (std::size_t channel = 0; channel < adc.mux.size(); ++channel) {
    selections_[channel] = {.mux = adc.mux[channel],
                            .reference = adc.internal_reference ? kInternalReference : kExternalReference,
                            .bipolar = channel == Place(AdcChannel::kCurrent)};
  }
  selections_[Place(AdcChannel::kNtc)].reference = kRailReference;
  if (adc.internal_reference) selections_[Place(AdcChannel::kRid)].reference = kRailReference;
  selections_[Place(AdcChannel::kDie)] = {.mux = kDieMux, .reference = kBandGapReference};
  has_die_sensor_ = adc.die_sensor;

  const int together = sampling == Sampling::kTogether ? kOversampling : 1;
  before_scan_us_ = (together - 1) * kConversionUs / 2;
  for (const AdcChannel channel : {AdcChannel::kCurrent, AdcChannel::kVoltage}) {
    for (int done = 0; done < kOversampling; done += together) {
      scan_.push_back({channel, together, together * kConversionUs});
    }
  }
  scan_.back().then_us += (kConversionsPerTick - 2 * kOversampling) * kConversionUs - before_scan_us_;
}

void HostChip::SetClockErrors(double clock_error, double watchdog_error) {
  options_.clock_error = clock_error;
  options_.watchdog_error = watchdog_error;
  ns_per_us_ = 1000 / (1 + clock_error);
}

Time HostChip::WatchdogPeriod() const { return mcu::WatchdogTime(kWatchdogCycles, options_.watchdog_error); }
double HostChip::clock_hz() const { return kClockHz * (1 + options_.clock_error); }

void HostChip::RunUntil(Time end) {
  for (stopping_ = false; !stopping_;) {
    if (!timers_.empty() && timers_.begin()->first.first <= std::min(due_, end)) {
      FireFirstTimer();
    } else if (due_ <= end) {
      now_ = due_;
      Advance();
    } else {
      now_ = std::max(now_, end);
      return;
    }
  }
}

Microcontroller::TimerId HostChip::At(Time when, std::function<void()> callback) {
  timers_.emplace(std::pair{when, ++last_timer_}, std::move(callback));
  return last_timer_;
}

void HostChip::Cancel(TimerId timer) {
  std::erase_if(timers_, [timer](const auto& entry) { return entry.first.second == timer; });
}

void HostChip::FireFirstTimer() {
  const auto timer = timers_.extract(timers_.begin());
  now_ = std::max(now_, timer.key().first);
  timer.mapped()();
}

void HostChip::Wait(Time duration) {
  const Time end = now_ + duration;
  while (!timers_.empty() && timers_.begin()->first.first <= end) {
    FireFirstTimer();
    if (activity_ != Activity::kScanning) throw ResetWhileWaiting{};
  }
  now_ = end;
}

void HostChip::Begin(Activity activity, Time lasts) {
  activity_ = activity;
  due_ = now_ + lasts;
}

void HostChip::Advance() {
  switch (activity_) {
    case Activity::kOff: break;
    case Activity::kStarting:
      logic_->Restart(by_watchdog_);
      for (Watch& watch : watches_) watch.seen = *watch.byte;
      return BeginTick();
    case Activity::kNapping: Apply(logic_->Nap()); return BeginTick();
    case Activity::kStalled: return Restart(ResetCause::kWatchdog);
    case Activity::kScanning: {
      if (scan_position_ == scan_.size()) return FinishTick();
      const ScanStep& step = scan_[scan_position_++];
      uint16_t& sum = counts_[Place(step.channel)];
      sum = static_cast<uint16_t>(sum + Convert(step.channel, step.conversions));
      due_ += Clocked(step.then_us);
    }
  }
}

void HostChip::BeginTick() {
  if (usi_edges_ == 0 && logic_->MayNap()) return Begin(Activity::kNapping, WatchdogPeriod());
  scan_position_ = 0;
  counts_[Place(AdcChannel::kCurrent)] = counts_[Place(AdcChannel::kVoltage)] = 0;
  Begin(Activity::kScanning, Clocked(before_scan_us_));
}

uint16_t HostChip::Convert(AdcChannel channel, int conversions) {
  return static_cast<uint16_t>(analog_.SampleSum(selections_[Place(channel)], conversions));
}

void HostChip::FinishTick() {
  const AdcChannel other = has_die_sensor_ && ticks_ % 4 == 3 ? AdcChannel::kDie : AdcChannel::kRid;
  for (const AdcChannel channel : {ticks_ % 2 == 0 ? AdcChannel::kNtc : other, AdcChannel::kSupply}) {
    counts_[Place(channel)] = Convert(channel, 1);
  }
  ++ticks_;

  const Time began = now_;
  try {
    Apply(logic_->Step(counts_));
  } catch (const ResetWhileWaiting&) {
    return;
  }
  if (now_ != began && now_ - began > WatchdogPeriod()) return Restart(ResetCause::kWatchdog);
  if (logic_->TickLink(usi_edges_ != 0)) usi_edges_ = 0;
  for (Watch& watch : watches_) {
    if (std::exchange(watch.seen, *watch.byte) != *watch.byte) watch.callback();
  }
  BeginTick();
}

void HostChip::Apply(const Outputs& outputs) {
  const Outputs before = std::exchange(outputs_, outputs);
  if (outputs.duty != before.duty) {
    const Pwm running{(outputs.duty + 1) / 256.0, kPwmHz * (1 + options_.clock_error)};
    wiring_.OnPwm(kPwmPin, outputs.duty != 0 ? running : Pwm{});
  }
  const auto drive = [&](Pin pin, bool Outputs::*high) {
    if (outputs.*high != before.*high) wiring_.OnDrive(pin, outputs.*high ? Drive::kHigh : Drive::kLow);
  };
  drive(kLoadPin, &Outputs::load);
  drive(RelayPin(Bay::kA), &Outputs::relay_a);
  drive(RelayPin(Bay::kB), &Outputs::relay_b);
  drive(kLedPin, &Outputs::led);
}

void HostChip::PowerOn() {
  powered_ = true;
  if (options_.vcc_volts >= kBrownOutVolts + kBrownOutHysteresisVolts / 2) Restart(ResetCause::kPowerOn);
}

void HostChip::PowerOff() {
  powered_ = false;
  if (std::exchange(eeprom_busy, false)) {
    Cancel(write_.timer);
    eeprom_[write_.address] = static_cast<uint8_t>(write_.value | random_());
  }
  HoldInReset();
}

void HostChip::SetVcc(double volts) {
  options_.vcc_volts = volts;
  if (!powered_) return;
  if (activity_ == Activity::kOff) {
    if (volts >= kBrownOutVolts + kBrownOutHysteresisVolts / 2) Restart(ResetCause::kBrownOut);
  } else if (volts < kBrownOutVolts - kBrownOutHysteresisVolts / 2) {
    HoldInReset();
  }
}

void HostChip::Reset() {
  if (activity_ != Activity::kOff) Restart(ResetCause::kExternal);
}

void HostChip::HoldInReset() {
  activity_ = Activity::kOff;
  due_ = Time::max();
  counts_ = {};
  ticks_ = 0;
  usi_data_ = 0;
  usi_edges_ = 0;
  Apply({});
  wiring_.OnDrive(kOneWirePin, Drive::kFloating);
}

void HostChip::Restart(ResetCause cause) {
  HoldInReset();
  by_watchdog_ = cause == ResetCause::kWatchdog;
  Begin(Activity::kStarting, mcu::WatchdogTime(kStartUpWatchdogCycles, options_.watchdog_error));
  wiring_.OnReset(cause);
}

void HostChip::HangMainLoop() {
  if (activity_ == Activity::kScanning || activity_ == Activity::kNapping) {
    Begin(Activity::kStalled, WatchdogPeriod());
  }
}

CpuState HostChip::state() const {
  switch (activity_) {
    case Activity::kOff: return CpuState::kOff;
    case Activity::kStarting: return CpuState::kStarting;
    case Activity::kNapping: return CpuState::kPowerDown;
    default: return CpuState::kIdle;
  }
}

void HostChip::SetPin(Pin pin, Level level) {
  const bool high = level != Level::kLow;
  const bool edge = std::exchange(pin_is_high_[Place(pin)], high) != high;
  if (pin == kSckPin && edge) ClockUsi(high);
}

bool HostChip::is_high(Pin pin) const {
  return pin == kMisoPin ? (usi_data_ & 0x80U) != 0 : pin_is_high_[Place(pin)];
}

void HostChip::ClockUsi(bool rising) {
  constexpr int kEdgesPerByte = 16;
  if (activity_ == Activity::kOff || activity_ == Activity::kStarting) return;
  if (rising) usi_data_ = static_cast<uint8_t>(usi_data_ << 1U | (is_high(kMosiPin) ? 1 : 0));
  usi_edges_ = (usi_edges_ + 1) % kEdgesPerByte;
  if (usi_edges_ == 0) usi_data_ = logic_->Exchange(usi_data_);
  if (activity_ == Activity::kNapping) BeginTick();
}

std::span<uint8_t> HostChip::Memory(uint32_t address, size_t size) const {
  if (address == kStateAddress && size == 1) return {&logic_->state(), 1};
  if (address < kStatusAddress || address - kStatusAddress + size > logic_->status().size()) {
    throw std::out_of_range("only the state and the status can be reached on the host");
  }
  return logic_->status().subspan(address - kStatusAddress, size);
}

void HostChip::Poke(uint32_t address, std::span<const uint8_t> bytes) {
  std::ranges::copy(bytes, Memory(address, bytes.size()).begin());
}

void HostChip::WatchAtSleep(uint32_t address, std::function<void()> callback) {
  const uint8_t* const byte = Memory(address, 1).data();
  watches_.push_back({byte, *byte, std::move(callback)});
}

void HostChip::StartEepromWrite(std::size_t address, uint8_t value) {
  ++eeprom_writes_[address];
  eeprom_busy = true;
  write_ = {.address = address, .value = value, .done = now_ + Clocked(kEepromWriteUs)};
  write_.timer = At(write_.done, [this] {
    eeprom_[write_.address] = write_.value;
    eeprom_busy = false;
  });
}

void HostChip::PullOneWire(bool low, double us) {
  wiring_.OnDrive(kOneWirePin, low ? Drive::kLow : Drive::kFloating);
  Wait(Clocked(us));
}

bool HostChip::OneWireReset() {
  PullOneWire(true, 540);
  PullOneWire(false, 540);
  return is_high(kOneWirePin);
}

uint8_t HostChip::OneWireExchange(uint8_t byte) {
  for (int slot = 0; slot < 8; ++slot) {
    const bool zero = (byte & 1U) == 0;
    PullOneWire(true, 2);
    PullOneWire(zero, 10);
    byte = static_cast<uint8_t>(byte >> 1U | (!zero && is_high(kOneWirePin) ? 0x80U : 0U));
    PullOneWire(zero, 62);
    PullOneWire(false, 8);
  }
  return byte;
}

}  // namespace bc100::sim::host
