#include "sim/board/sense_path.h"

#include <algorithm>

namespace bc100::sim {

// The ADC samples at a steady pace, so the same few step lengths come again and again.
const SensePath::Step& SensePath::StepOf(double seconds) {
  const auto* known = std::ranges::find(recent_steps_, seconds, &Step::seconds);
  if (known != recent_steps_.end()) return *known;
  oldest_step_ = (oldest_step_ + 1) % recent_steps_.size();
  return recent_steps_[oldest_step_] = {
             .seconds = seconds,
             .relaxation = {seconds, errors_.relaxation_s},
             .converter_filter = {seconds, errors_.filter_s * (1 + errors_.filter_mismatch)},
             .filter = {seconds, errors_.filter_s}};
}

// A share of the cells' resistance is charge transfer, whose voltage builds and fades over milliseconds.
void SensePath::Advance(const CircuitState& state, double seconds) {
  const Step& step = StepOf(seconds);
  lagging_drop_v_ = step.relaxation.Follow(lagging_drop_v_, cells_drop_v_, state.cells_drop_v);
  cells_drop_v_ = state.cells_drop_v;
  const double unrelaxed_v = errors_.relaxation * (lagging_drop_v_ - cells_drop_v_);

  const auto filter = [&](double SensedVolts::*tap, double added_v, const LagStep& lag) {
    const double input_v = state.volts.*tap + added_v;
    filtered_.*tap = lag.Follow(filtered_.*tap, unfiltered_.*tap, input_v);
    unfiltered_.*tap = input_v;
  };
  filter(&SensedVolts::converter, unrelaxed_v, step.converter_filter);
  filter(&SensedVolts::pack, unrelaxed_v, step.filter);
  filter(&SensedVolts::supply, 0, step.filter);
}

double RippleAmps(double mean_a, double rise_a, double duty, double phase) {
  if (duty <= 0 || duty >= 1 || rise_a <= 0 || mean_a <= 0) return 0;
  const double conducting = std::clamp(2 * mean_a / rise_a, duty, 1.0);  // Share of the period.
  double height = 0;
  if (phase < duty) {
    height = phase / duty;
  } else if (phase < conducting) {
    height = (conducting - phase) / (conducting - duty);
  }
  return rise_a * (height - conducting / 2);
}

}  // namespace bc100::sim
