// The constants of one cell of each chemistry. docs/cell-models.md gives the equations and the error.
#pragma once

#include <memory>
#include <span>

#include "sim/cells/pack.h"

namespace bc100::sim {

struct RestPoint {
  double charge;  ///< Fraction of the capacity. Below zero is the reserve that only abuse drains.
  double mv;
};

/// Rates are in C: the current over the capacity. Values hold at 25 C.
struct CellParameters {
  std::span<const RestPoint> rest_curve;  ///< After days of rest. Starts at 0 V.
  double rest_mv_per_k = 0;
  double resistance_mohm = 0;  ///< Of a 1 Ah cell.
  double warming_per_k = 0;    ///< How much faster conduction and both reactions run for each degree.

  // Charging and gassing compete for the current, and share one overpotential.
  double tafel_mv = 0;
  double exchange_rate = 0;
  double knee = 0;  ///< The room left at which charging has slowed to half. 0: it never slows.
  double knee_power = 1;
  double gassing = 0;        ///< Its ease, beside that of charging an empty cell.
  double gassing_per_k = 0;  ///< On top of warming_per_k.

  // The overpotential builds and fades in two parts.
  double fast_share = 0;
  double fast_s = 1;
  double slow_s = 1;

  // A cell that was last charged rests higher than one that was last discharged.
  double hysteresis_mv = 0;
  double hysteresis_charge = 1;  ///< The throughput that builds it.
  double hysteresis_s = 1;       ///< The time in which it fades.

  double heat_capacity_j_per_k = 0;  ///< For each Ah, with the holder's share.
  double cooling_s = 1;              ///< Of a 1 Ah cell.
  double recombination_s = 1;        ///< Gas turns into heat with this delay.
  double endothermic_mv = 0;         ///< Heat that the charging reaction takes up, over its current.
  double self_discharge_per_day = 0;
};

const CellParameters& ParametersOf(Chemistry chemistry);

/// MakePack() with other constants than the chemistry's own.
std::unique_ptr<Pack> MakePack(const PackDescription& description, const CellParameters& parameters);

}  // namespace bc100::sim
