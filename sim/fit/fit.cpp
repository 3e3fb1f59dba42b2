#include "sim/fit/fit.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace bc100::sim {
namespace {

constexpr double kFirstComparedPercent = 10;
constexpr double kPastAnyPeak = 1.6;  // Capacities put in.
constexpr int kBisections = 14;

struct Point {
  double mv;
  double charge_percent;
};

/// The model at the end of each second, in a room at the pack's first temperature.
std::vector<Point> Charge(const PackDescription& description, double current_ma, double seconds) {
  const std::unique_ptr<Pack> pack = MakePack(description);
  std::vector<Point> points(static_cast<std::size_t>(seconds) + 1);
  for (Point& point : points) {
    pack->Step(current_ma, 1, description.temp_c);
    point = {pack->TerminalMv(current_ma), pack->charge_percent()};
  }
  return points;
}

double PeakS(const PackDescription& pack, double current_ma) {
  const std::vector<Point> points =
      Charge(pack, current_ma, kPastAnyPeak * pack.capacity_mah / current_ma * 3600);
  return static_cast<double>(std::ranges::max_element(points, {}, &Point::mv) - points.begin());
}

/// Sets `pack.*free` between the values that give the `earliest` and the `latest` peak.
void Align(PackDescription& pack, double PackDescription::*free, double earliest, double latest,
           double current_ma, double peak_s) {
  for (int step = 0; step < kBisections; ++step) {
    pack.*free = (earliest + latest) / 2;
    (PeakS(pack, current_ma) < peak_s ? earliest : latest) = pack.*free;
  }
}

/// The log at the end of each second's worth of charge, up to its peak.
std::vector<double> MeasuredMv(const IndexedLog& log, double peak_s) {
  std::vector<double> mv;
  for (double mas = log.pack.current_ma; mas <= log.curve.end().charge_mas; mas += log.pack.current_ma) {
    const LogPoint point = log.curve.At(mas);
    if (point.time_s > peak_s) break;
    mv.push_back(point.voltage_mv);
  }
  return mv;
}

std::optional<FitError> Compare(const std::vector<double>& measured_mv, const PackDescription& pack,
                                double current_ma) {
  const std::vector<Point> points = Charge(pack, current_ma, static_cast<double>(measured_mv.size()));
  double sum = 0;
  double squares = 0;
  double count = 0;
  for (std::size_t second = 0; second < measured_mv.size(); ++second) {
    if (points[second].charge_percent < kFirstComparedPercent) continue;
    const double error_mv = (measured_mv[second] - points[second].mv) / pack.cells;
    sum += error_mv;
    squares += error_mv * error_mv;
    ++count;
  }
  if (count == 0) return std::nullopt;
  const double mean_mv = sum / count;
  return FitError{std::sqrt(squares / count), mean_mv,
                  std::sqrt(std::max(0.0, squares / count - mean_mv * mean_mv))};
}

}  // namespace

std::optional<Fit> CompareWithModel(const IndexedLog& log) {
  if (!log.peak_s) return std::nullopt;
  const std::vector<double> measured_mv = MeasuredMv(log, *log.peak_s);
  const double current_ma = log.pack.current_ma;
  const auto peak_s = static_cast<double>(measured_mv.size());
  const double to_peak_mah = current_ma * peak_s / 3600;

  Fit fit{.aligned = log.pack.description()};
  PackDescription& pack = fit.aligned;
  pack.temp_c = log.curve.At(0).temp_c;
  if (to_peak_mah >= pack.capacity_mah / 2) {
    fit.unaligned_error = Compare(measured_mv, pack, current_ma);
    Align(pack, &PackDescription::capacity_mah, to_peak_mah / kPastAnyPeak, to_peak_mah * kPastAnyPeak,
          current_ma, peak_s);
  } else {
    Align(pack, &PackDescription::charge_percent, 100, 0, current_ma, peak_s);
  }
  const std::optional<FitError> error = Compare(measured_mv, pack, current_ma);
  if (!error) return std::nullopt;
  fit.error = *error;
  return fit;
}

}  // namespace bc100::sim
