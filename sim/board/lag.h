// A first-order lag, such as an RC filter or a body that warms.
#pragma once

#include <cmath>

namespace bc100::sim {

/// One step of time through a lag. With no time constant the lag is at its input.
class LagStep {
 public:
  LagStep() = default;
  LagStep(double seconds, double time_constant_s) {
    if (time_constant_s <= 0) return;
    const double time_constants = seconds / time_constant_s;
    const double gone = -std::expm1(-time_constants);
    kept_ = 1 - gone;
    ramp_behind_ = seconds > 0 ? gone / time_constants : 1;
  }

  /// Where a lag that stood at `value` stands after its input has gone in a straight line from `from` to
  /// `to`.
  [[nodiscard]] double Follow(double value, double from, double to) const {
    return to + (value - from) * kept_ - (to - from) * ramp_behind_;
  }

 private:
  double kept_ = 0;
  double ramp_behind_ = 0;
};

/// Where a lag that stood at `value` stands after `seconds` in which its input stood still.
inline double Lag(double value, double input, double seconds, double time_constant_s) {
  return LagStep{seconds, time_constant_s}.Follow(value, input, input);
}

}  // namespace bc100::sim
