// What the tests of the charging methods share.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <chrono>
#include <string>

#include "bc100/names.h"
#include "sim/bench/bench.h"

namespace bc100::sim::methods {

using namespace std::chrono_literals;  // NOLINT(google-build-using-namespace)

/// `pack` in bay A, with a shipped profile and the `changes` to it.
inline Scenario Charging(const PackDescription& pack, const std::string& profile,
                         const std::string& changes = "") {
  Scenario scenario = WithPack(pack, profile);
  scenario.profile.toml = "based_on = \"" + profile + "\"\n" + changes;
  return scenario;
}

inline std::string ReasonOf(const Bench& bench, Bay bay = Bay::kA) { return Name(bench.status(bay).reason); }

inline bool RunUntilCharged(Bench& bench, Duration limit, Bay bay = Bay::kA) {
  return bench.RunUntil([&] { return bench.status(bay).phase == Phase::kCharged; }, limit);
}

/// The true charge that each bay takes over the next `span`, as a mean current.
inline PerBay<double> MeanMa(Bench& bench, Duration span) {
  PerBay<double> mean_ma;
  for (const Bay bay : kBays) mean_ma[bay] = -bench.truth(bay).charge_in_mah;
  bench.Run(span);
  for (const Bay bay : kBays)
    mean_ma[bay] = (mean_ma[bay] + bench.truth(bay).charge_in_mah) * 3600 / ToSeconds(span);
  return mean_ma;
}

/// Bay A's true voltage over the next `span`, as a multimeter shows it.
inline double MeanMv(Bench& bench, Duration span) {
  constexpr int kSamples = 200;
  double sum_mv = 0;
  for (int i = 0; i < kSamples; ++i) {
    bench.Run(span / kSamples);
    sum_mv += bench.truth().voltage_mv;
  }
  return sum_mv / kSamples;
}

inline void ExpectNoViolation(Bench& bench) {
  for (const Violation& violation : bench.violations()) {
    ADD_FAILURE() << "at " << violation.at_s << " s, " << violation.text;
  }
}

}  // namespace bc100::sim::methods
