#include "test/sim/mcu/probe.h"

#include <cmath>
#include <utility>

#include "formats/data_files.h"

namespace bc100::sim {
namespace {

ChipOptions ForPart(ChipOptions options, Part part) {
  options.part = part;
  return options;
}

}  // namespace

std::string ProbePath(const std::string& name) { return formats::FindBuiltFile("probes/" + name + ".elf"); }

Firmware ProbeProgram(const std::string& name) { return LoadElf(ProbePath(name)); }

Probe::Probe(Firmware firmware, ChipOptions options)
    : firmware_(std::move(firmware)), chip(firmware_, ForPart(options, firmware_.part), *this) {}

void Probe::Start(const std::string& test_case, Arguments arguments) {
  chip.PowerOff();
  marks.clear();
  samples.clear();
  pb3_waveforms.clear();
  resets.clear();
  reset_times.clear();
  chip.PowerOn();
  chip.ClearStatistics();
  const uint32_t word = AddressOf(test_case) / 2;
  chip.Poke(AddressOf("entry"), std::array{static_cast<uint8_t>(word), static_cast<uint8_t>(word >> 8)});
  chip.Poke(AddressOf("arguments"), arguments);
  chip.Poke(AddressOf("result_count"), std::array<uint8_t, 1>{});
}

Results Probe::Run(const std::string& test_case, Arguments arguments, Time duration) {
  Start(test_case, arguments);
  chip.Run(duration);
  return results();
}

std::string Probe::Failure(const std::string& test_case, Arguments arguments) {
  try {
    Run(test_case, arguments);
  } catch (const ChipError& error) {
    return error.what();
  }
  return "";
}

Results Probe::results() const {
  const auto bytes = chip.Peek(AddressOf("results"), size_t{2} * chip.Peek(AddressOf("result_count"), 1)[0]);
  Results values;
  for (size_t i = 0; i < bytes.size(); i += 2) values.push_back(bytes[i] | bytes[i + 1] << 8);
  return values;
}

double Probe::Microseconds(size_t mark) const {
  return std::chrono::duration<double, std::micro>(marks.at(mark) - marks.at(mark - 1)).count();
}

int Probe::Cycles(size_t mark) const {
  return static_cast<int>(std::lround(Microseconds(mark) * chip.clock_hz() / 1e6));
}

double Probe::PinVolts(Pin pin) { return volts[static_cast<size_t>(pin)]; }

double Probe::AdcErrorCounts(int gain) {
  samples.push_back(chip.now());
  last_gain = gain;
  return error_counts;
}

void Probe::OnDrive(Pin pin, Drive drive) {
  if (on_drive) on_drive(pin, drive);
  if (pin != Pin::kPB6) return;
  if (std::exchange(marker_, drive) != Drive::kFloating && drive != Drive::kFloating)
    marks.push_back(chip.now());
}

void Probe::OnPwm(Pin pin, Pwm pwm) {
  if (pin == Pin::kPB3) pb3_waveforms.push_back(pwm);
}

void Probe::OnReset(ResetCause cause) {
  resets.push_back(cause);
  reset_times.push_back(chip.now());
}

}  // namespace bc100::sim
