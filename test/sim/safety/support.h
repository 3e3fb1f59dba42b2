// What the safety tests share.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <chrono>
#include <string>
#include <vector>

#include "bc100/names.h"
#include "sim/bench/bench.h"

namespace bc100::sim::safety {

using namespace std::chrono_literals;  // NOLINT(google-build-using-namespace)

/// Every reason that the firmware has given, for a bay or for itself.
inline std::vector<std::string> ReasonsGiven(Bench& bench) {
  std::vector<std::string> names;
  for (const ReasonChange& change : bench.record().reasons) {
    if (change.reason != Reason::kNone) names.emplace_back(Name(change.reason));
  }
  return names;
}

inline void ExpectInvariantsHeld(Bench& bench) {
  for (const Violation& violation : bench.violations()) {
    ADD_FAILURE() << "at " << violation.at_s << " s, " << violation.text;
  }
}

/// Bay A's true mean current over the next `span`.
inline double MeanCurrentMa(Bench& bench, Duration span) {
  const double before_mah = bench.truth().charge_in_mah;
  bench.Run(span);
  return (bench.truth().charge_in_mah - before_mah) * 3600 / ToSeconds(span);
}

/// Names a parametrised test after its parameter's `name`.
inline constexpr auto kByName = [](const auto& test) { return std::string{test.param.name}; };

}  // namespace bc100::sim::safety
