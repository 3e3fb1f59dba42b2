#include "sim/replay/log_curve.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

#include "formats/input_error.h"

namespace bc100::sim {
namespace {

using formats::LogSample;

constexpr double kRoomC = 25;
constexpr double kRestShare = 0.02;  // Of the usual current. Less is a meter's offset.
constexpr double kPauseShare = 0.8;
constexpr double kLongestPauseS = 30;

/// One column with its empty cells interpolated, or `fallback` throughout if all are empty.
std::vector<double> Filled(std::span<const LogSample> rows, std::optional<double> LogSample::*column,
                           double fallback) {
  std::vector<double> values;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const std::optional<double>& value = rows[row].*column;
    if (!value) continue;
    if (values.empty()) values.assign(row + 1, *value);
    const std::size_t last = values.size() - 1;
    for (std::size_t gap = last + 1; gap <= row; ++gap) {
      const double share = (rows[gap].time_s - rows[last].time_s) / (rows[row].time_s - rows[last].time_s);
      values.push_back(std::lerp(values[last], *value, share));
    }
  }
  values.resize(rows.size(), values.empty() ? fallback : values.back());
  return values;
}

/// The current at which the middle of the charge went in, so that a long trickle does not outvote it.
double UsualMa(std::vector<double> currents_ma) {
  std::erase_if(currents_ma, [](double ma) { return ma <= 0; });
  std::ranges::sort(currents_ma);
  double left = 0;
  for (const double ma : currents_ma) left += ma / 2;
  for (const double ma : currents_ma) {
    left -= ma;
    if (left <= 0) return ma;
  }
  return 0;
}

/// In a short dip the voltage is stale or still relaxing, so no series resistance can correct it.
std::vector<bool> Pauses(std::span<const LogSample> rows, std::span<const double> currents_ma,
                         double low_ma) {
  std::vector<bool> paused(rows.size());
  for (std::size_t first = 0; first < rows.size(); ++first) {
    std::size_t end = first;
    while (end < rows.size() && currents_ma[end] < low_ma) ++end;
    const bool brief = end > first && rows[end - 1].time_s - rows[first].time_s < kLongestPauseS;
    for (; first < end; ++first) paused[first] = brief;
  }
  return paused;
}

}  // namespace

LogCurve::LogCurve(const formats::ChargeLog& log, double current_ma, const std::string& file) {
  const std::span<const LogSample> rows = log.samples;
  const std::vector<double> currents_ma = Filled(rows, &LogSample::current_ma, current_ma);
  const std::vector<double> temps_c = Filled(rows, &LogSample::temp_c, kRoomC);
  usual_ma_ = UsualMa(currents_ma);
  const std::vector<bool> paused = Pauses(rows, currents_ma, kPauseShare * usual_ma_);

  double charge_mas = 0;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (!points_.empty()) {
      const double mean_ma = (std::max(currents_ma[row - 1], 0.0) + std::max(currents_ma[row], 0.0)) / 2;
      if (mean_ma > kRestShare * usual_ma_ / 2)
        charge_mas += mean_ma * (rows[row].time_s - rows[row - 1].time_s);
    }
    if (paused[row] || currents_ma[row] <= kRestShare * usual_ma_) continue;
    points_.push_back({charge_mas, rows[row].time_s, rows[row].voltage_mv, currents_ma[row], temps_c[row]});
  }
  if (points_.size() < 2) {
    throw formats::InputError(
        file,
        "holds no charge: fewer than two rows have a current above zero. If that column "
        "is wrong, or counts charging as negative, add --current-column none");
  }
}

LogPoint LogCurve::At(double charge_mas) const {
  const auto above =
      std::ranges::upper_bound(points_.begin() + 1, points_.end() - 1, charge_mas, {}, &LogPoint::charge_mas);
  const LogPoint& from = *(above - 1);
  const LogPoint& to = *above;
  const double share = std::clamp((charge_mas - from.charge_mas) / (to.charge_mas - from.charge_mas), 0., 1.);
  const auto between = [&](double LogPoint::*field) { return std::lerp(from.*field, to.*field, share); };
  return {between(&LogPoint::charge_mas), between(&LogPoint::time_s), between(&LogPoint::voltage_mv),
          between(&LogPoint::current_ma), between(&LogPoint::temp_c)};
}

double LogCurve::highest_mv() const {
  return std::ranges::max(points_, {}, &LogPoint::voltage_mv).voltage_mv;
}

}  // namespace bc100::sim
