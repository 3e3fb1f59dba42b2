// How far the nickel model is from a measured charge.
#pragma once

#include <optional>

#include "sim/cells/pack.h"
#include "sim/replay/log_set.h"

namespace bc100::sim {

/// The log less the model, in millivolts a cell, from 10 % true charge to the log's peak.
struct FitError {
  double rms_mv = 0;
  double mean_mv = 0;  ///< At a constant current, this is what the leads' and cells' unknown resistance adds.
  double shape_mv = 0;  ///< The rms that is left without the mean.
};

struct Fit {
  /// A log says neither its true capacity nor how full it began. So one of the two is chosen to make the
  /// model peak when the log does: the capacity of a charge from empty, and the start of a top-up.
  PackDescription aligned;
  FitError error{};
  /// With the stated capacity. Nothing for a top-up, which put in under half of that before its peak.
  std::optional<FitError> unaligned_error{};
};

/// Nothing if the log has no peak, or ends before the model is 10 % full.
std::optional<Fit> CompareWithModel(const IndexedLog& log);

}  // namespace bc100::sim
