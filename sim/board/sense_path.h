// What happens between the averaged power circuit and the dividers' taps: the cells' quick relaxation, the
// filters on the sense pins, and switching ripple. It needs no model of the chip.
#pragma once

#include <array>

#include "sim/board/lag.h"
#include "sim/board/tolerances.h"

namespace bc100::sim {

/// The three voltages that the dividers bring to the ADC, before they are divided.
struct SensedVolts {
  double converter = 0;  ///< The converter's side of the shunt.
  double pack = 0;       ///< The other side.
  double supply = 0;
};

/// The averaged circuit at one instant.
struct CircuitState {
  SensedVolts volts{};
  double cells_drop_v = 0;  ///< Across the cells' own resistance.
};

class SensePath {
 public:
  explicit SensePath(const Tolerances& errors) : errors_{errors} {}

  /// True if the taps always show the circuit as it is, so that Advance() may be left out.
  [[nodiscard]] bool is_instant() const { return errors_.filter_s == 0 && errors_.relaxation == 0; }
  /// The circuit went to `state` in a straight line. No time at all is a step.
  void Advance(const CircuitState& state, double seconds);
  [[nodiscard]] const SensedVolts& volts() const { return filtered_; }

 private:
  struct Step {
    double seconds = -1;
    LagStep relaxation;
    LagStep converter_filter;
    LagStep filter;
  };
  const Step& StepOf(double seconds);

  Tolerances errors_;
  std::array<Step, 8> recent_steps_;
  std::size_t oldest_step_ = 0;
  double cells_drop_v_ = 0;
  double lagging_drop_v_ = 0;
  SensedVolts unfiltered_;
  SensedVolts filtered_;
};

/// How far the inductor's current is from its mean at `phase`, from 0 to 1, of a PWM period. It rises by
/// `rise_a` while the switch is on, and rests at zero for part of the period if `mean_a` is under half that.
double RippleAmps(double mean_a, double rise_a, double duty, double phase);

}  // namespace bc100::sim
