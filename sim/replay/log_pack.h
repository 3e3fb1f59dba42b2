// A log that stands in for the cells.
#pragma once

#include <algorithm>

#include "sim/cells/pack.h"
#include "sim/replay/log_curve.h"

namespace bc100::sim {

/// Moves along the log by the charge delivered. At the log's current it has the log's voltage; any other
/// current differs by the series resistance that the cell model gives a pack of this size.
class LogPack final : public Pack {
 public:
  /// `curve` must outlive the pack.
  LogPack(const LogCurve& curve, const PackDescription& size)
      : curve_{curve},
        point_{curve.At(0)},
        capacity_mah_{size.capacity_mah},
        resistance_ohm_{MakePack(size)->resistance_ohm()} {}

  void Step(double current_ma, double seconds, double /*ambient_c*/) override {
    charge_mas_ += std::max(current_ma, 0.0) * seconds;
    point_ = curve_.At(charge_mas_);
  }

  [[nodiscard]] double emf_mv() const override {
    return std::max(point_.voltage_mv - point_.current_ma * resistance_ohm_, 0.0);
  }
  [[nodiscard]] double resistance_ohm() const override { return resistance_ohm_; }
  /// What has gone in, since the log does not say what the pack held.
  [[nodiscard]] double charge_percent() const override {
    return std::min(100 * charge_mas_ / 3600 / capacity_mah_, 100.0);
  }
  [[nodiscard]] double capacity_mah() const override { return capacity_mah_; }
  [[nodiscard]] double temp_c() const override { return point_.temp_c; }
  void set_temp_c(double /*temp_c*/) override {}  // The log's temperature is a given.

  [[nodiscard]] double log_s() const { return point_.time_s; }
  [[nodiscard]] bool ran_out() const { return charge_mas_ >= curve_.end().charge_mas; }

 private:
  const LogCurve& curve_;
  LogPoint point_;
  double capacity_mah_;
  double resistance_ohm_;
  double charge_mas_ = 0;
};

}  // namespace bc100::sim
