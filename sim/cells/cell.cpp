#include "sim/cells/cell.h"

#include <algorithm>
#include <cmath>

namespace bc100::sim {
namespace {

constexpr double kHourS = 3600;
constexpr double kDayS = 24 * kHourS;
constexpr double kReferenceC = 25;
constexpr double kHottestC = 150;  // A real cell has vented by now; the bound keeps the exponentials finite.

constexpr double kLongestStepS = 60;
constexpr double kLargestChargeStep = 0.002;

constexpr double kResistanceSizePower = -0.6;  // A cell of a tenth the capacity has four times as much.
constexpr double kHysteresisLeftAtStart = 0.25;
constexpr double kDischargeHysteresisShare = 0.4;
constexpr double kDischargeKnee = 0.05;
constexpr double kLeastDischargeEase = 0.02;
constexpr double kSelfDischargeDoublesK = 10;

constexpr double kFilmMv = 260;
constexpr double kFilmCharge = 0.05;
constexpr double kFilmHalfRate = 0.1;

/// A first-order lag, exact for any step.
void Approach(double& value, double target, double time_constants) {
  value += (value - target) * std::expm1(-time_constants);
}

}  // namespace

Cell::Cell(const PackDescription& description, const CellParameters& parameters)
    : parameters_(parameters),
      capacity_mah_(description.capacity_mah),
      resistance_ohm_at_25c_(parameters.resistance_mohm / 1000 *
                             std::pow(capacity_mah_ / 1000, kResistanceSizePower)),
      cooling_s_(parameters.cooling_s * std::cbrt(capacity_mah_ / 1000)),
      leak_rate_(description.leak_ma / capacity_mah_),
      charge_(description.flat ? parameters.rest_curve.front().charge : description.charge_percent / 100),
      temp_c_(description.temp_c),
      hysteresis_mv_(kHysteresisLeftAtStart * parameters.hysteresis_mv * std::max(charge_, 0.0)),
      film_mv_(description.long_stored ? kFilmMv : 0) {}

void Cell::Step(double current_ma, double seconds, double ambient_c) {
  const double rate = current_ma / capacity_mah_;
  const double needed =
      std::max(seconds / kLongestStepS, std::abs(rate) * seconds / kHourS / kLargestChargeStep);
  const auto steps = static_cast<long>(std::ceil(needed));
  for (long step = 0; step < steps; ++step) {
    ShortStep(rate, seconds / static_cast<double>(steps), ambient_c);
  }
}

double Cell::emf_mv() const { return std::max(0.0, RestMv() + hysteresis_mv_ + fast_mv_ + slow_mv_); }

double Cell::Warming() const { return std::exp(parameters_.warming_per_k * (temp_c_ - kReferenceC)); }

double Cell::RestMv() const {
  const auto curve = parameters_.rest_curve;
  const auto above =
      std::ranges::upper_bound(curve.begin() + 1, curve.end() - 1, charge_, {}, &RestPoint::charge);
  const auto below = above - 1;
  const double mv =
      std::lerp(below->mv, above->mv, (charge_ - below->charge) / (above->charge - below->charge));
  return mv * (1 + parameters_.rest_mv_per_k * (temp_c_ - kReferenceC) / curve.back().mv);
}

// As the room runs out, the current is forced into gassing, which takes a higher voltage: the steep rise.
// The gas heats the cell, and a warm cell gasses more easily: the drop. The peak lies between the two.
Cell::Reaction Cell::Charging(double rate) const {
  const CellParameters& p = parameters_;
  const double room = std::max(1 - charge_, 1e-9);
  const double charging = 1 / (1 + std::pow(p.knee / room, p.knee_power));
  const double gassing = p.gassing * std::exp(p.gassing_per_k * (temp_c_ - kReferenceC));
  const double exchange_rate = p.exchange_rate * Warming() * (charging + gassing);
  const double film_mv = film_mv_ * rate / (rate + kFilmHalfRate);
  return {p.tafel_mv * std::log1p(rate / exchange_rate) + film_mv, charging / (charging + gassing)};
}

Cell::Reaction Cell::Discharging(double rate) const {
  const double left = std::max(charge_, 0.0);
  const double ease = std::max(left / (left + kDischargeKnee), kLeastDischargeEase);
  return {-parameters_.tafel_mv * std::log1p(-rate / (parameters_.exchange_rate * Warming() * ease)), 1};
}

void Cell::ShortStep(double rate, double seconds, double ambient_c) {
  const Reaction reaction = rate > 0 ? Charging(rate) : Discharging(rate);
  Polarise(rate, reaction.overpotential_mv, seconds);
  Heat(rate, reaction.acceptance, seconds, ambient_c);
  Store(rate * reaction.acceptance, seconds);
}

void Cell::Polarise(double rate, double overpotential_mv, double seconds) {
  const CellParameters& p = parameters_;
  Approach(fast_mv_, overpotential_mv * p.fast_share, seconds / p.fast_s);
  Approach(slow_mv_, overpotential_mv * (1 - p.fast_share), seconds / p.slow_s);

  const double throughput = std::abs(rate) * seconds / kHourS;
  const double branch_mv = rate > 0 ? p.hysteresis_mv : -kDischargeHysteresisShare * p.hysteresis_mv;
  Approach(hysteresis_mv_, branch_mv, throughput / p.hysteresis_charge);
  Approach(hysteresis_mv_, 0, seconds / p.hysteresis_s);
  Approach(film_mv_, 0, throughput / kFilmCharge);
}

void Cell::Heat(double rate, double acceptance, double seconds, double ambient_c) {
  const CellParameters& p = parameters_;
  Approach(recombination_rate_, rate * (1 - acceptance), seconds / p.recombination_s);

  const double rest_mv = RestMv();
  const double lost_mv = emf_mv() - rest_mv + rate * capacity_mah_ * resistance_ohm();
  const double milliwatts_per_ah =
      rate * (lost_mv - acceptance * p.endothermic_mv) + (recombination_rate_ + leak_rate_) * rest_mv;
  const double settled_c = ambient_c + milliwatts_per_ah / 1000 * cooling_s_ / p.heat_capacity_j_per_k;
  Approach(temp_c_, settled_c, seconds / cooling_s_);
  temp_c_ = std::min(temp_c_, kHottestC);
}

void Cell::Store(double rate, double seconds) {
  const double self_discharge_per_s = parameters_.self_discharge_per_day / kDayS *
                                      std::exp2((temp_c_ - kReferenceC) / kSelfDischargeDoublesK);
  charge_ += (rate - leak_rate_) * seconds / kHourS - std::max(charge_, 0.0) * self_discharge_per_s * seconds;
  charge_ = std::clamp(charge_, parameters_.rest_curve.front().charge, parameters_.rest_curve.back().charge);
}

}  // namespace bc100::sim
