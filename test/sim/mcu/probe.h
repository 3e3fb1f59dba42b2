// Runs one case of a small AVR program from avr/ on a chip with nothing but test gear around it.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "sim/mcu/attiny.h"

namespace bc100::sim {

/// `name` is a source file's, or "attiny461/" and that.
std::string ProbePath(const std::string& name);
Firmware ProbeProgram(const std::string& name);

using Results = std::vector<int>;

// The sleep modes, as in MCUCR.
constexpr uint8_t kIdle = 0x00;
constexpr uint8_t kNoiseReduction = 0x08;
constexpr uint8_t kPowerDown = 0x10;

inline double Milliseconds(Time time) { return std::chrono::duration<double, std::milli>(time).count(); }

class Probe : public Wiring {
 public:
  using Arguments = std::array<uint8_t, 4>;

  explicit Probe(Firmware firmware, ChipOptions options = {});
  explicit Probe(const std::string& program, ChipOptions options = {})
      : Probe(ProbeProgram(program), options) {}

  /// Powers the chip up afresh, ready to run the function of that name.
  void Start(const std::string& test_case, Arguments arguments = {});
  /// Start(), then runs for `duration`.
  Results Run(const std::string& test_case, Arguments arguments = {},
              Time duration = std::chrono::milliseconds{5});
  /// Run(), for the message of the ChipError. It is empty if there was none.
  std::string Failure(const std::string& test_case, Arguments arguments = {});

  Results results() const;
  uint32_t AddressOf(const std::string& symbol) const { return firmware_.symbols.at(symbol).address; }
  /// From the mark before `mark` to it.
  double Microseconds(size_t mark) const;
  int Cycles(size_t mark) const;

  double PinVolts(Pin pin) override;
  std::optional<double> ArefVolts() override { return aref_volts; }
  double AdcErrorCounts(int gain) override;
  double DieCelsius() override { return die_celsius; }
  void OnDrive(Pin pin, Drive drive) override;
  void OnPwm(Pin pin, Pwm pwm) override;
  void OnReset(ResetCause cause) override;

 private:
  Firmware firmware_;

 public:
  Attiny chip;
  std::array<double, kPinCount> volts{};
  std::optional<double> aref_volts;
  double error_counts = 0;
  double die_celsius = 25;
  std::function<void(Pin, Drive)> on_drive;

  std::vector<Time> marks;
  std::vector<Time> samples;
  int last_gain = -1;
  std::vector<Pwm> pb3_waveforms;
  std::vector<ResetCause> resets;
  std::vector<Time> reset_times;

 private:
  Drive marker_ = Drive::kFloating;
};

}  // namespace bc100::sim
