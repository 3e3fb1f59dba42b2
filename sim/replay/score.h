// Judges stops by their distance from the log's peak.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "sim/replay/log_set.h"

namespace bc100::sim {

/// The top-off makes up this much.
constexpr double kEarliestPercent = -3;

enum class Verdict { kOnTime, kEarly, kLate };
const char* Name(Verdict verdict);

struct Judgement {
  Verdict verdict = Verdict::kLate;
  double distance_percent = 0;  ///< Of the capacity, past the peak. A late stop counts at the log's end.
};

/// Nothing if the log has no peak to judge by.
std::optional<Judgement> JudgeStop(const IndexedLog& log, const Stop& stop);

struct Score {
  int on_time = 0;
  int early = 0;
  int late = 0;
  double median_percent = 0;  ///< Of the absolute distances.
};

/// Whether there is anything to score.
bool HasPeaks(std::span<const IndexedLog> logs);

/// `stops` has one for each of `logs`.
Score ScoreStops(std::span<const IndexedLog> logs, std::span<const Stop> stops);

}  // namespace bc100::sim
