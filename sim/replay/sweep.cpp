#include "sim/replay/sweep.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "sim/replay/host_model.h"

namespace bc100::sim {
namespace {

using Change = std::function<void(PeakRules&, PeakShape&, double factor)>;

template <typename T>
void Multiply(T& value, double factor) {
  value = static_cast<T>(std::min<long>(std::lround(value * factor), std::numeric_limits<T>::max()));
}

template <typename T>
Change Of(T PeakRules::*member) {
  return [member](PeakRules& rules, PeakShape&, double factor) { Multiply(rules.*member, factor); };
}

template <typename T>
Change Of(T PeakShape::*member) {
  return [member](PeakRules&, PeakShape& shape, double factor) { Multiply(shape.*member, factor); };
}

/// A cell's voltage tells its charge only by how far it is above the nominal 1.2 V, so that is what moves.
void MultiplyAboveNominal(std::uint8_t& cell_8mv, double factor) {
  constexpr int kNominal8Mv = 1200 / 8;
  cell_8mv = static_cast<std::uint8_t>(kNominal8Mv + std::lround((cell_8mv - kNominal8Mv) * factor));
}

std::vector<std::pair<std::string, Change>> Constants() {
  return {{"drop_percent", Of(&PeakRules::drop_q12)},
          {"flat_percent", Of(&PeakRules::flat_steps)},
          {"rise_c_per_min", Of(&PeakRules::temp_rise_dc)},
          {"hold_off_percent", Of(&PeakRules::hold_off_steps)},
          {"steep_percent", Of(&PeakRules::steep_q15)},
          {"near_full_cell_mv", [](PeakRules& rules, PeakShape&,
                                   double factor) { MultiplyAboveNominal(rules.near_full_8mv, factor); }},
          {"step_q8", Of(&PeakShape::step_q8)},
          {"settle_divisor", Of(&PeakShape::settle_divisor)},
          {"max_fall", Of(&PeakShape::max_fall)},
          {"max_leap", Of(&PeakShape::max_leap)},
          {"spike_s", Of(&PeakShape::spike_s)},
          {"lead_q4", Of(&PeakShape::lead_q4)},
          {"margin", Of(&PeakShape::margin)},
          {"roughness_bits", Of(&PeakShape::roughness_bits)},
          {"rise_steps", Of(&PeakShape::rise_steps)},
          {"level_rise", Of(&PeakShape::level_rise)},
          {"evidence_per_capacity", Of(&PeakShape::evidence_per_capacity)},
          {"check_steps", Of(&PeakShape::check_steps)},
          {"hot_dc", Of(&PeakShape::hot_dc)},
          {"gassing_margin_q8", Of(&PeakShape::gassing_margin_q8)},
          {"hot_margin_q8", Of(&PeakShape::hot_margin_q8)}};
}

/// Every log's readings on one board for each seed.
class Trials {
 public:
  Trials(std::span<const IndexedLog> logs, std::span<const std::uint64_t> seeds, const ToleranceSpec& spec)
      : logs_{logs}, readings_(seeds.size()) {
    for (const IndexedLog& log : logs) {
      const Settings settings = SettingsOf(ReplayImage(log.pack, ""));
      profiles_.push_back(DefaultProfile(settings));
      for (std::size_t i = 0; i < seeds.size(); ++i) {
        readings_[i].push_back(ModelReadings(log.curve, log.pack, settings, spec, seeds[i]));
      }
    }
  }

  [[nodiscard]] Score Worst(const Change& change = {}, double factor = 1) const {
    Score worst{.on_time = std::numeric_limits<int>::max()};
    for (const auto& board : readings_) {
      std::vector<Stop> stops;
      for (std::size_t i = 0; i < logs_.size(); ++i) {
        Profile profile = profiles_[i];
        PeakShape shape = kPeakShape;
        if (change) change(profile.peak, shape, factor);
        stops.push_back(FirstStop(board[i], profile, shape));
      }
      const Score score = ScoreStops(logs_, stops);
      worst = {std::min(worst.on_time, score.on_time), std::max(worst.early, score.early),
               std::max(worst.late, score.late), std::max(worst.median_percent, score.median_percent)};
    }
    return worst;
  }

 private:
  std::span<const IndexedLog> logs_;
  std::vector<Profile> profiles_;
  std::vector<std::vector<std::vector<Reading>>> readings_;  ///< By seed, log and second.
};

}  // namespace

Sweep SweepConstants(std::span<const IndexedLog> logs, std::span<const std::uint64_t> seeds, Grade grade) {
  Sweep sweep;
  sweep.no_noise = Trials{logs, seeds, {.grade = grade, .noise_scale = 0}}.Worst();
  sweep.triple_noise = Trials{logs, seeds, {.grade = grade, .noise_scale = 3}}.Worst();
  const Trials trials{logs, seeds, {.grade = grade}};
  sweep.shipped = trials.Worst();
  for (const auto& [name, change] : Constants()) {
    sweep.rows.push_back({name, trials.Worst(change, 0.75), trials.Worst(change, 1.25)});
  }
  return sweep;
}

}  // namespace bc100::sim
