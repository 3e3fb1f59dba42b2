#include "sim/replay/score.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace bc100::sim {

const char* Name(Verdict verdict) {
  switch (verdict) {
    case Verdict::kOnTime: return "on time";
    case Verdict::kEarly: return "early";
    case Verdict::kLate: break;
  }
  return "late";
}

std::optional<Judgement> JudgeStop(const IndexedLog& log, const Stop& stop) {
  if (!log.peak_s) return std::nullopt;
  const double past_s = stop.stop_s.value_or(log.curve.end().time_s) - *log.peak_s;
  const double percent = 100 * past_s * log.pack.current_ma / (3600.0 * log.pack.capacity_mah);
  if (!stop.stop_s) return Judgement{Verdict::kLate, percent};
  return Judgement{percent < kEarliestPercent ? Verdict::kEarly : Verdict::kOnTime, percent};
}

bool HasPeaks(std::span<const IndexedLog> logs) {
  return std::ranges::any_of(logs, [](const IndexedLog& log) { return log.peak_s.has_value(); });
}

Score ScoreStops(std::span<const IndexedLog> logs, std::span<const Stop> stops) {
  Score score;
  std::vector<double> distances;
  for (std::size_t i = 0; i < logs.size(); ++i) {
    const std::optional<Judgement> judged = JudgeStop(logs[i], stops[i]);
    if (!judged) continue;
    if (judged->verdict == Verdict::kOnTime) ++score.on_time;
    if (judged->verdict == Verdict::kEarly) ++score.early;
    if (judged->verdict == Verdict::kLate) ++score.late;
    distances.push_back(std::abs(judged->distance_percent));
  }
  if (distances.empty()) return score;
  std::ranges::sort(distances);
  score.median_percent = (distances[(distances.size() - 1) / 2] + distances[distances.size() / 2]) / 2;
  return score;
}

}  // namespace bc100::sim
