// One pass of the real image over a set of logs.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "sim/replay/log_set.h"

namespace bc100::sim {

struct Pass {
  std::vector<Stop> stops;           ///< One for each log.
  std::vector<std::string> crashes;  ///< Each begins with its log's name.
  double simulated_s = 0;
  double wall_s = 0;
};

/// Throws formats::InputError, naming the log, if the board cannot charge one of the packs with `profile`.
void CheckPacks(std::span<const IndexedLog> logs, const std::string& profile);

/// The stops do not depend on the number of threads.
Pass ReplayAll(std::span<const IndexedLog> logs, const ReplayOptions& options, unsigned threads);

}  // namespace bc100::sim
