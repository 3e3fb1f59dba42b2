// One cell: its charge, overpotential and temperature. Currents are rates, in C.
#pragma once

#include "sim/cells/parameters.h"

namespace bc100::sim {

class Cell {
 public:
  /// One of the working cells of that pack.
  Cell(const PackDescription& description, const CellParameters& parameters);

  void Step(double current_ma, double seconds, double ambient_c);

  [[nodiscard]] double emf_mv() const;
  [[nodiscard]] double resistance_ohm() const { return resistance_ohm_at_25c_ / Warming(); }
  [[nodiscard]] double charge() const { return charge_; }
  [[nodiscard]] double temp_c() const { return temp_c_; }
  void set_temp_c(double temp_c) { temp_c_ = temp_c; }

 private:
  struct Reaction {
    double overpotential_mv;
    double acceptance;  ///< The share of the current that changes the charge.
  };

  [[nodiscard]] double Warming() const;
  [[nodiscard]] double RestMv() const;
  [[nodiscard]] Reaction Charging(double rate) const;
  [[nodiscard]] Reaction Discharging(double rate) const;

  void ShortStep(double rate, double seconds, double ambient_c);
  void Polarise(double rate, double overpotential_mv, double seconds);
  void Heat(double rate, double acceptance, double seconds, double ambient_c);
  void Store(double rate, double seconds);

  CellParameters parameters_;
  double capacity_mah_;
  double resistance_ohm_at_25c_;
  double cooling_s_;
  double leak_rate_;

  double charge_;
  double temp_c_;
  double hysteresis_mv_;
  double film_mv_;  ///< What the film left by long storage adds at a high rate. Charge wears it away.
  double fast_mv_ = 0;
  double slow_mv_ = 0;
  double recombination_rate_ = 0;
};

}  // namespace bc100::sim
